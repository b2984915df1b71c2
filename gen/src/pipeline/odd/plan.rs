//! A strategy's program for a field of odd characteristic: its operations, checks and proof.

use super::{encoding, operands, size};
use crate::algebra::Poly;
use crate::algebra::dense::{Matrix, Scalars};
use crate::emit::residues::{Facts, Module, Operation};
use crate::field::odd::{Element, Field};
use crate::pipeline::Resolved;
use crate::pipeline::check::flawed;
use crate::pipeline::plan::unknown_strategy;
use crate::program::residues::Program;
use crate::program::{Cost, Flaw};
use crate::spec::{Error, Op, words_to_number};
use crate::strategy::odd::{Arithmetic, Strategy, frobenius, inverse};

impl Resolved<Field> {
    /// The program for the spec's strategy.
    pub fn plan(&self) -> Result<Plan<'_>, Error> {
        let mut program = Program::new(self.field.prime());
        let arithmetic = match &self.options.strategy {
            None => Strategy::auto(&mut program, &self.field),
            Some(name) => {
                let named =
                    Strategy::candidates(&self.field).into_iter().find(|s| s.name() == name);
                let names = || self.plans().iter().map(Plan::name).collect();
                match named.map(|strategy| strategy.build(&mut program, &self.field)) {
                    Some(Ok(arithmetic)) => arithmetic,
                    other => {
                        return Err(unknown_strategy(name, other.and_then(Result::err), names()));
                    }
                }
            }
        };
        Ok(Plan { resolved: self, program, arithmetic })
    }

    /// The program of every strategy that applies.
    pub fn plans(&self) -> Vec<Plan<'_>> {
        let plan = |strategy: Strategy| {
            let mut program = Program::new(self.field.prime());
            let arithmetic = strategy.build(&mut program, &self.field).ok()?;
            Some(Plan { resolved: self, program, arithmetic })
        };
        Strategy::candidates(&self.field).into_iter().filter_map(plan).collect()
    }
}

#[derive(Clone)]
pub struct Plan<'a> {
    resolved: &'a Resolved<Field>,
    program: Program,
    arithmetic: Arithmetic,
}

impl<'a> Plan<'a> {
    pub fn name(&self) -> String {
        self.arithmetic.strategy.name().to_owned()
    }

    /// Those of the product and of the square.
    pub fn costs(&self) -> [Cost; 2] {
        [self.arithmetic.mul, self.arithmetic.square]
            .map(|function| self.program.functions[function].cost)
    }

    fn constants(&self) -> Vec<(&str, Element)> {
        let constants = self.resolved.options.constants.iter();
        constants
            .map(|(name, words)| (&**name, self.resolved.field.element(&words_to_number(words))))
            .collect()
    }

    /// Builds the operations that the spec asks for, and runs the cheap checks on each.
    pub fn module(&mut self) -> Result<Module<'_>, Error> {
        let (field, arithmetic, k) = (&self.resolved.field, self.arithmetic, self.program.prime);
        let has = |ops: &[Op]| ops.iter().any(|op| self.resolved.options.ops.contains(op));
        let constants: Vec<(String, Element)> =
            self.constants().into_iter().map(|(n, v)| (n.to_owned(), v)).collect();
        let (program, traces) = (&mut self.program, field.traces());
        type Expected<'f> = Box<dyn Fn(&Element, &Element) -> Element + 'f>;
        let mut wanted: Vec<(String, String, usize, Expected)> = Vec::new();
        let mut add = |name: &str, result: &str, function, expected| {
            wanted.push((name.to_owned(), result.to_owned(), function, expected))
        };
        if has(&[Op::Mul]) {
            add("mul", "a * b", arithmetic.mul, Box::new(|a, b| field.mul(a, b)));
        }
        if has(&[Op::Square]) {
            add("square", "a * a", arithmetic.square, Box::new(|a, _| field.mul(a, a)));
        }
        if has(&[Op::Inv]) {
            let function = inverse(program, field, &arithmetic);
            add(
                "inv_or_zero",
                "1 / a, and 0 for 0",
                function,
                Box::new(|a, _| field.inv(a).unwrap_or(field.zero())),
            );
        }
        if has(&[Op::Frobenius]) {
            add(
                "conjugate",
                "a^p",
                frobenius(program, field, &arithmetic),
                Box::new(|a, _| field.pow(a, &k.0.into())),
            );
        }
        if has(&[Op::Trace]) {
            let function = program.map(
                "sum_conjugates",
                "Returns the trace of a.",
                &Matrix::from_rows(&k, vec![traces.clone()]),
            );
            add(
                "trace",
                "the trace of a down to the prime field",
                function,
                Box::new(|a, _| vec![k.dot(&traces, a)]),
            );
        }
        for (name, value) in &constants {
            let (lower, result) =
                (name.to_lowercase(), format!("a times the constant {}", name.to_uppercase()));
            let function = program.map(
                &format!("times_{lower}"),
                &format!("Returns {result}."),
                &field.times(value),
            );
            for name in [&lower].into_iter().chain((lower != *name).then_some(name)) {
                add(
                    &format!("mul_{name}"),
                    &result,
                    function,
                    Box::new(|a, _| field.mul(a, value)),
                );
            }
        }

