//! A formula along slices.

use std::sync::Arc;

use super::{Formula, Node, Operation, Role, Term};
use crate::field::{AnyField, Map, Operator};
use crate::spec::Op;

#[derive(Clone)]
pub struct Sweep {
    pub name: String,
    /// On single elements. Its inputs are *operands*, which vary along the slices, and then scalars.
    pub operation: Operation,
    pub scalars: usize,
    /// Whether each result is added up along the slices. The others are *outputs*.
    pub sums: Vec<bool>,
    /// Whether two elements share each byte.
    pub has_nibbles: bool,
}

impl Sweep {
    /// One of a single result.
    fn new(name: &str, result: &str, meaning: Formula, scalars: usize, is_sum: bool) -> Self {
        let operation = Operation::new(&format!("each_{name}"), result, Role::Each, meaning);
        Self { name: name.to_owned(), operation, scalars, sums: vec![is_sum], has_nibbles: false }
    }

    /// Whether it is the product of one operand and one scalar.
    pub fn is_scaling(&self) -> bool {
        self.operation.role == Role::Each
            && self.scalars == 1
            && self.operation.meaning.is_one_node()
    }

    pub fn operands(&self) -> usize {
        self.operation.meaning.inputs.len() - self.scalars
    }

    pub fn outputs(&self) -> usize {
        self.sums.iter().filter(|is_sum| !**is_sum).count()
    }

    /// Whether each term is the same all along the slices.
    pub fn fixed(&self) -> Vec<bool> {
        let formula = &self.operation.meaning;
        let mut fixed: Vec<bool> =
            (0..formula.inputs.len()).map(|i| i >= self.operands()).collect();
        formula
            .nodes
            .iter()
            .for_each(|node| fixed.push(node.operands.iter().all(|term| fixed[term.0])));
        fixed
    }

    /// Whether it has no sum along the slices, and only adds operands and multiplies them by what is fixed.
    pub fn only_scales(&self) -> bool {
        let fixed = self.fixed();
        let is_linear = |node: &Node| match node.operator {
            Operator::Add | Operator::Sub | Operator::Neg => true,
            Operator::Mul => node.operands.iter().any(|term| fixed[term.0]),
            _ => node.operands.iter().all(|term| fixed[term.0]),
        };
        !self.sums.contains(&true) && self.operation.meaning.nodes.iter().all(is_linear)
    }

    /// Whether each sum's term is zero where the operands are, so that a pass may pad them with zeros.
    pub fn sums_vanish(&self) -> bool {
        let inputs: Vec<bool> =
            (0..self.operands() + self.scalars).map(|i| i < self.operands()).collect();
        let vanish = self.operation.meaning.run(&inputs, |node, x| match node.operator {
            Operator::Mul => *x[0] || *x[1],
            _ => !x.is_empty() && x.iter().all(|is_zero| **is_zero),
        });
        vanish.iter().zip(&self.sums).all(|(vanishes, is_sum)| *vanishes || !is_sum)
    }

    /// This sweep with each product by a constant as a plain product, so that a pass prepares it like a scalar.
    /// A power 2^k is written as squares where a pass does those on many elements at once.
    pub fn with_constant_factors(&self) -> Self {
        let (mut sweep, mut constants) = (self.clone(), std::collections::BTreeMap::new());
        sweep.operation.meaning = self
            .operation
            .meaning
            .with_squares(|k| k <= 4 || self.operation.length <= 64)
            .rewritten(|f, node, x| match &node.operator {
                Operator::Times(value) => {
                    let constant = *constants
                        .entry(value.clone())
                        .or_insert_with(|| f.push(Operator::Constant(value.clone()), &[]));
                    f.push(Operator::Mul, &[x[0], constant])
                }
                operator => f.push(operator.clone(), x),
            });
        sweep
    }

    /// The operation from the scalars to some fixed terms. With no scalar, it ignores one input.
    pub fn of_scalars(&self, terms: &[Term]) -> Operation {
        let (formula, fixed, m) = (&self.operation.meaning, self.fixed(), self.operation.length);
        let meaning = Formula::new(&vec![m; self.scalars.max(1)], |f, x| {
            let mut renamed = [&vec![x[0]; self.operands()], &x[..self.scalars]].concat();
            for node in &formula.nodes {
                let operands: Vec<Term> =
                    node.operands.iter().map(|term| renamed[term.0]).collect();
                renamed.push(if fixed[renamed.len()] {
                    f.push(node.operator.clone(), &operands)
                } else {
                    x[0]
                });
            }
            terms.iter().map(|term| renamed[term.0]).collect()
        });
        Operation::new(
            &format!("fixed_{}", self.name),
            "the values that do not vary",
            Role::Part,
            meaning,
        )
    }
}

