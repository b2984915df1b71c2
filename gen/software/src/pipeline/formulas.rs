//! A spec's formulas: read, named, and lowered.

use std::collections::{BTreeMap, BTreeSet};

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Calculator, Operator, Scope};
use gfsmith_math::formula::{Formula, Node, Operation, Role, Sweep, UserFormula};
use gfsmith_math::spec::formula::{self, MOST_PARTS, refuse};
use gfsmith_math::spec::syntax::Names;
use gfsmith_math::spec::{Error, Key, Letters};

use super::Plan;
use crate::emit::{self, Action, Single, taken_name};
use crate::program::{Pass, Versions, stored_bits};

/// The most slices of a formula whose short blocks are gathered, each in a buffer on the stack.
const MOST_GATHERED: usize = 8;

/// Reads the formulas of a field, and refuses one whose functions would have another's name. Each
/// text comes to have values in the place of the letters that a resolved spec does not have.
pub(super) fn read(
    field: &AnyField,
    mut calculator: Calculator,
    constants: &[(String, Poly)],
    texts: &mut [String],
) -> Result<Vec<UserFormula>, Error> {
    if texts.is_empty() {
        return Ok(Vec::new());
    }
    let of_constant =
        |(name, _): &(String, Poly)| [name.to_lowercase(), format!("mul_{}", name.to_lowercase())];
    let mut taken: BTreeSet<String> = constants.iter().flat_map(of_constant).collect();
    let mut plain = Scope::new(field, &Letters::default());
    for (name, value) in constants {
        [&mut plain, &mut calculator.scope].into_iter().for_each(|scope| scope.define(name, value));
    }
    let mut one = |index: usize, text: &mut String| {
        if index == MOST_PARTS {
            return Err(refuse(
                1,
                format!("this is past the limit of {MOST_PARTS} formulas"),
                "give the others to a second type",
            ));
        }
        let known = |name: &str| calculator.scope.knows(name);
        let written = formula::parse(
            text,
            Names { known: &known, characteristic: Some(field.characteristic()), own: &[] },
        )?;
        let formula = UserFormula::new(field, &mut calculator, index, text, &written)?;
        *text = written.spelt_out(text, |name| {
            let value = calculator.scope.value(name)?.ok()?;
            (plain.value(name) != Some(Ok(value.clone()))).then(|| field.to_hex(&value))
        });
        for name in formula.names() {
            let folded = name.to_lowercase();
            if let Some(owner) = taken_name(&folded)
                .or((!taken.insert(folded)).then_some("a constant or a formula of the spec"))
            {
                let help = "choose another; case does not tell names apart";
                return Err(refuse(
                    written.name.1,
                    format!("the name `{name}` is taken by {owner}"),
                    help,
                ));
            }
        }
        Ok(formula)
    };
    let placed = |(i, text): (usize, &mut String)| {
        one(i, text).map_err(|error| error.at(Key::Formulas).item(i))
    };
    texts.iter_mut().enumerate().map(placed).collect()
}

impl Plan<'_> {
    /// Without `fuses`, every node is an operation of its own, as in a loop that a user would write.
    pub(super) fn lower_formula(&mut self, formula: &UserFormula, fuses: bool) {
        let sweep = &formula.sweep;
        let singles = if fuses { self.machine.fuse(&sweep.operation) } else { Versions::NONE };
        let Some(base) = self.parts.add_versions(singles) else {
            let single = self.recipe(&sweep.operation.meaning);
            return self.parts.formulas.push(emit::LoweredFormula {
                source: formula.clone(),
                single,
                loops: [None; 2],
            });
        };
        for function in singles.all() {
            self.claim(&formula.name, function, self.on_stored(sweep.operation.meaning.clone()));
        }
        self.parts.operations.push(emit::Entry::new(&sweep.operation, base));
        // Short blocks run as one long slice, along which the scalars vary too.
        let is_gathered = formula.has_blocks()
            && formula.inputs.len() <= MOST_GATHERED
            && stored_bits(sweep.operation.length) <= 128;
        let spread = Sweep { name: format!("spread_{}", sweep.name), scalars: 0, ..sweep.clone() };
        let single = Single::Fused(self.parts.operations.len() - 1);
        let loops = [(Some(sweep), usize::MAX), (is_gathered.then_some(&spread), 0)].map(
            |(sweep, most_few)| {
                let sweep = sweep.filter(|sweep| sweep.sums_vanish())?.with_constant_factors();
                let passes = self.lower_passes(&sweep, singles);
                let passes = passes.map(|pass| Pass { few: pass.few.min(most_few), ..pass });
                (!passes.is_empty()).then(|| {
                    self.parts.loops.push(emit::SliceLoop::new(&sweep, None, passes));
                    self.parts.loops.len() - 1
                })
            },
        );
        self.parts.formulas.push(emit::LoweredFormula { source: formula.clone(), single, loops });
    }

    /// The index of the operation that computes one node.
    fn part(&mut self, node: &Node) -> usize {
        let m = self.resolved.field.degree();
        let meaning = match node.is_square() {
            true => Formula::square(m),
            false => Formula::of(node.operator.clone(), &vec![m; node.operands.len()]),
        };
        let result = match &node.operator {
            Operator::Mul => ["a * b", "a * a"][usize::from(node.is_square())].to_owned(),
            Operator::Frobenius(k) => format!("a^({}^{k})", self.resolved.field.characteristic()),
            Operator::Inverse => "1 / a, and 0 for 0".to_owned(),
            Operator::Times(factor) => format!("a times {}", self.resolved.field.to_hex(factor)),
            _ => "the square root of a".to_owned(),
        };
        let operations = &self.parts.operations;
        operations
            .iter()
            .position(|known| known.role == Role::Step && known.result == result)
            .unwrap_or_else(|| {
                let index = self.parts.operations.len();
                let operation = self.lower(&Operation::new(
                    &format!("formula_step{index}"),
                    &result,
                    Role::Step,
                    meaning,
                ));
                self.parts.operations.push(operation);
                index
            })
    }

    /// A formula as steps on whole elements. Each is checked by itself, and a place is used again
    /// once its value has been read for the last time.
    fn recipe(&mut self, formula: &Formula) -> Single {
        let inputs = formula.inputs.len();
        let mut readers = [vec![usize::MAX; inputs], formula.readers()].concat();
        let (mut places, mut free, mut count) =
            (BTreeMap::from_iter((0..inputs).map(|i| (i, i))), Vec::new(), inputs);
        let mut steps = Vec::new();
        for (node, index) in formula.nodes().iter().zip(inputs..) {
            let mut reads: Vec<usize> =
                node.operands.iter().map(|term| places[&term.index()]).collect();
            for (term, &place) in node.operands.iter().zip(&reads) {
                readers[term.index()] -= 1;
                free.extend((readers[term.index()] == 0).then_some(place));
            }
            reads.truncate(if node.is_square() { 1 } else { 2 });
            let action = match &node.operator {
                Operator::Add => Action::Add,
                Operator::Sub => Action::Sub,
                Operator::Constant(value) => Action::Constant(self.stored(value)),
                _ => Action::Run(self.part(node)),
            };
            let place = free.pop().unwrap_or(count);
            count = count.max(place + 1);
            places.insert(index, place);
            steps.push(emit::Assignment { place, action, reads });
        }
        Single::Steps {
            places: count,
            steps,
            results: formula.results().iter().map(|term| places[&term.index()]).collect(),
        }
    }
}
