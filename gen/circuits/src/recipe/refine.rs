//! Shares the moves of the annealer among small circuits.

use rayon::prelude::*;

use super::{Designer, Goal, Variant, polished};
use crate::circuit::{Circuit, Tuning};

/// What the names of these variants start with.
pub const ANNEALED: &str = "annealed";
/// A move takes time in proportion to the gates, and above this many too few would be made.
const MOST_GATES: usize = 1000;
/// The most moves times gates of one search, at effort 1.
const WORK: usize = 5_000_000;
/// The most circuits that a search starts from.
const STARTS: usize = 2;

impl Designer {
    /// The moves for a circuit of this size. They grow with the square of the effort.
    pub(super) fn moves(self, gates: usize) -> usize {
        self.effort.pow(2) * (WORK / gates.max(1)).min(8 * gates * gates)
    }

    /// `annealed`, `annealed-shallow` and `annealed-ands`, where they beat all `variants` by their
    /// goals. The first keeps to the bound on depth, if there is one.
    pub fn annealed(self, variants: &[Variant]) -> Vec<Variant> {
        let counts =
            |goal: Goal| goal.best(variants).map(|best| best.circuit.counts).unwrap_or_default();
        let (bound, fewest) = ((self.depth > 0).then_some(self.depth), counts(Goal::Ands).and);
        let least = Some(counts(Goal::Depth).depth);
        let mut searches = vec![("", bound, usize::MAX)];
        searches.extend((bound.is_none() || bound > least).then_some((
            "-shallow",
            least,
            usize::MAX,
        )));
        searches.extend((fewest < counts(Goal::Area).and).then_some(("-ands", bound, fewest)));
        let search = |&(suffix, bound, ands): &(&str, Option<u32>, usize)| {
            let mut starts: Vec<_> = variants.iter().map(|variant| &variant.circuit).collect();
            starts.retain(|circuit| circuit.counts.and <= ands);
            starts.sort_by_key(|circuit| rank(circuit, bound));
            let first = *starts.first().filter(|first| first.counts.gates() <= MOST_GATES)?;
            // Keep the starts that are within an eighth of the best.
            starts.retain(|other| 8 * other.counts.gates() <= 9 * first.counts.gates());
            let tuning = Tuning { effort: 1, variations: self.effort.pow(2), bound };
            let starts = starts.into_iter().take(STARTS.min(self.effort));
            let starts = starts.map(|start| polished(start.clone(), tuning)).collect();
            let circuit = tournament(starts, bound, self.moves(first.counts.gates()));
            let is_better = rank(&circuit, bound) < rank(first, bound);
            is_better.then(|| Variant { name: format!("{ANNEALED}{suffix}"), circuit })
        };
        let mut found: Vec<Variant> = searches.par_iter().filter_map(search).collect();
        found.dedup_by_key(|variant| variant.circuit.counts);
        found
    }
}

/// The least is the smallest circuit that keeps to the bound, or else the least deep.
fn rank(circuit: &Circuit, bound: Option<u32>) -> (Option<u32>, [usize; 3]) {
    (bound.map(|bound| bound.max(circuit.counts.depth)), Goal::Area.key(circuit.counts))
}

/// Anneals all circuits, drops the worse half, and so on, with as many moves in each round. The
/// last moves go into making the winner less deep at no cost.
pub(super) fn tournament(mut circuits: Vec<Circuit>, bound: Option<u32>, moves: usize) -> Circuit {
    let rounds = circuits.len().next_power_of_two().ilog2() as usize + 1;
    for round in 0..rounds {
        // The last round is two runs on one circuit.
        circuits.extend((circuits.len() == 1).then(|| circuits[0].clone()));
        let each = moves / rounds / circuits.len();
        let run = |(i, circuit): (usize, &Circuit)| {
            let annealed = circuit.annealed(bound, each, (round << 32 | i) as u64);
            std::cmp::min_by_key(circuit.clone(), annealed, |circuit| rank(circuit, bound))
        };
        circuits = circuits.par_iter().enumerate().map(run).collect();
        circuits.sort_by_key(|circuit| rank(circuit, bound));
        circuits.truncate(circuits.len().div_ceil(2));
    }
    let lower = |best: &Circuit| {
        let next = best.annealed(Some(best.counts.depth.checked_sub(1)?), moves / 64, 0);
        (rank(&next, bound) < rank(best, bound)).then_some(next)
    };
    std::iter::successors(circuits.pop(), lower).last().expect("there is a circuit")
}
