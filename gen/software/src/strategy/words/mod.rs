//! From a binary field to a program on 32-bit words: for a small CPU, or for the least code.

use gfsmith_math::algebra::dense::Prime;
use gfsmith_math::field::{Construction, Field};

use super::choose::cheapest;
use super::kind::{Arithmetic, Declined, Reduction, Split, Strategy};
use super::logs::logs;
use super::ring::{Ring, is_polynomial};
use super::signatures::{mul_signature, square_signature};
use crate::program::words::{Body, Loop, Program};
use crate::program::{FunctionId, Signature};
use crate::target::Target;

mod bases;
mod conversion;
mod machine;
pub mod planes;
mod polynomial;
mod product;

pub use conversion::conversion;
pub(super) use machine::{all, pick};

/// Above this degree, tables of logarithms take over 10 KiB of flash, and must be asked for by name.
const MOST_FOR_AUTO_LOGS: usize = 10;

/// A program under construction.
#[derive(Clone)]
struct Workbench {
    program: Program,
    /// Whether size matters more than time.
    is_small: bool,
    /// Whether addresses may depend on operands.
    may_leak: bool,
}

impl Workbench {
    fn new(target: &'static Target, is_small: bool) -> Self {
        Self { program: Program::new(Prime(2), target), is_small, may_leak: false }
    }

    /// Builds one of the field's [candidates](Strategy::candidates).
    fn build(&mut self, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
        let (m, lacks) = (field.degree(), |what: &str| {
            Err(Declined(format!("it needs {what}, and this code is on 32-bit words")))
        });
        let mul = match strategy {
            Strategy::Clmul(Split::ThreeWay, _) | Strategy::Clmul(_, Reduction::Fold) => {
                return lacks("carry-less products of 64 bits");
            }
            Strategy::Clmul(split, reduction) => {
                return polynomial::build(&mut self.program, &Ring::of(field), split, reduction);
            }
            Strategy::ShiftAdd => {
                return Ok(polynomial::shift_add(&mut self.program, &Ring::of(field)));
            }
            Strategy::OneProduct | Strategy::SideBySide => return lacks("byte shuffles"),
            Strategy::BasisTables => return lacks("a 64-bit CPU's loops over tables"),
            Strategy::LogTable if !self.may_leak => {
                return Err(Declined(
                    "its addresses depend on the operands, so it needs constant_time = false"
                        .to_owned(),
                ));
            }
            Strategy::LogTable => {
                self.program.add(mul_signature(m), Body::Loop(Loop::Logs(logs(field)?)))
            }
            Strategy::SparseTable => self.sparse_table(field)?,
            Strategy::Convolution => self.convolution(field)?,
            Strategy::Karatsuba => self.karatsuba(field),
            Strategy::Subfield(n) => self.side_by_side(field, n)?,
            Strategy::BasisChange => self.basis_change(field),
        };
        let Signature { name, doc, .. } = square_signature(m);
        let by_product = self.program.square_by(square_signature(m), mul);
        let by_map = self.program.map(&name, &doc, &field.frobenius_map(1), self.is_small);
        let is_rotation = matches!(field.level().construction(), Construction::Normal(_));
        let square = if is_rotation { by_map } else { self.better(by_map, by_product) };
        Ok(Arithmetic::new(strategy, mul, square))
    }

    fn candidates(&self, field: &Field) -> impl Iterator<Item = Strategy> + use<> {
        Strategy::candidates(field).into_iter().chain(self.may_leak.then_some(Strategy::LogTable))
    }

    /// The instructions that a function runs, or the bytes that it takes.
    fn price(&self, function: FunctionId) -> u64 {
        if self.is_small {
            self.program.code_bytes(function) as u64
        } else {
            self.program.instructions(function)
        }
    }

    fn better(&self, first: FunctionId, second: FunctionId) -> FunctionId {
        std::cmp::min_by_key(first, second, |&function| self.price(function))
    }

    fn auto(&mut self, field: &Field) -> Arithmetic {
        // Above a few words, a formula over a step makes a function for each level, and never wins by much.
        let is_deep = field.below().is_some_and(|below| below.degree() < 4 && field.degree() > 16);
        let could_win = |way: &Strategy| match way {
            _ if self.is_small && is_polynomial(field) => *way == Strategy::ShiftAdd,
            Strategy::Clmul(Split::Schoolbook, _) => field.degree() <= 128,
            Strategy::Karatsuba => !is_deep,
            Strategy::LogTable => field.degree() <= MOST_FOR_AUTO_LOGS,
            _ => true,
        };
        let ways = self.candidates(field).filter(could_win);
        let offers: Vec<_> = ways.map(|way| (way, 0)).collect();
        let choice = cheapest(offers, |way| {
            let built = self.build(field, way).ok()?;
            Some((built, self.price(built.mul)))
        });
        choice.expect("some strategy applies").built
    }
}
