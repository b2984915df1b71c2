//! A formula that cannot be one pass, as several on a block that stays in the cache. Its quotients then
//! share one inversion for each block.

use std::collections::{BTreeMap, BTreeSet};

use gfsmith_math::field::Operator;
use gfsmith_math::formula::{Cut, Stages, Sweep, Term};
use gfsmith_math::spec::Op;

use super::Plan;
use crate::emit::{LoweredFormula, Place, Stage, Staged};
use crate::program::Kernels;

/// The most nodes that are tried as one stage. Where they are too many for a pass, half of them are.
const MOST_NODES: usize = 64;
/// A formula of more nodes than this takes too long to compile twice, and goes element by element.
const MOST_STAGED: usize = 1024;
/// A block is cut down to this many elements at the least, so that its buffers fit the stack.
const LEAST_BLOCK: usize = 16;
/// Up to this many elements, stages that have no inversion to share gain nothing.
const FEW: usize = 8;

/// The stages of a formula, from the last back to the first.
struct Cutter<'a, 'p> {
    plan: &'a mut Plan<'p>,
    stages: Stages<'a>,
    name: &'a str,
    has_passes: bool,
    /// What the stages so far read.
    wanted: BTreeSet<Term>,
    /// Each stage, with the index of its formula.
    cuts: Vec<(Cut, usize)>,
}

impl Cutter<'_, '_> {
    /// Puts stages for some nodes before those that there are.
    fn cut(&mut self, nodes: &[Term]) {
        let (is_last, name) =
            (self.cuts.is_empty(), format!("{}_{}", self.name, self.cuts.len() + 1));
        let cut = self.stages.cut(name, nodes, (!is_last).then_some(&self.wanted));
        // Padding would spoil such a sum, so its terms go to a buffer first.
        if self.has_passes && !cut.sweep.sums_vanish() && !nodes.is_empty() {
            return [&[], nodes].into_iter().for_each(|nodes| self.cut(nodes));
        }
        let operations = self.plan.parts.operations.len();
        let tried = (nodes.len() <= MOST_NODES || !self.has_passes).then(|| {
            let (lowered, singles) = self.plan.lower_single(&cut.sweep);
            let loops = [self.plan.lower_loop(&cut.sweep, singles, usize::MAX), None];
            LoweredFormula { loops, ..lowered }
        });
        match tried
            .filter(|lowered| lowered.loops[0].is_some() || !self.has_passes || nodes.len() <= 1)
        {
            Some(lowered) => {
                self.wanted.extend(&cut.operands);
                self.cuts.push((cut, self.plan.parts.formulas.len()));
                self.plan.parts.formulas.push(lowered);
            }
            None => {
                self.plan.parts.operations.truncate(operations);
                let (first, second) = nodes.split_at(self.boundary(nodes));
                [second, first].into_iter().for_each(|nodes| self.cut(nodes));
            }
        }
    }

    /// Where to part some nodes: beside a root or a conjugate, which is a pass only by itself, or else
    /// in the middle.
    fn boundary(&self, nodes: &[Term]) -> usize {
        let is_map = |&term: &Term| {
            self.stages.node(term).is_some_and(|node| {
                matches!(node.operator, Operator::Sqrt | Operator::Frobenius(2..))
            })
        };
        nodes.iter().position(is_map).map_or(nodes.len() / 2, |at| at.max(1))
    }
}

/// The stages in their order, with a buffer for each value between them. Returns the buffers too.
fn placed(
    sweep: &Sweep,
    stages: &Stages,
    cuts: &[(Cut, usize)],
    scalars: &[Term],
) -> (Vec<Stage>, usize) {
    let operands = sweep.operation.meaning.terms().take(sweep.operands());
    let mut places: BTreeMap<Term, Place> =
        operands.zip(sweep.outputs()..).map(|(term, i)| (term, Place::Slice(i))).collect();
    let (mut all, mut buffers) = (Vec::new(), 0);
    for (i, (cut, formula)) in cuts.iter().enumerate().rev() {
        places.retain(|term, _| cuts[..=i].iter().any(|(later, _)| later.operands.contains(term)));
        let (mut slices, mut inverted) =
            (Vec::from_iter((0..sweep.outputs()).map(Place::Slice).filter(|_| i == 0)), Vec::new());
        for &term in cut.results.iter().filter(|_| i > 0) {
            let free = (0..)
                .find(|&buffer| places.values().all(|&place| place != Place::Buffer(buffer)))
                .unwrap_or(0);
            places.insert(term, Place::Buffer(free));
            slices.push(Place::Buffer(free));
            inverted.extend(stages.is_inverse(term).then_some(free));
            buffers = buffers.max(free + 1);
        }
        slices.extend(cut.operands.iter().map(|term| places[term]));
        let scalars =
            cut.scalars.iter().filter_map(|term| scalars.binary_search(term).ok()).collect();
        all.push(Stage { formula: *formula, slices, scalars, inverted });
    }
    (all, buffers)
}

impl Plan<'_> {
    /// A formula's stages, if they gain and their buffers fit the stack.
    pub(super) fn lower_stages(&mut self, sweep: &Sweep) -> Option<Staged> {
        let (stages, options) = (Stages::new(sweep), &self.resolved.options);
        let rounds = stages.rounds();
        let has_passes =
            matches!(self.machine.kernels(), Kernels::Lanes(_)) || self.vectors.is_some();
        let may_invert = [Op::Slices, Op::Inv].iter().all(|op| options.ops.contains(op));
        let gains = rounds.len() > 1 || has_passes || stages.has_fixed_work();
        let is_short = sweep.operation.meaning.nodes().len() <= MOST_STAGED;
        if !gains || !is_short || options.is_small || rounds.len() > 1 && !may_invert {
            return None;
        }
        let wanted = BTreeSet::new();
        let mut cutter =
            Cutter { plan: self, stages, name: &sweep.name, has_passes, wanted, cuts: Vec::new() };
        rounds.iter().rev().for_each(|nodes| cutter.cut(nodes));
        let (stages, cuts) = (Stages::new(sweep), cutter.cuts);

        let scalars = Vec::from_iter(BTreeSet::from_iter(
            cuts.iter().flat_map(|(cut, _)| cut.scalars.clone()),
        ));
        let prelude = (!scalars.is_empty()).then(|| {
            let (lowered, _) =
                self.lower_single(&stages.prelude(format!("{}_0", sweep.name), &scalars));
            self.parts.formulas.push(LoweredFormula { has_slices: false, ..lowered });
            self.parts.formulas.len() - 1
        });
        let (stages, buffers) = placed(sweep, &stages, &cuts, &scalars);
        let (room, longest) = (2 * self.resolved.target.memory.block, self.inverse_block());
        let fitting =
            (room / (buffers.max(1) * self.element_bytes()).next_power_of_two()).max(LEAST_BLOCK);
        let block = if buffers == 0 { 1 << 14 } else { fitting.min(longest) };
        let few = if rounds.len() > 1 || !has_passes { 1 } else { FEW };
        (buffers * block * self.element_bytes() <= 4 * room).then_some(Staged {
            block,
            buffers,
            few,
            prelude,
            stages,
        })
    }
}
