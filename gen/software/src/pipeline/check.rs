//! The one checker: code of any kind against its meaning, by the reference arithmetic.

use gfsmith_math::algebra::{LinearMap, Poly, Random};
use gfsmith_math::field::{AnyField, Field, Operator};
use gfsmith_math::formula::{Formula, Node, Sweep};

use crate::program::{Flaw, FunctionId, Kernels, Subject, stored_bits, words};

/// The sets of operands that a quick function gets at each generation.
pub const SAMPLES: usize = 6;
/// The most sets that `verify` gives a function that has no proof.
const THOROUGH: u64 = 16;
/// The estimated time of the runs that a slower one gets. It gets one at least.
const QUICK: u64 = 40_000;
/// One run of a function that is slower than this would hold a generation up for seconds.
const SLOW: u64 = 2_000_000_000;
/// Past this time, a function on words is run on the reference's products. One run of a whole
/// inverse would take time that grows with the cube of the degree.
const LONG_ON_WORDS: u64 = 3_000_000;
/// A group of more bits than this has too many pairs of them to prove.
const MOST_PROVED_BITS: usize = 256;

/// What some code must compute.
#[derive(Clone)]
pub struct Claim<'a> {
    pub field: &'a AnyField,
    pub meaning: Formula,
    /// The map from the code's values to encodings, if they differ.
    pub load: Option<LinearMap>,
    /// The elements in each operand and output, as they lie in memory.
    pub group: usize,
    /// How many of the last inputs are single elements all the same.
    pub scalars: usize,
    /// Whether each result is the sum over the group, and not a group itself.
    pub sums: Vec<bool>,
    /// Whether the elements of a group follow one another with no gap.
    pub has_nibbles: bool,
    /// Whether the code may square by a product, whose form does not show that it is linear.
    pub hides_squares: bool,
    /// The functions for the product and the square in this field, which have claims of their own.
    pub trusted: Option<(Field, [FunctionId; 2])>,
}

/// Code on words that takes the reference's result for each call of the product or the square.
struct Trusting<'a>((Kernels<'a>, FunctionId), &'a words::Program, &'a (Field, [FunctionId; 2]));

impl Subject for Trusting<'_> {
    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let Self((_, function), program, (field, basics)) = self;
        let product = |x: &[Poly]| field.mul(&x[0], &x[x.len() - 1]);
        sets.iter().map(|set| program.run_with(*function, set, basics, &product)).collect()
    }

    fn check_form(&self, degrees: Option<&[u32]>) -> Result<(), Flaw> {
        self.0.check_form(degrees)
    }
}

impl<'a> Claim<'a> {
    /// On single elements, as they are encoded.
    pub fn new(field: &'a AnyField, meaning: Formula) -> Self {
        let sums = vec![false; meaning.results().len()];
        let (load, trusted, scalars, has_nibbles, hides_squares) = Default::default();
        Self { field, meaning, load, group: 1, scalars, sums, has_nibbles, hides_squares, trusted }
    }

    /// This claim as one about a pass, for groups of `group` places in memory.
    pub fn along(self, sweep: &Sweep, group: usize) -> Self {
        let &Sweep { scalars, ref sums, has_nibbles, .. } = sweep;
        let group = group << u8::from(has_nibbles);
        let hides_squares = self.meaning.nodes().iter().any(Node::is_square);
        Self { group, scalars, sums: sums.clone(), has_nibbles, hides_squares, ..self }
    }

    /// The elements in input `index`.
    pub fn count(&self, index: usize) -> usize {
        if index + self.scalars < self.meaning.inputs.len() { self.group } else { 1 }
    }

    /// The bits between the elements of a group, if they have `n` coordinates.
    fn slot(&self, n: usize) -> usize {
        match self.field.binary() {
            None => 32 * n,
            Some(_) if self.has_nibbles => n,
            Some(_) => stored_bits(n),
        }
    }

    /// The encodings of the first `count` elements of a value.
    fn elements(&self, value: &Poly, [count, n]: [usize; 2]) -> Vec<Poly> {
        let elements =
            if count == 1 { vec![value.clone()] } else { value.split(self.slot(n), count) };
        let load = |a: Poly| self.load.as_ref().map(|load| load.apply(&a)).unwrap_or(a);
        elements.into_iter().map(load).collect()
    }

