//! The inverse in GF(256) between two linear maps, by a search over every tower.
//!
//! Write a = l e + h f, with l and h in GF(16). The norm of a is c n, where c is a constant and n is
//! l h plus a linear function of a. With s = r / n for any constant r, the inverse of a is
//! (l s conj(e) + h s conj(f)) / (r c). Each of the three products takes 9 ANDs, on the same 9 sums
//! of the bits of l, h and s. So the circuit is a top layer, 9 ANDs, a small block from those to the
//! sums of s, 18 ANDs and a bottom layer. The search ranks each e, f, r and copy of GF(16) by
//! quick estimates of its layers, and anneals the best.

use gfsmith_math::algebra::{LinearMap, Poly, Span};
use gfsmith_math::field::{Embedding, Field};
use rayon::prelude::*;

use super::nibble::{sums, table};
use super::refine::tournament;
use super::{Designer, polished};
use crate::circuit::{Bit, Circuit, Form, Gates, Tuning, apply, estimate, forms};

/// The towers that get a closer look, and those that are built, at effort 1.
const LOOKED_AT: usize = 24;
const BUILT: usize = 4;
/// The depth of all but the block, in a shallow circuit; and the least that a block can have.
const OUTER_DEPTH: u32 = 9;
const BLOCK_DEPTH: u32 = 6;

/// A small field's powers of a generator, and their logarithms.
struct Logs {
    powers: Vec<u16>,
    logs: Vec<usize>,
}

impl Logs {
    fn new(field: &Field) -> Self {
        let (generator, order) = (field.least_primitive(), (1 << field.degree()) - 1);
        let powers = std::iter::successors(Some(field.one()), |p| Some(field.mul(p, &generator)));
        let powers: Vec<u16> = powers.take(order).map(|power| power.word(0) as u16).collect();
        let mut logs = vec![0; order + 1];
        powers.iter().enumerate().for_each(|(log, &power)| logs[usize::from(power)] = log);
        Self { powers, logs }
    }

    fn power(&self, exponent: usize) -> u16 {
        self.powers[exponent % self.powers.len()]
    }

    /// a^`k` times the generator to the power `log`, and zero for zero.
    fn scaled(&self, a: u16, k: usize, log: usize) -> u16 {
        if a == 0 { 0 } else { self.power(k * self.logs[usize::from(a)] + log) }
    }
}

/// GF(16), and its product as the sum of `weights[i]` where sum i of both operands is one.
struct Small {
    logs: Logs,
    /// Bit i of entry n is sum i of the element n.
    sums: Vec<u16>,
    weights: Vec<u16>,
}

impl Small {
    fn new(field: &Field) -> Self {
        // The traces of three multiples of GF(4), which is Karatsuba's formula twice.
        let logs = Logs::new(field);
        let trace =
            |n: u16, log: usize| field.trace(&Poly::from(u64::from(logs.scaled(n, 1, log))));
        let factors = [0, 1, 4].into_iter().flat_map(|log| [log, log + 5, log + 10]);
        let sums: Vec<u16> = (0..16)
            .map(|n| factors.clone().fold(0, |all, log| 2 * all + trace(n, log) as u16))
            .collect();
        // A bilinear form, by its values on the pairs of basis vectors.
        let form = |f: &dyn Fn(u16, u16) -> u16, bit: usize| {
            Poly::from_exponents((0..16).filter(|k| f(1 << (k / 4), 1 << (k % 4)) >> bit & 1 == 1))
        };
        let mut span = Span::new(16);
        for i in 0..9 {
            let and = form(&|l, h| sums[usize::from(l)] & sums[usize::from(h)], i);
            span.push(and).expect("the nine products are independent");
        }
        let product = |l: u16, h: u16| logs.scaled(l, 1, logs.logs[usize::from(h)]);
        let relations: Vec<Poly> =
            (0..4).filter_map(|bit| span.push(form(&product, bit)).err()).collect();
        let weight =
            |i: usize| relations.iter().rev().fold(0, |w, sum| 2 * w + u16::from(sum.bit(i)));
        Self { weights: (0..9).map(weight).collect(), logs, sums }
    }
}

