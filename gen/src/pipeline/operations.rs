//! What a plan hands to the printers: the operations that the spec asks for, and facts.

use super::Plan;
use super::header::encoding;
use crate::algebra::Poly;
use crate::emit::{Facts, Module, Operation, Operations, Optional};
use crate::program::{FunctionId, apply_map, stored_bits};
use crate::spec::Op;

/// A generator is found only where the group's order has been factored.
const MOST_FOR_GENERATOR: usize = 128;

impl Plan<'_> {
    /// The spec's constants, as they are stored.
    pub(super) fn constants(&self) -> Vec<(&str, Poly)> {
        let constants = self.resolved.options.constants.iter();
        constants
            .map(|(name, words)| (&**name, self.store(&Poly::from_words(words.clone()))))
            .collect()
    }

    /// Builds the operations. `with_storage` adds the maps to and from what is stored.
    pub fn operations(&mut self, with_storage: bool) -> Operations {
        let (resolved, arithmetic) = (self.resolved, self.arithmetic);
        let constants: Vec<(String, Poly)> =
            self.constants().into_iter().map(|(n, v)| (n.to_owned(), v)).collect();
        let (shop, has) = (&mut self.shop, |op| resolved.options.ops.contains(&op));
        let mut operations = Vec::new();
        let mut add = |name: &str, result: &str, function: FunctionId| {
            operations.push(Operation {
                name: name.to_owned(),
                result: result.to_owned(),
                function,
            });
        };
        if has(Op::Mul) {
            add("mul", "a * b", arithmetic.mul);
        }
        if has(Op::Square) {
            add("square", "a * a", arithmetic.square);
        }
        if has(Op::Inv) {
            add("inv_or_zero", "1 / a, and 0 for 0", shop.inverse(&self.stored, &arithmetic));
        }
        if has(Op::Sqrt) {
            add("sqrt", "the square root of a", shop.sqrt(&self.stored, &arithmetic));
        }
        if has(Op::Solve) {
            let function = shop.solve(&resolved.field, &arithmetic, self.storage.as_ref());
            add("solve_unchecked", "the lesser z with z^2 + z = a, if a has trace 0", function);
        }
        for (name, value) in &constants {
            let (lower, result) =
                (name.to_lowercase(), format!("a times the constant {}", name.to_uppercase()));
            let function = shop.times_constant(&self.stored, &arithmetic, &lower, value);
            add(&format!("mul_{lower}"), &result, function);
            if lower != *name {
                add(&format!("mul_{name}"), &result, function);
            }
        }
        let ways =
            [("enter", "the encoding a, in the working basis"), ("leave", "the encoding of a")];
        for ((name, result), map) in
            ways.into_iter().zip(self.storage.iter().flatten()).filter(|_| with_storage)
        {
            let doc = format!("Returns {result}.");
            add(
                name,
                result,
                apply_map(&mut shop.program, &format!("{name}{}", map.inputs()), &doc, map),
            );
        }
        let is_pinned = resolved.options.strategy.is_some() && self.storage.is_none();
        let operations = Operations {
            plain: operations,
            halves: has(Op::Wide).then(|| shop.halves(&self.stored, &arithmetic)),
            slices: has(Op::Slices).then(|| shop.slices(&self.stored, &arithmetic, is_pinned)),
        };
        shop.program.name_apart(&operations.roots());
        operations
    }

    pub fn module(&self, operations: Operations) -> Module<'_> {
        Module { degree: self.stored.degree(), program: self.program(), operations }
    }

    pub fn facts(&self) -> Facts<'_> {
        let (field, ops, m) =
            (&self.resolved.field, &self.resolved.options.ops, self.stored.degree());
        let generator =
            (m <= MOST_FOR_GENERATOR).then(|| ("GENERATOR", self.store(&field.least_primitive())));
        let constant = |(name, value): (&str, Poly)| {
            let what = if name == "GENERATOR" {
                "The least element that generates all but zero"
            } else {
                "A constant of the spec"
            };
            (name.to_uppercase(), format!("{what}: {}.", self.load(&value).to_hex(m)), value)
        };
        Facts {
            msb: field.is_msb(),
            one: self.stored.one(),
            trace_mask: self.stored.trace_mask(),
            spec: self.resolved.spec.to_string(),
            encoding: encoding(field),
            ops,
            constants: generator.into_iter().chain(self.constants()).map(constant).collect(),
            storage: self.storage.as_ref(),
            is_exposed: !self.resolved.options.working,
            optional: Optional {
                listed: self.resolved.options.traits.as_deref(),
                ops,
                bits: m,
                is_full: true,
                is_plain: !self.resolved.options.working && m == stored_bits(m),
            },
            flat: ops.contains(&Op::ConstMul).then(|| {
                (self.stored.level().flat().modulus.poly().slice(0, m), self.stored.flat_maps())
            }),
        }
    }
}