    /// Whether a value has a bit outside its `count` elements.
    fn overflows(&self, value: &Poly, [count, n]: [usize; 2]) -> bool {
        let is_outside = |&bit: &usize| bit % self.slot(n) >= n || bit >= count * self.slot(n);
        self.field.binary().is_some() && value.exponents().iter().any(is_outside)
    }

    /// Whether `result` is right. Operands that are no elements have no wrong result.
    pub fn holds(&self, operands: &[&Poly], result: &Poly) -> bool {
        let m = self.field.degree();
        let inputs = || {
            operands
                .iter()
                .enumerate()
                .map(|(i, operand)| (operand, [self.count(i), self.meaning.inputs[i]]))
        };
        if inputs().any(|(operand, shape)| self.overflows(operand, shape)) {
            return true;
        }
        let operands: Vec<_> =
            inputs().map(|(operand, shape)| self.elements(operand, shape)).collect();
        if let (1, [node], [_]) = (self.group, self.meaning.nodes(), &self.sums[..]) {
            let inputs: Vec<_> =
                node.operands.iter().map(|term| &operands[term.index()][0]).collect();
            return !self.overflows(result, [1, m])
                && self.field.is_result(
                    &node.operator,
                    &inputs,
                    &self.elements(result, [1, m])[0],
                );
        }
        let inputs = |i: usize| operands.iter().map(move |elements| &elements[i % elements.len()]);
        let (mut expected, mut rest) = (Vec::<Vec<Poly>>::new(), result.clone());
        for i in 0..self.group {
            // In a proof, nearly all of a group is zero.
            let repeated = expected.last().filter(|_| inputs(i).eq(inputs(i - 1))).cloned();
            expected.push(repeated.unwrap_or_else(|| {
                let inputs: Vec<Poly> = inputs(i).cloned().collect();
                self.meaning.evaluate(self.field, &inputs).unwrap_or_default()
            }));
        }
        self.sums.iter().enumerate().all(|(r, &is_sum)| {
            let mut values: Vec<Poly> = expected.iter().map(|results| results[r].clone()).collect();
            if is_sum {
                values = vec![values.iter().fold(Poly::ZERO, |sum, term| {
                    self.field.apply(&Operator::Add, &[&sum, term]).unwrap_or_default()
                })];
            }
            // Each result but the last fills whole lanes, or its residues.
            let bits = match self.field.characteristic() {
                _ if r + 1 == self.sums.len() => rest.bits(),
                2 => (values.len() * self.slot(m)).next_multiple_of(128),
                _ => values.len() * self.slot(m),
            };
            let found = rest.slice(0, bits);
            rest = rest.shr(bits);
            !self.overflows(&found, [values.len(), m])
                && self.elements(&found, [values.len(), m]) == values
        })
    }

    pub fn compare(&self, code: &dyn Subject, sets: &[Vec<Poly>]) -> Result<(), Flaw> {
        let operands = sets.iter().map(|set| &set[..self.meaning.inputs.len()]);
        let wrong = operands
            .zip(code.run(sets))
            .find(|(set, result)| !self.holds(&set.iter().collect::<Vec<_>>(), result));
        wrong.map_or(Ok(()), |(set, _)| Err(Flaw::Wrong(set.to_vec())))
    }

    fn compare_code(&self, code: (Kernels, FunctionId), sets: &[Vec<Poly>]) -> Result<(), Flaw> {
        match (code.0, &self.trusted) {
            (Kernels::Words(program), Some(trusted))
                if code.0.cost(code.1).time() > LONG_ON_WORDS =>
            {
                self.compare(&Trusting(code, program, trusted), sets)
            }
            _ => self.compare(&code, sets),
        }
    }

    /// Sets of operands for which there is a result: a dense one, a random one, and so on.
    pub fn samples(&self, count: usize, random: &mut Random) -> Vec<Vec<Poly>> {
        let has_root = |a: &Poly| match self.meaning.nodes() {
            [node] if matches!(node.operator, Operator::Root) => {
                self.field
                    .apply(&Operator::Trace, &[&self.elements(a, [1, self.field.degree()])[0]])
                    == Some(Poly::ZERO)
            }
            _ => true,
        };
        let mut element = |n: usize, is_dense: bool| {
            let dense = is_dense.then(|| self.field.dense(n));
            let mut all =
                dense.into_iter().chain(std::iter::repeat_with(|| self.field.random(n, random)));
            all.find(has_root).unwrap_or_default()
        };
        let set = |set: usize| {
            let operand = |(index, &n): (usize, &usize)| {
                let group: Vec<Poly> =
                    (0..self.count(index)).map(|i| element(n, set + i % 4 == 0)).collect();
                Poly::concat(&group, self.slot(n))
            };
            self.meaning.inputs.iter().enumerate().map(operand).collect()
        };
        let count = count.div_ceil(self.group);
        (0..count).map(set).chain(self.nearly_zero().take(count)).collect()
    }