/// The outer layers for one choice of e, f, r and copy of GF(16).
#[derive(Clone)]
struct Tower {
    /// The input bits in each sum of l, and then of h.
    top: Vec<u32>,
    /// What each input bit adds to n.
    linear: Vec<u16>,
    /// The first ANDs that the linear function is added to, and the input bits that each gets.
    added: Vec<(usize, u32)>,
    /// The logarithm of r.
    scale: usize,
    /// The output bits that each of the last ANDs is a term of.
    bottom: Vec<u32>,
    /// An estimate of the gates that differ from one tower to another, but for the top layer's.
    rest: usize,
    gates: usize,
}

/// Bit j is bit `bit` of entry j.
fn row(entries: &[u16], bit: usize) -> u32 {
    entries.iter().rev().fold(0, |row, entry| 2 * row + u32::from(entry >> bit & 1))
}

struct Search {
    large: Logs,
    small: Small,
    /// The element that each input bit stands for, and the output for each element.
    before: Vec<u16>,
    after: Vec<u16>,
    /// For each r.
    blocks: Vec<Circuit>,
}

impl Search {
    /// The best tower for e and f, which are logarithms. `copy` has the image of each nibble.
    fn tower(&self, copy: &[u16], [e, f]: [usize; 2]) -> Tower {
        let Self { large, small, .. } = self;
        let vectors = [e, f].map(|log| [1, 2, 4, 8].map(|n: usize| large.scaled(copy[n], 1, log)));
        let elements = sums(&vectors.concat());
        let c = large.logs[usize::from(large.power(e + 16 * f) ^ large.power(16 * e + f))];
        let (mut halves, mut linear) = ([Vec::new(), Vec::new()], Vec::new());
        for &a in &self.before {
            let both = elements.iter().position(|&element| element == a).unwrap_or(0);
            let [l, h] = [both % 16, both / 16];
            let product =
                if h == 0 { 0 } else { small.logs.scaled(l as u16, 1, small.logs.logs[h]) };
            let n = copy.iter().position(|&image| image == large.scaled(a, 17, 255 - c));
            linear.push(n.unwrap_or(0) as u16 ^ product);
            halves[0].push(small.sums[l]);
            halves[1].push(small.sums[h]);
        }
        let top: Vec<u32> = halves.iter().flat_map(|half| (0..9).map(|i| row(half, i))).collect();
        let bottom = |scale: usize| {
            let divisor = c + large.logs[usize::from(copy[usize::from(small.logs.power(scale))])];
            let term = |log: usize, weight: &u16| {
                let term = large.scaled(copy[usize::from(*weight)], 1, 16 * log + 510 - divisor);
                u32::from(self.after[usize::from(term)])
            };
            let terms =
                [e, f].map(|log| small.weights.iter().map(|w| term(log, w)).collect::<Vec<_>>());
            let bottom = terms.concat();
            (estimate(8, &bottom) + self.blocks[scale].counts.gates(), scale, bottom)
        };
        let (rest, scale, bottom) = (0..self.blocks.len()).map(bottom).min().unwrap_or_default();
        Tower {
            gates: rest + estimate(8, &top),
            top,
            linear,
            added: Vec::new(),
            scale,
            bottom,
            rest,
        }
    }

    /// A tower with the best four ANDs to add the linear function to.
    fn completed(&self, tower: &Tower) -> Option<Tower> {
        let with = |set: u64| {
            let places = Poly::from(set).exponents();
            let basis = sums(&places.iter().map(|&i| self.small.weights[i]).collect::<Vec<_>>());
            let coordinates = |n: &u16| Some(basis.iter().position(|sum| sum == n)? as u16);
            let all: Vec<u16> = tower.linear.iter().map(coordinates).collect::<Option<_>>()?;
            let rows: Vec<u32> = (0..4).map(|k| row(&all, k)).collect();
            let gates = tower.rest + estimate(8, &[&tower.top[..], &rows].concat());
            Some(Tower { gates, added: places.into_iter().zip(rows).collect(), ..tower.clone() })
        };
        (0..1 << 9)
            .filter(|set: &u64| set.count_ones() == 4)
            .filter_map(with)
            .min_by_key(|t| t.gates)
    }

