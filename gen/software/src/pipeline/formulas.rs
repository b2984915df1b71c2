//! A spec's formulas: read, named, and lowered.

use std::collections::{BTreeMap, BTreeSet};

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Calculator, Operator, Scope};
use gfsmith_math::formula::{Formula, Node, Operation, Role, Sweep, UserFormula};
use gfsmith_math::spec::formula::{self, MOST_PARTS, refuse};
use gfsmith_math::spec::syntax::Names;
use gfsmith_math::spec::{Error, Key, Letters, Options};

use super::Plan;
use crate::emit::{self, Action, LoweredFormula, Single, is_packed_name, taken_name};
use crate::program::{Class, FunctionId, Pass, Versions};

/// The most slices of a formula whose short blocks are gathered, each in a buffer on the stack.
const MOST_GATHERED: usize = 8;
/// The most constant factors of a formula with arrays that each get a function of their own.
const MOST_FACTORS: usize = 64;
/// A run of this many bytes is always worth the preparing of its scalars.
const LONG_RUN: usize = 512;

/// Reads the formulas of a field, and refuses one whose functions would have another's name. Each
/// text comes to have values in the place of the letters that a resolved spec does not have.
pub(super) fn read(
    field: &AnyField,
    mut calculator: Calculator,
    constants: &[(String, Poly)],
    options: &mut Options,
) -> Result<Vec<UserFormula>, Error> {
    let (is_packed, texts) = (options.is_packed, &mut options.formulas);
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
                .or((is_packed && is_packed_name(&folded)).then_some("the packed type"))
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
    /// Lowers a formula on single elements, and returns it with the versions of its function if it is
    /// one. Unless the plan `fuses`, every node is an operation of its own, as in a user's loop.
    pub(super) fn lower_single(&mut self, sweep: &Sweep) -> (LoweredFormula, Versions<FunctionId>) {
        let ends = sweep.sums.len().max(sweep.operation.meaning.inputs.len());
        let singles = if self.fuses && ends <= MOST_PARTS {
            self.machine.fuse(&sweep.operation)
        } else {
            Versions::NONE
        };
        for function in singles.all() {
            self.claim(&sweep.name, function, self.on_stored(sweep.operation.meaning.clone()));
        }
        let single = match self.parts.add_versions(singles) {
            None => self.recipe(&sweep.operation.meaning),
            Some(base) => {
                self.parts.operations.push(emit::Entry::new(&sweep.operation, base));
                Single::Fused(self.parts.operations.len() - 1)
            }
        };
        let (sweep, source, staged) = (sweep.clone(), None, None);
        (
            LoweredFormula {
                sweep,
                source,
                single: Some(single),
                has_slices: true,
                loops: [None; 2],
                gathered: 0,
                staged,
            },
            singles,
        )
    }

    /// The index of a new loop that has passes, if a formula can have such. They take any slice of more
    /// than `most_few` elements.
    pub(super) fn lower_loop(
        &mut self,
        sweep: &Sweep,
        singles: Versions<FunctionId>,
        most_few: usize,
    ) -> Option<usize> {
        if self.resolved.field.binary().is_none() {
            return self.lower_on_vectors(sweep, most_few);
        }
        let sweep = sweep.sums_vanish().then(|| sweep.with_constant_factors())?;
        let passes = self.lower_passes(&sweep, singles);
        let passes = passes.map(|pass| Pass { few: pass.few.min(most_few), ..pass });
        (!passes.is_empty()).then(|| {
            self.parts.loops.push(emit::SliceLoop::new(&sweep, None, passes));
            self.parts.loops.len() - 1
        })
    }

    pub(super) fn lower_formula(&mut self, formula: &UserFormula) {
        let nodes = formula.sweep.operation.meaning.nodes().iter();
        let factors = nodes.filter_map(|node| {
            if let Operator::Times(factor) = &node.operator { Some(factor) } else { None }
        });
        let has_many = !formula.has_slices() && BTreeSet::from_iter(factors).len() > MOST_FACTORS;
        let sweep =
            &if has_many { formula.sweep.with_constant_factors() } else { formula.sweep.clone() };
        let (mut lowered, singles) = self.lower_single(sweep);
        lowered.has_slices = formula.has_slices();
        if self.fuses && lowered.has_slices {
            // Short blocks run as one long slice, along which the scalars vary too.
            let is_gathered = formula.has_blocks()
                && formula.inputs.len() <= MOST_GATHERED
                && self.element_bytes() <= 16;
            let spread =
                Sweep { name: format!("spread_{}", sweep.name), scalars: 0, ..sweep.clone() };
            lowered.loops[0] = self.lower_loop(sweep, singles, usize::MAX);
            lowered.loops[1] = is_gathered.then(|| self.lower_loop(&spread, singles, 0)).flatten();
            lowered.gathered = self.longest_gathered(lowered.loops).unwrap_or(0);
            lowered.staged = (!self.runs_everywhere(lowered.loops[0]))
                .then(|| self.lower_stages(sweep))
                .flatten();
        }
        self.parts.formulas.push(LoweredFormula { source: Some(formula.clone()), ..lowered });
    }

    /// The longest runs that are quicker by the second loop, on gathered copies, than by a call of the first for each.
    fn longest_gathered(&self, [own, spread]: [Option<usize>; 2]) -> Option<usize> {
        let (module, size, target) =
            (self.module().with_passes(), self.element_bytes(), self.resolved.target);
        let (most, time) = ((LONG_RUN - 1) / size, |function| {
            module.kernels.cost(function).time_on(target) as usize
        });
        let pass = |index: Option<usize>| module.loops[index?].passes.own(Class::Base);
        let (Some(own), Some(spread)) = (pass(own), pass(spread)) else {
            return spread.and(Some(most));
        };
        let each = |pass: Pass| time(pass.step) / pass.group;
        let start = target.issue.pass as usize + own.prepare.map_or(0, time);
        Some(
            (start / (each(spread).saturating_sub(each(own)) + size))
                .max(2 * own.group - 1)
                .min(most),
        )
    }

    /// Whether there is a loop, and it has a pass for every CPU that has vectors.
    pub(super) fn runs_everywhere(&self, index: Option<usize>) -> bool {
        let parts = self.parts.vectors.as_ref().map_or(&self.parts, |vectors| &vectors.1);
        index.is_some_and(|index| parts.loops[index].passes.own(Class::Base).is_some())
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
            Operator::TraceTo(_) => "the trace of a".to_owned(),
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
                Operator::IfZero => Action::IfZero,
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
