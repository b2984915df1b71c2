//! The operations that generated code offers: each one's name, and its meaning.

use std::sync::Arc;

use super::Formula;
use crate::algebra::Poly;
use crate::field::{AnyField, Map, Operator};
use crate::spec::Op;

/// What a printer makes of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A public function.
    Public,
    /// The operator `*`.
    Product,
    /// A part of a public function that the runtime or a template completes.
    Part,
    /// A function that only routines call.
    Helper,
    /// The formula of a loop over slices, on single elements.
    Each,
    /// A formula of the spec, as one function; and one node of a formula that is not.
    Formula,
    Step,
    /// A function that returns an integer.
    Trace,
    /// A way into or out of `working` storage. Its meaning is on what is stored.
    Storage,
    /// The way back from a larger field, which must say whether there is one.
    Back,
}

impl Role {
    /// Whether users call the operation by its own name.
    pub fn is_public(self) -> bool {
        matches!(self, Self::Public | Self::Product | Self::Trace)
    }
}

#[derive(Clone)]
pub struct Operation {
    /// The name of the method, or of the C function after its prefix.
    pub name: String,
    /// The result in words, in terms of `a` and `b`.
    pub result: String,
    pub role: Role,
    pub meaning: Formula,
    /// The coordinates of its result.
    pub length: usize,
    /// What a function of its own is named after.
    pub stem: String,
}

impl Operation {
    pub fn new(name: &str, result: &str, role: Role, meaning: Formula) -> Self {
        Self {
            name: name.to_owned(),
            result: result.to_owned(),
            role,
            length: meaning.inputs[0],
            meaning,
            stem: name.to_owned(),
        }
    }

    /// The postcondition of a function of its own.
    pub fn doc(&self) -> String {
        format!("Returns {}.", self.result)
    }
}

/// The operations on elements that `ops` asks for, and a product by each constant.
pub fn of_field(field: &AnyField, ops: &[Op], constants: &[(String, Poly)]) -> Vec<Operation> {
    let (m, is_odd) = (field.degree(), field.characteristic() != 2);
    let unary = |operator| Formula::of(operator, &[m]);
    let root = "the lesser z with z^2 + z = a, if a has trace 0";
    let mut all = vec![
        (Op::Mul, Operation::new("mul", "a * b", Role::Product, Formula::product(m))),
        (Op::Square, Operation::new("square", "a * a", Role::Public, Formula::square(m))),
        (
            Op::Inv,
            Operation::new(
                "inv_or_zero",
                "1 / a, and 0 for 0",
                Role::Public,
                unary(Operator::Inverse),
            ),
        ),
        (
            Op::Sqrt,
            Operation::new("sqrt", "the square root of a", Role::Public, unary(Operator::Sqrt)),
        ),
        (Op::Solve, Operation::new("solve_unchecked", root, Role::Part, unary(Operator::Root))),
    ];
    // For p = 2 these are a square and the parity of a mask, which need no function.
    if is_odd {
        let trace = "the trace of a down to the prime field";
        all.push((
            Op::Frobenius,
            Operation::new("conjugate", "a^p", Role::Helper, unary(Operator::Frobenius(1))),
        ));
        all.push((Op::Trace, Operation::new("trace", trace, Role::Trace, unary(Operator::Trace))));
    }
    let mut all: Vec<_> = all
        .into_iter()
        .filter(|(op, _)| ops.contains(op) && !(is_odd && *op == Op::Sqrt))
        .map(|(_, operation)| operation)
        .collect();
    for (name, value) in constants {
        let (stem, result) =
            (name.to_lowercase(), format!("a times the constant {}", name.to_uppercase()));
        all.extend([&stem].into_iter().chain((stem != *name).then_some(name)).map(|name| {
            let meaning = unary(Operator::Times(value.clone()));
            Operation {
                stem: stem.clone(),
                ..Operation::new(&format!("mul_{name}"), &result, Role::Public, meaning)
            }
        }));
    }
    all
}

/// The operations of the map `forward` from a field of degree `n` into one of degree `m`, over the latter.
pub fn of_conversion(n: usize, m: usize, [forward, back]: [Arc<Map>; 2]) -> Vec<Operation> {
    let (forward, back) = (Operator::Map(forward), Operator::Map(back));
    let down = |name: &str, operator| {
        let meaning = Formula::new(&[m], |f, x| {
            let value = f.push(operator, x);
            vec![f.push(back.clone(), &[value])]
        });
        Operation::new(name, &format!("the {name} of a down to the source"), Role::Public, meaning)
    };
    let scale = Formula::new(&[m, n], |f, x| {
        let image = f.push(forward.clone(), &x[1..]);
        vec![f.push(Operator::Mul, &[x[0], image])]
    });
    let (preimage, role) = (
        "the element whose image is a, if there is one",
        if n < m { Role::Back } else { Role::Public },
    );
    let mut all = vec![
        Operation::new("forward", "the image of a", Role::Public, Formula::of(forward, &[n])),
        Operation::new("back", preimage, role, Formula::of(back.clone(), &[m])),
        down("trace", Operator::TraceTo(n)),
        down("norm", Operator::NormTo(n)),
        Operation::new("scale", "a times the image of b", Role::Public, scale),
    ];
    all.iter_mut().zip([m, n, n, n, m]).for_each(|(operation, length)| operation.length = length);
    all.truncate(if n < m { 5 } else { 2 });
    all
}