    fn build(&self, tower: &Tower, tuning: Tuning) -> Circuit {
        let map = |vectors: &[u32]| {
            LinearMap::new(vectors.iter().map(|&v| Poly::from(u64::from(v))).collect(), 8)
        };
        let rows: Vec<u32> =
            tower.top.iter().copied().chain(tower.added.iter().map(|added| added.1)).collect();
        Gates::build(tuning, &[8], |b, x| {
            let top = b.settle(apply(&map(&rows).transposed(), &forms(&x[0])));
            let mut terms: Vec<Form> = (0..9).map(|i| vec![b.and(top[i], top[9 + i])]).collect();
            tower.added.iter().zip(&top[18..]).for_each(|(&(i, _), &bit)| terms[i].push(bit));
            let terms = b.settle(terms);
            let s = b.call(&self.blocks[tower.scale], &[&terms]);
            let products: Vec<Bit> = (0..18).map(|i| b.and(top[i], s[i % 9])).collect();
            apply(&map(&tower.bottom), &forms(&products))
        })
    }
}

impl Designer {
    /// The smallest circuit found for `after`(1 / `before`(a)), in a field of degree 8.
    pub(super) fn byte_inverse(
        self,
        field: &Field,
        [before, after]: &[LinearMap; 2],
        bound: Option<u32>,
    ) -> Circuit {
        let nibbles = Field::polynomial(Poly::from(0x13));
        let (small, words) = (Small::new(&nibbles), |map: &LinearMap| -> Vec<u16> {
            map.images().iter().map(|image| image.word(0) as u16).collect()
        });
        let block = |scale: usize| {
            let sums = |n: usize| small.sums[usize::from(small.logs.scaled(n as u16, 14, scale))];
            let outputs: Vec<_> = (0..9).map(|i| table(|n| sums(n) >> i & 1 == 1)).collect();
            let bound = bound.map(|bound| bound.saturating_sub(OUTER_DEPTH).max(BLOCK_DEPTH));
            self.nibble(&small.weights, &outputs, bound)
        };
        // Multiples by GF(4) have the same nine sums, so r, e and f count only up to those.
        let blocks: Vec<Circuit> = (0..5).into_par_iter().map(block).collect();
        let (before, after) = (words(before), sums(&words(after)));
        let search = Search { large: Logs::new(field), small, before, after, blocks };
        let first = Embedding::new(&nibbles, field, &[]).expect("4 divides 8").map;
        let copies = [first.then(&field.frobenius_map(1)), first].map(|copy| sums(&words(&copy)));
        let pairs =
            (0..85).flat_map(|f| (0..f).map(move |e| [e, f])).filter(|[e, f]| (f - e) % 17 != 0);
        let choices = pairs.flat_map(|pair| copies.iter().map(move |copy| (copy, pair)));
        let choices: Vec<_> = choices.step_by(if self.effort == 1 { 13 } else { 1 }).collect();

        let best = |mut towers: Vec<Tower>, count: usize| {
            towers.sort_by_key(|tower| tower.gates);
            towers.truncate(count * self.effort);
            towers
        };
        let towers = best(
            choices.par_iter().map(|(copy, pair)| search.tower(copy, *pair)).collect(),
            LOOKED_AT,
        );
        let towers =
            best(towers.par_iter().filter_map(|tower| search.completed(tower)).collect(), BUILT);
        let tuning = Tuning { effort: 1, variations: 0, bound };
        let circuits: Vec<Circuit> =
            towers.par_iter().map(|tower| search.build(tower, tuning)).collect();
        polished(tournament(circuits, bound, self.moves(120)), tuning)
    }
}
