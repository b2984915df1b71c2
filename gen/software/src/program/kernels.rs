//! A program of any kind for software, as its checks see it. A value is a [`Poly`]: its bits,
//! or 32 for each residue.

use gfsmith_math::algebra::Poly;

use super::lanes::{Concrete, Program, check_shape, prove_bilinear};
use super::{Cost, Flaw, FunctionId, Signature, residues, words};

/// Code that can be checked against a meaning.
pub trait Subject {
    /// The result for each set of operands.
    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly>;

    /// Checks by its form that nothing overflows, and that each term of the result has these
    /// degrees in the operands, if any are given.
    fn check_form(&self, degrees: Option<&[u32]>) -> Result<(), Flaw>;
}

#[derive(Clone, Copy)]
pub enum Kernels<'a> {
    Lanes(&'a Program),
    Words(&'a words::Program),
    Residues(&'a residues::Program),
}

/// Evaluates an expression on the program of some `Kernels`, whichever kind that is.
macro_rules! on_program {
    ($kernels:expr, $program:ident => $value:expr) => {
        match $kernels {
            Kernels::Lanes($program) => $value,
            Kernels::Words($program) => $value,
            Kernels::Residues($program) => $value,
        }
    };
}
pub(crate) use on_program;

impl<'a> Kernels<'a> {
    pub fn signature(self, function: FunctionId) -> &'a Signature {
        on_program!(self, program => &program[function].signature)
    }

    pub fn reachable(self, roots: &[FunctionId]) -> Vec<FunctionId> {
        on_program!(self, program => program.reachable(roots))
    }

    pub fn cost(self, function: FunctionId) -> Cost {
        on_program!(self, program => program[function].cost)
    }

    /// An estimate of what a call takes when the next needs its result, in this kind's own unit.
    pub fn latency(self, function: FunctionId) -> u64 {
        match self {
            Self::Words(program) => program.instructions(function),
            _ => on_program!(self, program => program.latency(function)),
        }
    }

    pub fn is_inline(self, function: FunctionId) -> bool {
        on_program!(self, program => program[function].is_inline())
    }

    pub fn is_loop(self, function: FunctionId) -> bool {
        on_program!(self, program => program[function].body.as_loop().is_some())
    }

    /// The lanes, words or residues that hold so many coordinates.
    pub fn values_for(self, coordinates: usize) -> usize {
        on_program!(self, program => program.values_for(coordinates))
    }

    /// The parts of [`prove_bilinear`](Self::prove_bilinear), which can run in any order.
    pub fn bilinear_parts(self, function: FunctionId) -> usize {
        let lengths = &self.signature(function).operands;
        match self {
            Self::Lanes(_) => lengths[0].div_ceil(64) * lengths[1].div_ceil(64),
            Self::Words(_) | Self::Residues(_) => lengths[0],
        }
    }

    /// Checks that `holds` for some pairs of basis vectors, and a function's result on each.
    pub fn prove_bilinear(
        self,
        function: FunctionId,
        part: usize,
        holds: &dyn Fn(&Poly, &Poly, &Poly) -> bool,
    ) -> Result<(), Flaw> {
        let columns = self.signature(function).operands[1];
        if let Self::Lanes(program) = self {
            let words = columns.div_ceil(64);
            return prove_bilinear(program, function, [part / words, part % words], holds);
        }
        let slot = if let Self::Words(_) = self { 1 } else { 32 };
        let pairs: Vec<_> =
            (0..columns).map(|j| [part, j].map(|i| Poly::monomial(slot * i)).into()).collect();
        let mut results = pairs.iter().zip((self, function).run(&pairs));
        let wrong = results.find(|(pair, result)| !holds(&pair[0], &pair[1], result));
        wrong.map_or(Ok(()), |(pair, _)| Err(Flaw::Wrong(pair.clone())))
    }
}

impl Subject for (Kernels<'_>, FunctionId) {
    fn run(&self, sets: &[Vec<Poly>]) -> Vec<Poly> {
        let (kernels, function) = *self;
        match kernels {
            Kernels::Lanes(program) => {
                let run = |set: &Vec<Poly>| Concrete::run(program, function, &Vec::from_iter(set));
                sets.iter().map(run).collect()
            }
            Kernels::Words(program) => program.run(function, sets),
            Kernels::Residues(program) => {
                let run = |set: &Vec<Poly>| {
                    let operands = set.iter().zip(&program[function].signature.operands);
                    let digits = |(value, &n): (&Poly, _)| {
                        value.digits(n).into_iter().map(u64::from).collect()
                    };
                    let result = program.run(function, &operands.map(digits).collect::<Vec<_>>());
                    Poly::from_digits(
                        &result.into_iter().map(|digit| digit as u32).collect::<Vec<_>>(),
                    )
                };
                sets.iter().map(run).collect()
            }
        }
    }

    fn check_form(&self, degrees: Option<&[u32]>) -> Result<(), Flaw> {
        match *self {
            (Kernels::Lanes(program), function) => degrees
                .filter(|all| all.iter().all(|&degree| degree == 1))
                .map_or(Ok(()), |_| check_shape(program, function)),
            (Kernels::Words(program), function) => degrees
                .filter(|all| matches!(all, [1] | [1, 1]))
                .map_or(Ok(()), |_| program.check_shape(function)),
            (Kernels::Residues(program), function) => {
                program.check_bounds(function)?;
                degrees.map_or(Ok(()), |degrees| program.check_degree(function, degrees))
            }
        }
    }
}
