//! Lookup tables: how many a circuit takes, and trees of XORs that are shaped to fill them.
//!
//! The count is that of a mapping by priority cuts (Mishchenko, Cho, Chatterjee and Brayton), which is
//! how synthesis tools work: first the fewest levels, and then the fewest tables at that depth.

use super::{Bit, Circuit, Gate, Gates};

/// The most inputs of a table.
const WIDEST: usize = 6;
/// Above this many nodes, fewer cuts are kept for each.
const LARGE: usize = 1 << 17;
const PASSES: usize = 3;

/// The inputs of a table that could compute a node.
#[derive(Clone, Copy, Default)]
struct Cut {
    /// In order, and then zeros.
    leaves: [u32; WIDEST],
    size: usize,
    level: u32,
    /// The tables that it takes, where each that is shared counts in part.
    flow: f32,
}

impl Cut {
    fn of(bit: Bit) -> Self {
        Self {
            leaves: [bit.0, 0, 0, 0, 0, 0],
            size: usize::from(bit != Bit::ZERO),
            ..Self::default()
        }
    }

    fn leaves(&self) -> impl Iterator<Item = usize> {
        self.leaves[..self.size].iter().map(|&leaf| leaf as usize)
    }

    fn joined(&self, other: &Self, width: usize) -> Option<Self> {
        let (mut cut, mut i, mut j) = (Self::default(), 0, 0);
        while i < self.size || j < other.size {
            let next =
                |cut: &Self, at: usize| if at < cut.size { cut.leaves[at] } else { u32::MAX };
            let (a, b) = (next(self, i), next(other, j));
            *cut.leaves[..width].get_mut(cut.size)? = a.min(b);
            (cut.size, i, j) = (cut.size + 1, i + usize::from(a <= b), j + usize::from(b <= a));
        }
        Some(cut)
    }
}

/// A mapping, which each pass improves.
struct Mapping<'a> {
    circuit: &'a Circuit,
    width: usize,
    best: Vec<Cut>,
    /// How many tables are expected to read each node, and the level by which it is needed.
    sharers: Vec<f32>,
    deadlines: Vec<u32>,
}

impl Mapping<'_> {
    fn weighed(&self, cut: Cut) -> Cut {
        let level = 1 + cut.leaves().map(|leaf| self.best[leaf].level).max().unwrap_or(0);
        let shares = cut.leaves().map(|leaf| self.best[leaf].flow / self.sharers[leaf].max(1.0));
        Cut { level, flow: 1.0 + shares.sum::<f32>(), ..cut }
    }

    fn choose(&mut self, mut unread: Vec<u32>, is_first: bool) {
        let most = if self.best.len() > LARGE { 4 } else { 8 };
        let mut kept: Vec<Vec<Cut>> = vec![Vec::new(); self.best.len()];
        for (bit, gate) in self.circuit.gates() {
            let mut cuts = vec![Cut::default()];
            for read in gate.reads() {
                let own = [Cut::of(read)];
                let others = || own.iter().chain(&kept[read.index()]);
                cuts = cuts
                    .iter()
                    .flat_map(|cut| others().filter_map(|other| cut.joined(other, self.width)))
                    .collect();
                unread[read.index()] -= 1;
                if unread[read.index()] == 0 {
                    kept[read.index()] = Vec::new();
                }
            }
            cuts.extend((!is_first).then_some(self.best[bit.index()]));
            cuts.iter_mut().for_each(|cut| *cut = self.weighed(*cut));
            let deadline = if is_first { 0 } else { self.deadlines[bit.index()] };
            cuts.sort_unstable_by_key(|cut| {
                (cut.level.max(deadline), cut.flow.to_bits(), cut.size, cut.leaves)
            });
            cuts.dedup_by_key(|cut| cut.leaves);
            cuts.truncate(most);
            (self.best[bit.index()], kept[bit.index()]) = (cuts[0], cuts);
        }
    }

    /// The tables that the outputs need.
    fn cover(&mut self) -> Vec<Bit> {
        let (outputs, mut readers) = (&self.circuit.outputs, vec![0u32; self.best.len()]);
        let depth = outputs.iter().map(|output| self.best[output.index()].level).max().unwrap_or(0);
        self.deadlines.fill(u32::MAX);
        for output in outputs {
            (readers[output.index()], self.deadlines[output.index()]) =
                (readers[output.index()] + 1, depth);
        }
        let mut tables = Vec::new();
        for node in self.circuit.gates().rev().map(|(bit, _)| bit.index()) {
            let is_used = readers[node] > 0;
            for leaf in self.best[node].leaves().filter(|_| is_used) {
                readers[leaf] += 1;
                self.deadlines[leaf] =
                    self.deadlines[leaf].min(self.deadlines[node].saturating_sub(1));
            }
            tables.extend((is_used && self.best[node].size > 0).then_some(Bit(node as u32)));
        }
        self.sharers
            .iter_mut()
            .zip(readers)
            .for_each(|(expected, found)| *expected = (*expected + 2.0 * found as f32) / 3.0);
        tables
    }
}

