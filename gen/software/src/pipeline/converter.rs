//! The code of a map between two fields: built for a target, checked and printed.

use std::sync::Arc;

use gfsmith_math::field::{AnyField, Map};
use gfsmith_math::formula::{self, Operation};
use gfsmith_math::spec::{Error, Options};

use super::check::{Claim, SAMPLES};
use super::conversion::{Conversion, bug};
use crate::emit::{self, Module, Parts, Size};
use crate::program::lanes::Program;
use crate::program::{FunctionId, Kernels, residues};
use crate::strategy::{self, Machine};
use crate::target::Target;

/// A conversion's functions, which have been checked.
pub struct Converter {
    program: AnyProgram,
    parts: Parts,
    target: &'static Target,
    degree: usize,
}

enum AnyProgram {
    Lanes(Program),
    Words(Box<dyn Machine>),
    Residues(residues::Program),
}

impl Converter {
    pub fn module(&self) -> Module<'_> {
        let kernels = match &self.program {
            AnyProgram::Lanes(program) => Kernels::Lanes(program),
            AnyProgram::Words(machine) => machine.kernels(),
            AnyProgram::Residues(program) => Kernels::Residues(program),
        };
        Module {
            degree: self.degree,
            kernels,
            target: self.target,
            parts: &self.parts,
            word_bits: 32,
        }
    }
}

impl Conversion {
    /// The CPU that the code is for: the one that either spec names, and of two the smaller.
    pub fn target(&self) -> &'static Target {
        let rank =
            |target: &&Target| (target.word_bits, target.multiplier, **target == Target::ANY);
        std::cmp::min_by_key(self.to.target, self.from.target, rank)
    }

    pub fn sizes(&self) -> [Size; 2] {
        [&self.from.field, &self.to.field]
            .map(|field| Size { degree: field.degree(), bits: field.bits() })
    }

    /// Builds the functions for a target, and checks them.
    pub fn build(&self, target: &'static Target, with_slices: bool) -> Result<Converter, Error> {
        let (from, to) = (&self.from.field, &self.to.field);
        let (n, m, back) = (from.degree(), to.degree(), Arc::new(self.map.left_inverse()));
        if !from.samples(n).take(SAMPLES).all(|[a, _]| back.apply(&self.map.apply(&a)) == a) {
            return Err(bug("the way back does not undo the map"));
        }
        let maps = [self.map.clone(), back];
        let wanted = formula::of_conversion(n, m, maps.clone());
        let sweeps =
            if with_slices { formula::of_subfield(n, m, maps.clone()) } else { Vec::new() };
        let mut parts = Parts::default();
        let (mut program, functions): (_, Vec<FunctionId>) = match (from, to, &*maps[0], &*maps[1])
        {
            (AnyField::Binary(from), AnyField::Binary(field), Map::Bits(map), Map::Bits(back))
                if target.takes_words(false) =>
            {
                let machine = strategy::pick(to, &Options::default(), target);
                let mut machine = machine.map_err(|_| bug("the target field has no product"))?;
                let formulas = strategy::conversion_on_words([from, field], [map, back]);
                let lower = |(operation, meaning): (&Operation, _)| {
                    let stem = format!("{}_in", operation.name);
                    machine.lower(&Operation { meaning, stem, ..operation.clone() })
                };
                let functions = wanted.iter().zip(formulas).map(lower).collect();
                (AnyProgram::Words(machine), functions)
            }
            (AnyField::Binary(from), AnyField::Binary(to), Map::Bits(map), Map::Bits(back)) => {
                let is_level = self.shortcut.is_some();
                let built =
                    strategy::conversion([from, to], [map, back], is_level, &sweeps, target);
                let loops = sweeps.iter().zip(built.passes);
                parts.loops = loops
                    .map(|(sweep, passes)| emit::SliceLoop::new(sweep, None, passes))
                    .collect();
                let bases = built.functions.into_iter().flat_map(|all| parts.add_versions(all));
                (AnyProgram::Lanes(built.program), bases.collect())
            }
            (_, AnyField::Odd(to), Map::Residues(map), Map::Residues(back)) => {
                let (program, functions) =
                    strategy::odd::conversion(to, [map, back], self.shortcut, target);
                (AnyProgram::Residues(program), functions)
            }
            _ => unreachable!("the fields and their maps have one characteristic"),
        };
        let operations = wanted.iter().zip(functions);
        parts.operations = operations.map(|(op, id)| emit::Entry::new(op, id)).collect();
        match &mut program {
            AnyProgram::Lanes(program) => program.finish(&parts.roots(), &[]),
            AnyProgram::Words(machine) => machine.finish(&parts.roots(), &[]),
            AnyProgram::Residues(_) => {}
        }

        let mut converter = Converter { program, parts, target, degree: m };
        let Module { kernels, parts, .. } = converter.module();
        let check = |name: &str, claim: Claim, function| {
            let outcome = claim.check((kernels, function));
            outcome.map_err(|flaw| bug(&format!("`{name}` fails its check: {flaw}")))
        };
        for (operation, done) in wanted.iter().zip(&parts.operations) {
            for function in parts.versions_of(done.function).all() {
                check(&operation.name, Claim::new(to, operation.meaning.clone()), function)?;
            }
        }
        for (sweep, each) in sweeps.iter().zip(&parts.loops) {
            for pass in each.passes.all() {
                let claim = Claim::new(to, sweep.operation.meaning.clone());
                check(&sweep.name, claim.along(sweep, pass.group), pass.whole)?;
            }
        }
        converter.parts.loops.retain(|each| !each.passes.is_empty());
        Ok(converter)
    }
}