        self.check()?;
        let mut operations = Vec::new();
        for (name, result, function, expected) in wanted {
            self.program
                .check_bounds(function)
                .map_err(|flaw| flawed(&name, &self.name(), &flaw))?;
            // An inverse takes many products, so it gets the dense pair alone.
            let mut pairs = operands(field).into_iter().take(if name == "inv_or_zero" {
                1
            } else {
                usize::MAX
            });
            pairs.try_for_each(|pair| {
                self.compare(&name, function, &pair, &expected(&pair[0], &pair[1]))
            })?;
            operations.push(Operation { name, result, function });
        }
        let word_bits = (k.0.ilog2() as usize + 1).next_power_of_two().max(8);
        Ok(Module { program: &self.program, operations, word_bits })
    }

    fn compare(
        &self,
        name: &str,
        function: usize,
        pair: &[Element; 2],
        expected: &Element,
    ) -> Result<(), Error> {
        let operands = &pair[..self.program.functions[function].signature.operands.len()];
        if self.program.run(function, operands) == *expected {
            return Ok(());
        }
        let encoding =
            |a: &Element| Poly::from_words(self.resolved.field.encoding(a).to_u64_digits());
        Err(flawed(name, &self.name(), &Flaw::Wrong(operands.iter().map(encoding).collect())))
    }

    /// Nothing overflows, the product is bilinear, and the square is a quadratic form.
    fn check(&self) -> Result<(), Error> {
        let Arithmetic { mul, square, .. } = self.arithmetic;
        [("mul", mul, [1, 1]), ("square", square, [2, 0])].into_iter().try_for_each(
            |(name, function, degrees)| {
                let checked = self
                    .program
                    .check_bounds(function)
                    .and_then(|()| self.program.check_degree(function, degrees));
                checked.map_err(|flaw| flawed(name, &self.name(), &flaw))
            },
        )
    }

    /// The number of steps in the proof. They can run in any order, or at once.
    pub fn proof_steps(&self) -> usize {
        1 + self.resolved.field.degree()
    }

    /// Such maps are decided by their values on basis vectors, and on sums of two of them.
    pub fn prove(&self, step: usize) -> Result<(), Error> {
        let field = &self.resolved.field;
        let Some(a) = step.checked_sub(1).map(|i| field.unit(i)) else {
            return self.clone().module().map(drop);
        };
        (0..field.degree()).try_for_each(|j| {
            let b = field.unit(j);
            self.compare("mul", self.arithmetic.mul, &[a.clone(), b.clone()], &field.mul(&a, &b))?;
            let sum = field.add(&a, &b);
            let square = || {
                self.compare(
                    "square",
                    self.arithmetic.square,
                    &[sum.clone(), b],
                    &field.mul(&sum, &sum),
                )
            };
            if j < step { square() } else { Ok(()) }
        })
    }

    pub fn facts(&self) -> Facts<'a> {
        let field = &self.resolved.field;
        let constant = |(name, value): (&str, Element)| {
            (
                name.to_uppercase(),
                format!("A constant of the spec: {}.", field.to_hex(&value)),
                value,
            )
        };
        let one = ("ONE".to_owned(), "The multiplicative identity.".to_owned(), field.one());
        Facts {
            size: size(field),
            title: field.title(),
            spec: self.resolved.spec.to_string(),
            encoding: encoding(field),
            ops: self.resolved.options.ops.clone(),
            optional: crate::emit::Optional {
                listed: self.resolved.options.traits.as_deref(),
                ops: &self.resolved.options.ops,
                bits: field.bits(),
                is_full: false,
                is_plain: false,
            },
            constants: [one]
                .into_iter()
                .chain(self.constants().into_iter().map(constant))
                .collect(),
        }
    }

    /// The files for a field called `name`, whose spec was `typed`.
    #[cfg(feature = "templates")]
    pub fn pages(
        mut self,
        typed: &crate::Spec,
        language: crate::Language,
        name: &str,
    ) -> Result<Vec<gfsmith_templates::Page>, Error> {
        use crate::emit;
        use crate::pipeline::header::{self, Summary};

        let (resolved, facts, [mul, square]) = (self.resolved, self.facts(), self.costs());
        let (field, strategy) = (&resolved.field, self.name());
        let summary = Summary {
            title: field.title(),
            spec: &resolved.spec,
            encoding: facts.encoding.clone(),
            strategy: strategy
                + if resolved.options.strategy.is_some() { "" } else { ", chosen by auto" },
            product: header::wrap(&mul.to_string()),
            square,
            timing: "In the arithmetic there is no division, and no branch or address depends on an operand. \
                     Text, and Rust's comparisons and `Option`s, are not covered. It relies on a \
                     constant-time integer multiplier.",
            form: "No value can overflow, by its bound. The product is bilinear and the square is quadratic",
        };
        let (header, module) = (summary.header(typed, language.name(), name), self.module()?);
        #[cfg(feature = "pretty")]
        if language == crate::Language::Rust {
            facts.optional.check(&crate::RustItem::public(name))?;
            let tokens = emit::rust::residues::tokens(
                &module,
                &facts,
                &crate::RustItem::public(name),
                emit::rust::Reader::People,
            );
            return Ok(vec![emit::rust::file(&emit::rust::pretty(tokens), name, &header)]);
        }
        let case = |[a, b]: [Element; 2]| gfsmith_templates::CCase {
            values: [&a, &b, &field.add(&a, &b), &field.mul(&a, &b), &field.mul(&a, &a)]
                .map(|v| field.to_hex(v))
                .into(),
            trace: field.prime().dot(&field.traces(), &a),
        };
        let cases: Vec<_> = operands(field).into_iter().map(case).collect();
        Ok(emit::c::residues::field(&module, &facts, name, &header, &cases))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::AnyResolved;
    use crate::program::residues::{Body, Node};
    use crate::spec::SpecFile;

    #[test]
    fn a_missing_reduction_or_a_wrong_operation_is_rejected() {
        for text in ["characteristic = 4294967291, degree = 3", "characteristic = 7, degree = 7"] {
            let spec = SpecFile::parse(text, "test").unwrap().spec().clone();
            let Ok(AnyResolved::Odd(resolved)) = AnyResolved::new(&spec) else { panic!("{text}") };
            let plan = resolved.plan().unwrap();
            let is_proved = |plan: &Plan| {
                plan.check().is_ok() && (1..plan.proof_steps()).all(|i| plan.prove(i).is_ok())
            };
            let Body::Code(code) = &plan.program.functions[plan.arithmetic.mul].body else {
                panic!("{text}")
            };
            assert!(is_proved(&plan));
            let mut tried = 0;
            for (i, node) in code.nodes.iter().enumerate() {
                let (Node::Reduce(a, _) | Node::Add(a, _) | Node::Mul(a, _)) = *node else {
                    continue;
                };
                let (mut wrong, mut code) = (plan.clone(), code.clone());
                code.nodes[i] = Node::Add(a, crate::program::residues::Builder::ZERO);
                wrong.program.functions[plan.arithmetic.mul].body = Body::Code(code);
                assert!(!is_proved(&wrong), "{text}: node {i}");
                tried += 1;
            }
            assert!(tried > 20);
        }
    }
}
