//! Checking a plan against the reference arithmetic: cheaply on every generation, or by proof.

use super::Plan;
use crate::algebra::{Poly, Random};
use crate::emit::Sample;
use crate::program::{Concrete, Flaw, check_shape, prove_bilinear, prove_linear};
use crate::spec::Error;
use crate::strategy::Arithmetic;

/// The proof of one strategy, in steps that can run in any order, or at once.
pub struct Proof<'a> {
    pub strategy: String,
    pub steps: usize,
    pub prove: Box<dyn Fn(usize) -> Result<(), Error> + Sync + 'a>,
}

pub(super) fn flawed(operation: &str, strategy: &str, flaw: &Flaw) -> Error {
    Error::failure(format!("`{operation}` fails its check with the strategy `{strategy}`: {flaw}"))
        .help("this is a bug in gfsmith: report the spec, and choose another strategy meanwhile")
}

/// Dense, extreme and seeded random pairs of operands.
pub(super) fn operands(m: usize) -> Vec<[Poly; 2]> {
    let mut random = Random::new(m as u64);
    let (ones, top) = (Poly::all_ones(m), Poly::monomial(m - 1));
    let mut pairs = vec![[ones.clone(), ones.clone()], [top.clone(), top], [Poly::ZERO, ones]];
    pairs.extend((0..3).map(|_| [random.poly(m), random.poly(m)]));
    pairs
}

impl Plan<'_> {
    /// Encodings, with their results by the reference arithmetic.
    pub fn samples(&self) -> Vec<Sample> {
        let field = &self.resolved.field;
        let sample = |[a, b]: [Poly; 2]| Sample {
            product: field.mul(&a, &b),
            square: field.mul(&a, &a),
            trace: field.trace(&a),
            a,
            b,
        };
        // Words that are signalling NaNs as floats, and two operands that differ only at the top.
        let m = field.degree();
        let nans = Poly::from_words(vec![0x7ff0_0000_7f80_0001; m.div_ceil(64)]).slice(0, m);
        let twin = &nans + &Poly::monomial(m - 1);
        let traps = [[nans.clone(), field.one()], [twin, nans]];
        operands(m).into_iter().chain(traps).map(sample).collect()
    }

    /// The product of stored elements, by the arithmetic of the spec's own field.
    pub(super) fn product(&self, a: &Poly, b: &Poly) -> Poly {
        match self.storage {
            Some(_) => self.store(&self.resolved.field.mul(&self.load(a), &self.load(b))),
            None => self.resolved.field.mul(a, b),
        }
    }

    pub(super) fn flawed(&self, operation: &str, flaw: &Flaw) -> Error {
        flawed(operation, &self.name(), flaw)
    }

    /// The cheap part of the proof, which every generation runs: linearity, and the samples.
    pub fn check(&self) -> Result<(), Error> {
        let Arithmetic { mul, square, .. } = self.arithmetic;
        for (operation, function, count) in [("mul", mul, 2), ("square", square, 1)] {
            check_shape(self.program(), function).map_err(|flaw| self.flawed(operation, &flaw))?;
            for pair in operands(self.stored.degree()) {
                let operands = &pair.each_ref()[..count];
                if Concrete::run(self.program(), function, operands)
                    != self.product(&pair[0], &pair[count - 1])
                {
                    return Err(self.flawed(operation, &Flaw::Wrong(pair[..count].to_vec())));
                }
            }
        }
        Ok(())
    }

    /// Tests each operation of one operand by the identity that defines it, and proves the other
    /// forms of the product.
    fn test_operations(&self) -> Result<(), Error> {
        let (mut plan, field) = (self.clone(), &self.resolved.field);
        let (operations, constants) = (plan.operations(false), self.constants());
        let holds = |name: &str, a: &Poly, result: &Poly| match name {
            "square" => *result == self.product(a, a),
            "inv_or_zero" if a.is_zero() => result.is_zero(),
            "inv_or_zero" => self.load(&self.product(a, result)) == field.one(),
            "sqrt" => self.product(result, result) == *a,
            "solve_unchecked" => {
                field.solve(&self.load(a)).is_none_or(|root| root == self.load(result))
            }
            _ => constants.iter().any(|(c, value)| {
                name[4..].eq_ignore_ascii_case(c) && *result == self.product(a, value)
            }),
        };
        for operation in operations.plain.iter().filter(|operation| operation.name != "mul") {
            let mut samples = operands(field.degree()).into_iter().map(|[a, _]| a);
            let run = |a: &Poly| Concrete::run(plan.program(), operation.function, &[a]);
            if let Some(a) = samples.find(|a| !holds(&operation.name, a, &run(a))) {
                return Err(self.flawed(&operation.name, &Flaw::Wrong(vec![a])));
            }
        }
        plan.check_sums(&operations)?;
        plan.prove_sums(&operations)
    }

    fn words(&self) -> usize {
        self.stored.degree().div_ceil(64)
    }

    /// The number of steps in the proof. They can run in any order, or at once.
    pub fn proof_steps(&self) -> usize {
        3 + self.words() * self.words()
    }

    /// One step of the proof of the products and the square. The other operations are only tested.
    pub fn prove(&self, step: usize) -> Result<(), Error> {
        let (program, Arithmetic { mul, square, .. }) = (self.program(), self.arithmetic);
        match step {
            0 => self.check(),
            1 => prove_linear(program, square, |a| self.product(a, a))
                .map_err(|flaw| self.flawed("square", &flaw)),
            2 => self.test_operations(),
            _ => {
                let words = [(step - 3) / self.words(), (step - 3) % self.words()];
                prove_bilinear(program, mul, words, |a, b| Some(self.product(a, b)))
                    .map_err(|flaw| self.flawed("mul", &flaw))
            }
        }
    }
}