    /// For code that tests for zero, which a random element all but never is: sets in which each
    /// element is zero, and then each basis vector in turn.
    fn nearly_zero(&self) -> impl Iterator<Item = Vec<Poly>> {
        let tests =
            self.meaning.nodes().iter().any(|node| matches!(node.operator, Operator::IfZero));
        let set = move |set: usize| {
            let operand = |(index, &n): (usize, &usize)| {
                let element = |i: usize| match (set + index + i) % (n + 1) {
                    0 => Poly::ZERO,
                    turn => self.field.unit(turn - 1),
                };
                Poly::concat(&Vec::from_iter((0..self.count(index)).map(element)), self.slot(n))
            };
            self.meaning.inputs.iter().enumerate().map(operand).collect()
        };
        (0..if tests { self.field.degree() + 1 } else { 0 }).map(set)
    }

    /// A scalar may become a table, whose linearity the form of the code does not show.
    pub fn degrees(&self) -> Option<Vec<u32>> {
        self.meaning
            .degrees(self.field.characteristic())
            .filter(|_| self.scalars == 0 && !self.hides_squares)
    }

    /// What every generation runs: the form of the code, and as many samples as are quick. The
    /// slowest functions get an operand in the prime field, which products skip through.
    pub fn check(&self, code: (Kernels, FunctionId)) -> Result<(), Flaw> {
        code.check_form(self.degrees().as_deref())?;
        let time = code.0.cost(code.1).time().max(1);
        if time > SLOW && !matches!(code.0, Kernels::Words(_)) {
            let minus_one = self.field.integer(self.field.characteristic() - 1);
            return self.compare(&code, &[vec![minus_one; self.meaning.inputs.len()]]);
        }
        self.compare_code(
            code,
            &self.samples(((QUICK / time) as usize).clamp(1, SAMPLES), &mut Random::new(0)),
        )
    }

    /// The number of parts that [`prove`](Self::prove) has. They can run in any order, or at once.
    pub fn parts(&self, (kernels, function): (Kernels, FunctionId)) -> usize {
        1 + match self.degrees().as_deref() {
            _ if self.group > 1
                && self.group * self.slot(self.field.degree()) > MOST_PROVED_BITS =>
            {
                0
            }
            Some([1]) => 1,
            Some([2]) => self.meaning.inputs[0],
            Some([1, 1]) => kernels.bilinear_parts(function),
            _ => 0,
        }
    }

    /// The first part is the form of the code, and every sample. Then a linear or a bilinear map is
    /// decided by its values on basis vectors, and a quadratic one by those on sums of two as well.
    pub fn prove(&self, code: (Kernels, FunctionId), part: usize) -> Result<(), Flaw> {
        let (degrees, unit) = (self.degrees(), |i| self.field.unit(i));
        let Some(part) = part.checked_sub(1) else {
            code.check_form(degrees.as_deref())?;
            let most = if self.parts(code) > 1 { 2 } else { THOROUGH };
            let sets = (4 * QUICK / code.0.cost(code.1).time().max(1)).clamp(2, most);
            let mut sets = self.samples(sets as usize * self.group, &mut Random::new(0));
            if code.0.cost(code.1).time() < QUICK {
                sets.extend(self.nearly_zero());
            }
            return self.compare_code(code, &sets);
        };
        let vectors: Vec<Poly> = match degrees.as_deref() {
            Some([1]) => (0..code.0.signature(code.1).operands[0]).map(unit).collect(),
            Some([2]) => (0..part).map(|j| &unit(j) + &unit(part)).chain([unit(part)]).collect(),
            _ => {
                // In a group, most pairs are of two different elements, and have no product.
                let place = |v: &Poly, i: usize| v.degree() / self.slot(self.meaning.inputs[i]);
                let is_apart = |a: &Poly, b: &Poly| self.group > 1 && place(a, 0) != place(b, 1);
                return code.0.prove_bilinear(code.1, part, &|a, b, result| {
                    result.is_zero() && is_apart(a, b) || self.holds(&[a, b], result)
                });
            }
        };
        self.compare(&code, &vectors.into_iter().map(|vector| vec![vector]).collect::<Vec<_>>())
    }
}
