//! The one checker: code of any kind against its meaning, by the reference arithmetic.

use crate::algebra::{LinearMap, Poly, Random};
use crate::field::{AnyField, Operator};
use crate::formula::Formula;
use crate::program::{Flaw, FunctionId, Kernels, Subject, stored_bits};

/// The sets of operands that a quick function gets at each generation, and any in a proof.
pub const SAMPLES: usize = 6;
const PROOF_SAMPLES: usize = 8;
/// The estimated time of the runs that a slower one gets. It gets one at least.
const QUICK: u64 = 40_000;
/// One run of a function that is slower than this would hold a generation up for seconds.
const SLOW: u64 = 2_000_000_000;
/// A group of more bits than this has too many pairs of them to prove.
const MOST_PROVED_BITS: usize = 256;

/// What some code must compute.
#[derive(Clone)]
pub struct Claim<'a> {
    pub field: &'a AnyField,
    pub meaning: Formula,
    /// The map from the code's values to encodings, if they differ.
    pub load: Option<LinearMap>,
    /// The elements in each operand, as they lie in memory.
    pub group: usize,
    /// Whether the result is the sum over the group, and not a group itself.
    pub is_sum: bool,
}

impl<'a> Claim<'a> {
    /// On single elements, as they are encoded.
    pub fn new(field: &'a AnyField, meaning: Formula) -> Self {
        Self { field, meaning, load: None, group: 1, is_sum: false }
    }

    fn slot(&self) -> usize {
        stored_bits(self.field.degree())
    }

    /// The encodings of the first `count` elements of a value.
    fn elements(&self, value: &Poly, count: usize) -> Vec<Poly> {
        let elements =
            if count == 1 { vec![value.clone()] } else { value.split(self.slot(), count) };
        let load = |a: Poly| self.load.as_ref().map(|load| load.apply(&a)).unwrap_or(a);
        elements.into_iter().map(load).collect()
    }

    /// Whether a value has a bit outside its `count` elements.
    fn overflows(&self, value: &Poly, count: usize) -> bool {
        let is_outside =
            |&bit: &usize| bit % self.slot() >= self.field.degree() || bit >= count * self.slot();
        (count > 1 || self.load.is_some()) && value.exponents().iter().any(is_outside)
    }

    /// Whether `result` is right. Operands that are no elements have no wrong result.
    pub fn holds(&self, operands: &[&Poly], result: &Poly) -> bool {
        let count = if self.is_sum { 1 } else { self.group };
        if operands.iter().any(|operand| self.overflows(operand, self.group)) {
            return true;
        }
        if self.overflows(result, count) {
            return false;
        }
        let operands: Vec<_> =
            operands.iter().map(|operand| self.elements(operand, self.group)).collect();
        let results = self.elements(result, count);
        if let (1, [node]) = (self.group, self.meaning.nodes()) {
            let inputs = node.operands.iter().map(|term| &operands[term.index()][0]);
            return self.field.is_result(&node.operator, &inputs.collect::<Vec<_>>(), &results[0]);
        }
        let value = |i: usize| {
            let inputs: Vec<Poly> = operands.iter().map(|elements| elements[i].clone()).collect();
            self.meaning.evaluate(self.field, &inputs).unwrap_or_default().pop().unwrap_or_default()
        };
        let values = (0..self.group).map(value);
        if self.is_sum {
            values.fold(Poly::ZERO, |sum, term| &sum + &term) == results[0]
        } else {
            values.eq(results)
        }
    }

    pub fn compare(&self, code: &dyn Subject, sets: &[Vec<Poly>]) -> Result<(), Flaw> {
        let operands = sets.iter().map(|set| &set[..self.meaning.inputs.len()]);
        let wrong = operands
            .zip(code.run(sets))
            .find(|(set, result)| !self.holds(&set.iter().collect::<Vec<_>>(), result));
        wrong.map_or(Ok(()), |(set, _)| Err(Flaw::Wrong(set.to_vec())))
    }

    /// Sets of operands for which there is a result: a dense one, a random one, and so on.
    pub fn samples(&self, count: usize, random: &mut Random) -> Vec<Vec<Poly>> {
        let has_root = |a: &Poly| match self.meaning.nodes() {
            [node] if matches!(node.operator, Operator::Root) => {
                self.field.apply(&Operator::Trace, &[&self.elements(a, 1)[0]]) == Some(Poly::ZERO)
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
            let operand = |&n: &usize| {
                let group: Vec<Poly> =
                    (0..self.group).map(|i| element(n, set + i % 4 == 0)).collect();
                Poly::concat(&group, self.slot())
            };
            self.meaning.inputs.iter().map(operand).collect()
        };
        (0..count.div_ceil(self.group)).map(set).collect()
    }

    pub fn degrees(&self) -> Option<Vec<u32>> {
        self.meaning.degrees(self.field.characteristic())
    }

    /// What every generation runs: the form of the code, and as many samples as are quick. The
    /// slowest functions get an operand in the prime field, which products skip through.
    pub fn check(&self, code: (Kernels, FunctionId)) -> Result<(), Flaw> {
        code.check_form(self.degrees().as_deref())?;
        let time = code.0.cost(code.1).time().max(1);
        if time > SLOW {
            let minus_one = self.field.integer(self.field.characteristic() - 1);
            return self.compare(&code, &[vec![minus_one; self.meaning.inputs.len()]]);
        }
        self.compare(
            &code,
            &self.samples(((QUICK / time) as usize).clamp(1, SAMPLES), &mut Random::new(0)),
        )
    }

    /// The number of parts that [`prove`](Self::prove) has. They can run in any order, or at once.
    pub fn parts(&self, (kernels, function): (Kernels, FunctionId)) -> usize {
        1 + match self.degrees().as_deref() {
            _ if self.group > 1 && self.group * self.slot() > MOST_PROVED_BITS => 0,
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
            return self.compare(&code, &self.samples(PROOF_SAMPLES, &mut Random::new(0)));
        };
        let vectors: Vec<Poly> = match degrees.as_deref() {
            Some([1]) => (0..code.0.signature(code.1).operands[0]).map(unit).collect(),
            Some([2]) => (0..part).map(|j| &unit(j) + &unit(part)).chain([unit(part)]).collect(),
            _ => {
                return code
                    .0
                    .prove_bilinear(code.1, part, &|a, b, result| self.holds(&[a, b], result));
            }
        };
        self.compare(&code, &vectors.into_iter().map(|vector| vec![vector]).collect::<Vec<_>>())
    }
}
