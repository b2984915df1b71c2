//! Proves a bound on the degree of each node, as a polynomial in the inputs over GF(2).
//!
//! Samples guess each node's degree, and algebra then confirms the guess. The node starts as the
//! product of what it reads. While some term has too high a degree by its form, the latest node in such
//! terms gives way to its own polynomial, until they cancel. What is left is a small polynomial in
//! earlier nodes of proved degree. Samples only ever steer the search, so a wrong guess proves nothing.

use std::collections::BTreeSet;

use gfsmith_math::algebra::Random;

use crate::circuit::{Bit, Circuit, Gate, Gates};

/// The highest degree that is looked for.
pub const MOST_DEGREE: usize = 4;
/// The words of samples that each node keeps, at the least.
const WORDS: usize = 16;
/// The terms that may be handled for one node; for one that looks constant, which is more likely rare
/// than that; and on average.
const FUEL: usize = 200_000;
const FUEL_FOR_CONSTANTS: usize = 2000;
const MEAN_FUEL: usize = 500;
/// The terms that may be handled for a node whose guessed degree is all but certain.
const LONG_SEARCH: usize = 16 * FUEL;

/// A product of nodes, the latest first.
type Monomial = Vec<Bit>;
type Polynomial = BTreeSet<Monomial>;
/// That of zero is -1.
type Degree = i32;

fn add(sum: &mut Polynomial, term: Monomial) {
    if !sum.remove(&term) {
        sum.insert(term);
    }
}

fn times(a: &[Bit], b: &[Bit]) -> Monomial {
    let mut product = [a, b].concat();
    product.sort_unstable_by(|a, b| b.cmp(a));
    product.dedup();
    product
}

pub struct Degrees<'a> {
    circuit: &'a Circuit,
    most: usize,
    /// Each node at the corners of some random cubes of `most + 1` dimensions, 64 cubes to a word.
    samples: Vec<u64>,
    words: usize,
    /// The proved degree of each node that is no constant, and no mere complement of another.
    degrees: Vec<Option<Degree>>,
    /// For each gate of proved degree, a polynomial in earlier nodes that has that degree by its form.
    forms: Vec<Option<Box<[Monomial]>>>,
    /// The nodes that are zero on every sample, or one, without a proof that they always are.
    pub rare: Vec<(Bit, bool)>,
}

impl<'a> Degrees<'a> {
    /// Looks for degrees up to `most`.
    pub fn new(circuit: &'a Circuit, most: usize) -> Self {
        let (count, first, corners) = (circuit.nodes.len(), circuit.first_gate(), 2 << most);
        let (words, mut random) = (WORDS.max(corners), Random::new(0));
        let mut samples = vec![0; count * words];
        for cube in (0..words).step_by(corners) {
            let edges = Vec::from_iter(
                (1..first).map(|_| Vec::from_iter((0..most + 2).map(|_| random.word()))),
            );
            for corner in 0..corners {
                let at = |edges: &Vec<u64>| {
                    (0..=most)
                        .filter(|k| corner >> k & 1 == 1)
                        .fold(edges[most + 1], |at, k| at ^ edges[k])
                };
                let values = circuit.values(&Vec::from_iter(edges.iter().map(at)));
                samples
                    .chunks_mut(words)
                    .zip(values)
                    .for_each(|(own, value)| own[cube + corner] = value);
            }
        }
        let degrees = (0..count).map(|i| (1..first).contains(&i).then_some(1)).collect();
        let mut all = Self {
            circuit,
            most,
            samples,
            words,
            degrees,
            forms: vec![None; count],
            rare: Vec::new(),
        };
        all.forms[Bit::ZERO.index()] = Some(Box::default());
        let mut spare = LONG_SEARCH + MEAN_FUEL * count;
        for (bit, _) in circuit.gates().filter(|(_, gate)| !matches!(gate, Gate::Not(_))) {
            let Some(guess) = all.guess(&[vec![bit]]) else { continue };
            let mut attempt = |bound: Degree, most_fuel: usize| {
                let (given, mut fuel) = (spare.min(most_fuel), spare.min(most_fuel));
                let form = all.reduce(&[vec![bit]], bound, &mut fuel);
                spare -= given - fuel;
                Some((bound, form?))
            };
            // Nothing of a low degree is rare. So if that much is proved, the guess is worth a long search:
            // a redundant gate can add two vast sums that are equal.
            let fuel = if guess > 0 { FUEL } else { FUEL_FOR_CONSTANTS };
            let found = attempt(guess, fuel).or_else(|| {
                let weaker = (guess < most as Degree).then(|| attempt(most as Degree, fuel))??;
                attempt(guess, LONG_SEARCH).or(Some(weaker))
            });
            let (degree, form) = found.unzip();
            all.rare.extend((guess <= 0 && degree != Some(guess)).then_some((bit, guess == 0)));
            all.degrees[bit.index()] = degree.filter(|&degree| degree > 0);
            all.forms[bit.index()] = form.map(Box::from_iter);
        }
        all
    }

