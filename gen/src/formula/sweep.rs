//! A formula along slices.

use super::{Formula, Operation, Role, Term};
use crate::algebra::Poly;
use crate::field::Operator;

pub struct Sweep {
    pub name: String,
    /// On single elements. Its inputs are *operands*, which vary along the slices, and then scalars.
    pub operation: Operation,
    pub scalars: usize,
    /// Whether each result is added up along the slices. The others are *outputs*.
    pub sums: Vec<bool>,
}

impl Sweep {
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

    /// Whether it has no sum, and each of its products has a factor that is fixed.
    pub fn only_scales(&self) -> bool {
        let fixed = self.fixed();
        let mut products = self
            .operation
            .meaning
            .nodes
            .iter()
            .filter(|node| matches!(node.operator, Operator::Mul));
        !self.sums.contains(&true)
            && products.all(|node| node.operands.iter().any(|term| fixed[term.0]))
    }

    /// The operation from the scalars to some fixed terms. With no scalar, it ignores one input.
    pub fn of_scalars(&self, terms: &[Term], one: Poly) -> Operation {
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
            let mut one = || f.push(Operator::Constant(one.clone()), &[]);
            terms.iter().map(|term| renamed.get(term.0).copied().unwrap_or_else(&mut one)).collect()
        });
        Operation::new(
            &format!("fixed_{}", self.name),
            "the values that do not vary",
            Role::Part,
            meaning,
        )
    }
}

/// The loops behind the functions on slices that every field has.
pub fn of_slices(m: usize) -> Vec<Sweep> {
    let mul_add = Formula::new(&[m; 3], |f, x| {
        let product = f.push(Operator::Mul, &x[1..]);
        vec![f.push(Operator::Add, &[x[0], product])]
    });
    let sweeps = [
        ("mul", "a * b", Formula::product(m), 0, false),
        ("scale", "a * b", Formula::product(m), 1, false),
        ("mul_add", "a + b * c", mul_add, 1, false),
        ("dot", "a * b", Formula::product(m), 0, true),
    ];
    let sweep = |(name, result, meaning, scalars, is_sum): (&str, _, _, _, _)| {
        let operation = Operation::new(&format!("each_{name}"), result, Role::Each, meaning);
        Sweep { name: name.to_owned(), operation, scalars, sums: vec![is_sum] }
    };
    sweeps.map(sweep).into()
}