/// The loops behind the functions on slices that a field has.
pub fn of_slices(field: &AnyField, ops: &[Op]) -> Vec<Sweep> {
    let m = field.degree();
    let mul_add = Formula::new(&[m; 3], |f, x| {
        let product = f.push(Operator::Mul, &x[1..]);
        vec![f.push(Operator::Add, &[x[0], product])]
    });
    let mut sweeps = vec![
        Sweep::new("mul", "a * b", Formula::product(m), 0, false),
        Sweep::new("scale", "a * b", Formula::product(m), 1, false),
        Sweep::new("mul_add", "a + b * c", mul_add.clone(), 1, false),
        Sweep::new("dot", "a * b", Formula::product(m), 0, true),
    ];
    let zeros = Formula::new(&[m], |f, x| {
        let one = f.push(Operator::Constant(field.integer(1)), &[]);
        vec![f.push(Operator::IfZero, &[x[0], one])]
    });
    sweeps.extend(
        ops.contains(&Op::Inv)
            .then(|| Sweep::new("zeros", "1 if a is zero, and else 0", zeros, 0, false)),
    );
    if field.binary().is_none() {
        sweeps.push(Sweep::new("add", "a + b", Formula::of(Operator::Add, &[m, m]), 0, false));
        return sweeps;
    }
    let inverse = Sweep::new("inv", "1 / a", Formula::of(Operator::Inverse, &[m]), 0, false);
    let nibbles =
        Sweep { has_nibbles: true, ..Sweep::new("nibbles", "a + b * c", mul_add, 1, false) };
    sweeps.extend((8 % m == 0 && ops.contains(&Op::Inv)).then_some(inverse));
    sweeps.extend((m == 4).then_some(nibbles));
    sweeps
}

/// The loops that a packed type has beside those of its field's slices. The first two change only the layout.
pub fn of_blocks(m: usize) -> [Sweep; 6] {
    let (same, sum) = (Formula::new(&[m], |_, x| x.to_vec()), Formula::of(Operator::Add, &[m, m]));
    [
        Sweep::new("pack", "a, packed", same.clone(), 0, false),
        Sweep::new("unpack", "a, unpacked", same.clone(), 0, false),
        Sweep::new("inv", "1 / a", Formula::of(Operator::Inverse, &[m]), 0, false),
        Sweep::new("add", "a + b", sum.clone(), 0, false),
        Sweep::new("offset", "a + b", sum, 1, false),
        Sweep::new("total", "a", same, 0, true),
    ]
}

/// The sweeps of the map `forward` from a field of degree `n` into one of degree `m`: the map, and then
/// its way back at equal degrees, or else `dot_subfield` and `mul_add_subfield`.
pub fn of_subfield(n: usize, m: usize, maps: [Arc<Map>; 2]) -> Vec<Sweep> {
    let [forward, back] = maps.map(Operator::Map);
    let mut embed =
        Sweep::new("embed", "the image of a", Formula::of(forward.clone(), &[n]), 0, false);
    embed.operation.length = m;
    if n == m {
        return vec![
            embed,
            Sweep::new("restrict", "the preimage of a", Formula::of(back, &[m]), 0, false),
        ];
    }
    let times = |f: &mut Formula, a: Term, b: Term| {
        let image = f.push(forward.clone(), &[b]);
        f.push(Operator::Mul, &[a, image])
    };
    let dot = Formula::new(&[m, n], |f, x| vec![times(f, x[0], x[1])]);
    let mul_add = Formula::new(&[m, n, m], |f, x| {
        let product = times(f, x[2], x[1]);
        vec![f.push(Operator::Add, &[x[0], product])]
    });
    vec![
        embed,
        Sweep::new("dot", "a times the image of b", dot, 0, true),
        Sweep::new("mul_add", "a + c times the image of b", mul_add, 1, false),
    ]
}