    /// The degree that a polynomial has on the samples. One of degree d adds up to zero over any cube of
    /// d + 1 dimensions.
    fn guess(&self, terms: &[Monomial]) -> Option<Degree> {
        let value = |word: usize| {
            let term = |term: &Monomial| {
                term.iter().fold(!0, |all, bit| all & self.samples[bit.index() * self.words + word])
            };
            terms.iter().fold(0, |sum, each| sum ^ term(each))
        };
        let values = Vec::from_iter((0..self.words).map(value));
        let vanishes = |dimensions: &usize| {
            values
                .chunks(1 << dimensions)
                .all(|cube| cube.iter().fold(0, |sum, value| sum ^ value) == 0)
        };
        (0..self.most + 2).find(vanishes).map(|dimensions| dimensions as Degree - 1)
    }

    /// A node as a polynomial in earlier ones, unless it is an input.
    fn expanded(&self, bit: Bit) -> Option<Vec<Monomial>> {
        Some(match (&self.forms[bit.index()], self.circuit.nodes[bit.index()]) {
            (Some(form), _) => form.to_vec(),
            (_, Gate::Zero | Gate::Input { .. }) => return None,
            (_, Gate::And(a, b)) => vec![times(&[a], &[b])],
            (_, Gate::Not(a)) => vec![vec![a], vec![]],
            (_, Gate::Xor(a, b)) => vec![vec![a], vec![b]],
            (_, Gate::Xnor(a, b)) => vec![vec![a], vec![b], vec![]],
        })
    }

    /// The same function as `terms`, in terms of degree `bound` at most.
    fn reduce(&self, terms: &[Monomial], bound: Degree, fuel: &mut usize) -> Option<Polynomial> {
        // Those that are low enough, and the others.
        let mut sums = [Polynomial::new(), Polynomial::new()];
        let sort = |sums: &mut [Polynomial; 2], term: Monomial| {
            let degree: Option<Degree> = term.iter().map(|bit| self.degrees[bit.index()]).sum();
            add(&mut sums[usize::from(degree.is_none_or(|degree| degree > bound))], term);
        };
        terms.iter().for_each(|term| sort(&mut sums, term.clone()));
        while let Some(last) = sums[1].last() {
            let latest = *last.first()?;
            let factor = Vec::from_iter(
                sums[1].split_off(&vec![latest]).into_iter().map(|term| term[1..].to_vec()),
            );
            // If it is the factor that cancels, the latest node can stay. It may stand for a vast sum.
            let room = self.degrees[latest.index()].map_or(-1, |degree| (bound - degree).max(-1));
            let is_low = self.guess(&factor).is_some_and(|degree| degree <= room);
            let (own, factor) = match is_low.then(|| self.reduce(&factor, room, fuel)).flatten() {
                Some(low) => (vec![vec![latest]], Vec::from_iter(low)),
                None => (self.expanded(latest)?, factor),
            };
            *fuel = fuel.checked_sub(1 + own.len() * factor.len())?;
            own.iter().for_each(|a| factor.iter().for_each(|b| sort(&mut sums, times(a, b))));
        }
        sums.into_iter().next()
    }

    /// Whether a node is proved to be a sum of inputs, and perhaps one.
    pub fn is_linear(&self, bit: Bit) -> bool {
        self.degrees[bit.index()] == Some(1)
    }

    /// If every output has a proved degree, the same function as sums of products. No output then has
    /// a higher degree by its form than is looked for.
    pub fn recovered(&self) -> Option<Circuit> {
        let outputs = self
            .circuit
            .outputs
            .iter()
            .map(|&output| self.reduce(&[vec![output]], self.most as Degree, &mut { FUEL }));
        let outputs: Vec<Polynomial> = outputs.collect::<Option<_>>()?;
        Some(Gates::wired(&self.circuit.operands, |b, x| {
            let (one, mut names) = (b.not(Bit::ZERO), [vec![Bit::ZERO], x.concat()].concat());
            let sum = |b: &mut Gates, names: &[Bit], terms: &mut dyn Iterator<Item = &Monomial>| {
                let terms = terms
                    .map(|term| term.iter().fold(one, |all, bit| b.and(all, names[bit.index()])))
                    .collect();
                b.sum(terms)
            };
            for form in &self.forms[names.len()..] {
                names.push(sum(b, &names, &mut form.iter().flatten()));
            }
            outputs.iter().map(|output| sum(b, &names, &mut output.iter())).collect()
        }))
    }
}
