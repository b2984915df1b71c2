//! A map between two fields of odd characteristic: found, checked and printed.

use proc_macro2::TokenStream;

use super::{operands, size};
use crate::algebra::dense::Scalars;
use crate::emit::residues::{Module, Operation};
use crate::emit::rust::{self, Reader};
use crate::field::odd::{Element, Embedding, Field};
use crate::pipeline::Resolved;
use crate::pipeline::conversion::{bug, result_of};
use crate::program::residues::Program;
use crate::spec::Error;
use crate::strategy::odd::conversion;

/// An embedding whose functions have been checked by multiplying on both sides.
pub struct Conversion {
    pub from: Resolved<Field>,
    pub to: Resolved<Field>,
    pub embedding: Embedding,
    program: Program,
    functions: Vec<(&'static str, usize)>,
}

impl Conversion {
    pub fn new(
        from: Resolved<Field>,
        to: Resolved<Field>,
        pins: &[Element],
    ) -> Result<Self, Error> {
        let (source, target) = (&from.field, &to.field);
        let (embedding, mut program) =
            (Embedding::new(source, target, pins)?, Program::new(target.prime()));
        let (functions, map, n) =
            (conversion(&mut program, target, &embedding), &embedding.map, source.degree());
        let keeps = |[a, b]: &[Element; 2]| {
            map.apply(&source.mul(a, b)) == target.mul(&map.apply(a), &map.apply(b))
        };
        if map.apply(&source.one()) != target.one() || !operands(source).iter().all(keeps) {
            return Err(bug("the map does not keep products"));
        }
        for &(name, function) in &functions {
            let holds = |[a, b]: [Element; 2]| {
                let (s, image) = (b[..n].to_vec(), map.apply(&b[..n]));
                let run = |operands: &[Element]| program.run(function, operands);
                let conjugates =
                    || Field::conjugates(&target.frobenius(), a.clone(), n).into_iter();
                match name {
                    "forward" => run(&[s]) == image,
                    "back" => run(&[image]) == s,
                    "trace" => {
                        Some(map.apply(&run(std::slice::from_ref(&a))))
                            == conjugates().reduce(|s, c| target.add(&s, &c))
                    }
                    "norm" => map.apply(&run(std::slice::from_ref(&a))) == target.norm(&a, n),
                    _ => run(&[a.clone(), s]) == target.mul(&a, &image),
                }
            };
            if program.check_bounds(function).is_err() || !operands(target).into_iter().all(holds) {
                return Err(bug(&format!("`{name}` fails its check")));
            }
        }
        Ok(Self { from, to, embedding, program, functions })
    }

    fn module(&self) -> Module<'_> {
        let operation = |&(name, function): &(&str, usize)| Operation {
            name: name.to_owned(),
            result: result_of(name),
            function,
        };
        Module {
            program: &self.program,
            operations: self.functions.iter().map(operation).collect(),
            word_bits: 32,
        }
    }

    /// The functions on bytes, in Rust.
    pub fn tokens(&self, reader: Reader) -> TokenStream {
        rust::residues::conversion(
            &self.module(),
            [size(&self.from.field), size(&self.to.field)],
            reader,
        )
    }

    #[cfg(feature = "cli")]
    pub fn c_pages(&self, name: &str, header: &[String]) -> Vec<gfsmith_templates::Page> {
        let (source, target) = (&self.from.field, &self.to.field);
        let bytes = |field: &Field, a: &Element| {
            let mut bytes = field.encoding(a).to_bytes_le();
            bytes.resize(field.bits().div_ceil(8), 0);
            bytes
        };
        let case = |[a, _]: [Element; 2]| {
            [bytes(source, &a), bytes(target, &self.embedding.map.apply(&a))]
        };
        let cases: Vec<_> = operands(source).into_iter().map(case).collect();
        crate::emit::c::residues::conversion(
            &self.module(),
            [size(source), size(target)],
            name,
            header,
            &cases,
        )
    }
}
