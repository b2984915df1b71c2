//! The digit-serial designs of a task.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::Operator;
use gfsmith_math::formula::{Formula, Node, Term};
use gfsmith_math::spec::Error;

use super::Request;
use super::circuit_task::{Kind, Task};
use crate::circuit::{Circuit, Port};
use crate::clocked::{Around, Core, Loading};

/// Refuses a task of degree m that cannot run on one multiplier with this digit.
pub(super) fn check(
    kind: &Kind,
    op: &str,
    [digit, m]: [usize; 2],
    has_maps: bool,
) -> Result<(), Error> {
    let nodes = if let Kind::Formula(formula) = kind { formula.nodes() } else { &[] };
    let products = nodes.iter().filter(|node| node.is_product()).count();
    let (message, help) = match kind {
        Kind::Linear(_) => (
            format!(
                "only a product, an inverse or a formula of one product can be digit-serial, and not `{op}`"
            ),
            "use --stages".to_owned(),
        ),
        _ if nodes
            .iter()
            .any(|node| matches!(node.operator, Operator::Inverse | Operator::IfZero)) =>
        {
            (
                format!(
                    "`{op}` has an inverse or a test for zero, and a digit-serial formula is one product between linear steps"
                ),
                "use --stages, or `--op inv` for the inverse by itself".to_owned(),
            )
        }
        Kind::Formula(_) if products != 1 => (
            format!("`{op}` has {products} products, and a digit-serial formula has one"),
            "squares and constant factors do not count; use --stages for any other formula"
                .to_owned(),
        ),
        _ if has_maps => {
            ("a digit-serial design takes no affine map".to_owned(), "use --stages".to_owned())
        }
        _ if digit > m => (
            format!("a digit of {digit} bits is longer than an element"),
            format!("the most is {m}"),
        ),
        _ => return Ok(()),
    };
    Err(Error::new(message).help(help).located("--digit"))
}

impl Task {
    /// The circuit for a linear formula.
    fn linear(&self, formula: &Formula, operands: &[usize]) -> Result<Circuit, Error> {
        let request = Request { effort: Some(1), goal: self.request.goal, ..Request::default() };
        let task =
            Self::with(&self.field, &self.op, "", Kind::Formula(formula.pruned()), &request)?;
        Ok(task.chosen()?.circuit.regrouped(operands))
    }

    /// The linear parts of a formula, before and beside and after its product.
    fn around(&self, formula: &Formula) -> Result<Around, Error> {
        let (m, zero) = (self.field.degree(), || Operator::Constant(Poly::ZERO));
        let push = |f: &mut Formula, node: &Node, x: &[&Term]| {
            f.push(node.operator.clone(), &Vec::from_iter(x.iter().map(|term| **term)))
        };
        let part = |operand: Option<usize>| {
            let part = Formula::new(&formula.inputs, |f, x| {
                let mut operands = Vec::new();
                let results = formula.run(x, |node, x| {
                    operands.extend(x.iter().filter(|_| node.is_product()).copied());
                    if node.is_product() { f.push(zero(), &[]) } else { push(f, node, x) }
                });
                operand.map_or(results, |i| vec![operands[i]])
            });
            self.linear(&part, &Port::widths(&self.clocking.inputs))
        };
        let share = Formula::new(&[m], |f, product| {
            let nothing = f.push(zero(), &[]);
            formula.run(&vec![nothing; formula.inputs.len()], |node, x| match node.operator {
                Operator::Constant(_) => nothing,
                _ if node.is_product() => product[0],
                _ => push(f, node, x),
            })
        });
        Ok(Around {
            operands: [part(Some(0))?, part(Some(1))?],
            rest: part(None)?,
            share: self.linear(&share, &[m])?,
        })
    }

    /// Only lookup tables are worth a cycle for loading.
    pub(super) fn serial_cores(&self, digit: usize) -> Result<Vec<(String, Core)>, Error> {
        let (rounds, goal) = (self.field.degree().div_ceil(digit), self.goal());
        let around = match &self.kind {
            Kind::Inverse => {
                let inverter = self.designer().inverter(&self.field, rounds, goal);
                return Ok(vec![(
                    Loading::Direct.name().to_owned(),
                    Core::Inverse(inverter.into()),
                )]);
            }
            Kind::Formula(formula) => self.around(formula)?,
            _ => Around::product(self.field.degree()),
        };
        let parts = (self.designer().serial(&self.field, rounds, goal), around);
        let loadings = [Loading::Direct, Loading::Shifted, Loading::Fetched].into_iter();
        let loadings = loadings.take(if goal.table().is_some() && rounds > 1 { 3 } else { 1 });
        Ok(loadings
            .map(|loading| {
                (loading.name().to_owned(), Core::Product(parts.clone().into(), loading))
            })
            .collect())
    }
}
