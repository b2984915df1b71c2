//! The machine for odd p.

use gfsmith_math::algebra::dense::{Matrix, Scalars};
use gfsmith_math::field::odd::Field;
use gfsmith_math::field::{AnyField, Map, Operator};
use gfsmith_math::formula::{Node, Operation};
use gfsmith_math::spec::Options;

use super::inverse::{MOST_ENTRIES, inverse};
use super::{Arithmetic, Strategy, frobenius};
use crate::program::residues::{Body, Builder, Program};
use crate::program::{FunctionId, Kernels, Signature};
use crate::strategy::Machine;
use crate::strategy::kind::Declined;
use crate::target::Target;

pub struct Residues {
    field: Field,
    program: Program,
    arithmetic: Arithmetic,
    /// The field in a polynomial basis, for long chains of products, and the arithmetic there.
    quick: Option<(Field, Arithmetic)>,
}

/// `None` has the cost model choose.
fn build(
    field: &Field,
    strategy: Option<Strategy>,
    target: &'static Target,
) -> Result<Residues, Declined> {
    let mut program = Program::new(field.prime(), target);
    let arithmetic = match strategy {
        Some(strategy) => strategy.build(&mut program, field)?,
        None => Strategy::auto(&mut program, field),
    };
    Ok(Residues { field: field.clone(), program, arithmetic, quick: None })
}

pub fn pick(
    field: &Field,
    options: &Options,
    target: &'static Target,
) -> Result<Residues, Option<Declined>> {
    let named = |name: &String| {
        Strategy::candidates(field).into_iter().find(|s| s.name() == name).ok_or(None)
    };
    // Loops are the shortest code, but for the few products of a tiny field.
    let has_loops = options.is_small
        && field.degree() > 2
        && Strategy::candidates(field).contains(&Strategy::Loop);
    let strategy = options.strategy.as_ref().map(named).transpose()?;
    build(field, strategy.or(has_loops.then_some(Strategy::Loop)), target).map_err(Some)
}

pub fn all(field: &Field, target: &'static Target) -> Vec<Box<dyn Machine>> {
    let machines =
        Strategy::candidates(field).into_iter().flat_map(|s| build(field, Some(s), target));
    machines.map(|machine| Box::new(machine) as _).collect()
}

impl Residues {
    /// The call that computes one node, and its rounds.
    fn primitive(&mut self, node: &Node, operation: &Operation) -> (FunctionId, usize) {
        let Self { field, program, arithmetic, .. } = self;
        let (k, m) = (field.prime(), field.degree());
        let mut sum = |name: &str, doc: &str, sign: u32| {
            let code = Builder::build(program, &[m, m], |b, x| {
                (0..m).map(|i| b.sum(vec![(x[0][i], 1), (x[1][i], sign)])).collect()
            });
            program.add(Signature::new(name, doc, &[m, m], m), Body::Code(code))
        };
        let function = match &node.operator {
            Operator::Add => sum("plus", "Returns a + b.", 1),
            Operator::Sub => sum("minus", "Returns a - b.", k.0 - 1),
            &Operator::Frobenius(k) => {
                let once = frobenius(program, field, arithmetic);
                if k == 1 || m * m > MOST_ENTRIES {
                    return (once, k);
                }
                let Map::Residues(map) = AnyField::Odd(field.clone()).frobenius_map(k) else {
                    unreachable!("p is odd")
                };
                program.map(&format!("to_the_p_{k}_times"), &format!("Returns a^(p^{k})."), &map)
            }
            Operator::Map(map) => {
                let Map::Residues(map) = &**map else { unreachable!("p is odd") };
                program.map(&format!("{}{m}", operation.stem), &operation.doc(), map)
            }
            Operator::Mul if node.is_square() => arithmetic.square,
            Operator::Mul => arithmetic.mul,
            Operator::Inverse => inverse(program, field, arithmetic),
            Operator::Trace => {
                let traces = Matrix::from_rows(&k, vec![field.traces()]);
                program.map("sum_conjugates", "Returns the trace of a.", &traces)
            }
            Operator::TraceTo(_) => {
                let columns: Vec<_> =
                    field.traces().into_iter().map(|trace| field.integer(trace)).collect();
                program.map(
                    "trace_element",
                    "Returns the trace of a.",
                    &Matrix::from_columns(&k, &columns),
                )
            }
            Operator::Times(value) => program.map(
                &format!("times_{}", operation.stem),
                &operation.doc(),
                &field.times(&value.digits(m)),
            ),
            other => unreachable!("no operation of an odd field has {other:?}"),
        };
        (function, 1)
    }
}

impl Machine for Residues {
    fn strategy(&self) -> String {
        self.arithmetic.strategy.name().to_owned()
    }

    fn kernels(&self) -> Kernels<'_> {
        Kernels::Residues(&self.program)
    }

    fn quick_basis(&mut self) -> Option<[Map; 2]> {
        let has_maps = self.arithmetic.strategy == Strategy::BasisChange;
        let maps = self
            .field
            .flat_maps()
            .filter(|_| has_maps || self.field.degree().pow(2) <= MOST_ENTRIES)?;
        let flat = Field::polynomial(self.field.flat().clone());
        self.quick = Some((flat.clone(), Strategy::auto(&mut self.program, &flat)));
        Some(maps.clone().map(Map::Residues))
    }

    fn lower_quickly(&mut self, operation: &Operation) -> FunctionId {
        let (field, arithmetic) = self.quick.clone().expect("there is a quick basis");
        let own = (
            std::mem::replace(&mut self.field, field),
            std::mem::replace(&mut self.arithmetic, arithmetic),
        );
        let function = self.lower(operation);
        (self.field, self.arithmetic) = own;
        function
    }

    fn finish(&mut self, roots: &[FunctionId], taken: &[String]) {
        self.program.finish(roots, taken);
    }

    fn lower(&mut self, operation: &Operation) -> FunctionId {
        let (meaning, m) = (&operation.meaning, self.field.degree());
        let calls: Vec<_> =
            meaning.nodes().iter().map(|node| Some(self.primitive(node, operation))).collect();
        if let ([Some((function, 1))], true) = (&calls[..], meaning.is_one_node()) {
            return *function;
        }
        let signature =
            Signature::new(format!("{}{m}", operation.stem), operation.doc(), &meaning.inputs, m);
        self.program.compose(signature, meaning, &calls)
    }
}