/// A term of a sum: the levels of tables before it, the inputs that it takes in the next, and its bit.
type Item = (u32, usize, Bit);

/// Adds up some terms in tables that are as full as can be, the earliest terms first.
fn packed(b: &mut Gates, mut items: Vec<Item>, width: usize) -> (u32, Bit) {
    loop {
        // The last come out first: the earliest, and among those the widest.
        items.sort_by_key(|&(level, inputs, _)| (std::cmp::Reverse(level), inputs));
        let (mut table, mut room) = (Vec::new(), width);
        while let Some(i) = items.iter().rposition(|item| item.1 <= room) {
            room -= items[i].1;
            table.push(items.remove(i));
        }
        let level = 1 + table.iter().map(|item| item.0).max().unwrap_or(0);
        let sum = b.sum(table.into_iter().map(|item| item.2).collect());
        if items.is_empty() {
            return (level, sum);
        }
        items.push((level, 1, sum));
    }
}

impl Circuit {
    /// Whether it has ANDs, and each reads only inputs. Only then does synthesis keep to the tables
    /// that it is shown. If a sum comes before an AND, it works that in to save a level.
    pub fn is_flat(&self) -> bool {
        let mut ands = self.gates().filter(|(_, gate)| matches!(gate, Gate::And(..))).peekable();
        ands.peek().is_some()
            && ands.all(|(_, gate)| gate.reads().all(|read| read.index() < self.first_gate()))
    }

    /// How many lookup tables of `width` inputs it should take. Unless synthesis `is_shown` them, it
    /// rewrites the trees first, and Yosys then needs about a twelfth more.
    pub fn luts(&self, width: usize, is_shown: bool) -> usize {
        let tables = self.tables(width).len();
        if is_shown { tables } else { tables + tables / 12 }
    }

    /// The outputs of tables that synthesis should be shown: in a flat circuit, those inside its trees.
    pub fn kept(&self, width: usize) -> Vec<Bit> {
        let (reads, mut tables) =
            (self.reads(), if self.is_flat() { self.tables(width) } else { Vec::new() });
        tables.retain(|table| reads[table.index()] == 1);
        tables
    }

    /// The node that each table computes.
    fn tables(&self, width: usize) -> Vec<Bit> {
        let (count, mut readers) = (self.nodes.len(), vec![0; self.nodes.len()]);
        self.nodes.iter().flat_map(|gate| gate.reads()).for_each(|read| readers[read.index()] += 1);
        let mut sharers: Vec<f32> = readers.iter().map(|&count| count as f32).collect();
        self.outputs.iter().for_each(|output| sharers[output.index()] += 1.0);
        let mut mapping = Mapping {
            circuit: self,
            width,
            best: vec![Cut::default(); count],
            sharers,
            deadlines: vec![0; count],
        };
        let pass = |pass: usize| {
            mapping.choose(readers.clone(), pass == 0);
            mapping.cover()
        };
        (0..PASSES).map(pass).min_by_key(Vec::len).unwrap_or_default()
    }

    /// This circuit with each tree of XORs cut into tables of `width` inputs. An AND that only its
    /// tree reads goes into a table whole.
    pub fn packed(&self, width: usize) -> Self {
        let (reads, mut levels) = (self.reads(), vec![0; self.first_gate()]);
        self.with_trees(|b, root, leaves| {
            for gate in &self.nodes[levels.len()..=root.index()] {
                let before = gate.reads().map(|read| levels[read.index()]).max().unwrap_or(0);
                levels.push(before + 1);
            }
            let item = |&(old, new): &(Bit, Bit)| match self.nodes[old.index()] {
                Gate::And(..) if reads[old.index()] == 1 => (levels[old.index()] - 1, 2, new),
                _ => (levels[old.index()], 1, new),
            };
            let (level, sum) = packed(b, leaves.iter().map(item).collect(), width);
            levels[root.index()] = level;
            sum
        })
    }
}
