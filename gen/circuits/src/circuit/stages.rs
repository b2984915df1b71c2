//! Cuts a circuit into the stages of a pipeline, of equal depth to within one gate.

use super::{Bit, Circuit, Counts, Gate, Gates, depths};

pub struct Stages {
    pub count: u32,
    /// For each node, the stage that computes it, from 0.
    stage_of: Vec<u32>,
    /// For each node, the last stage that reads it; `count` for an output.
    last_read: Vec<u32>,
}

impl Stages {
    /// Each gate is as early as it can be or as late, whichever takes fewer registers.
    pub fn new(circuit: &Circuit, count: u32) -> Self {
        let depth = circuit.counts.depth.max(1);
        let mut latest = vec![depth; circuit.nodes.len()];
        for (bit, gate) in circuit.gates().rev() {
            let before = latest[bit.index()] - 1;
            gate.reads().for_each(|read| latest[read.index()] = latest[read.index()].min(before));
        }
        latest[..circuit.first_gate()].fill(0);
        let cut = |levels: Vec<u32>| {
            let stage = |level: u32| (level * count).saturating_sub(1) / depth;
            let stage_of: Vec<u32> = levels.into_iter().map(stage).collect();
            let mut last_read = stage_of.clone();
            for (bit, gate) in circuit.gates() {
                for read in gate.reads().map(Bit::index) {
                    last_read[read] = last_read[read].max(stage_of[bit.index()]);
                }
            }
            circuit.outputs.iter().for_each(|output| last_read[output.index()] = count);
            last_read[Bit::ZERO.index()] = 0;
            Self { count, stage_of, last_read }
        };
        std::cmp::min_by_key(cut(depths(&circuit.nodes)), cut(latest), Self::registers)
    }

    /// The flip-flops that hold data.
    fn registers(&self) -> usize {
        self.last_read.iter().zip(&self.stage_of).map(|(last, first)| (last - first) as usize).sum()
    }

    pub fn stage_of(&self, bit: Bit) -> u32 {
        self.stage_of[bit.index()]
    }

    /// The logic between the registers: each stored value is an output, and an input of later stages.
    pub fn logic(&self, circuit: &Circuit) -> Circuit {
        Gates::wired(&[circuit.nodes.len()], |b, x| {
            let (mut names, mut outputs) =
                ([&[Bit::ZERO], &x[0][1..circuit.first_gate()]].concat(), Vec::new());
            for (bit, gate) in circuit.gates() {
                let stage = self.stage_of(bit);
                let name = |read: Bit| {
                    if self.stage_of(read) == stage {
                        names[read.index()]
                    } else {
                        x[0][read.index()]
                    }
                };
                names.push(b.intern(gate.renamed(name)));
                outputs.extend((self.last_read[bit.index()] > stage).then_some(names[bit.index()]));
            }
            outputs
        })
    }

    /// The values that are stored at the end of a stage.
    pub fn stored(&self, stage: u32) -> impl Iterator<Item = Bit> {
        let is_stored = move |&i: &usize| self.stage_of[i] <= stage && stage < self.last_read[i];
        (0..self.stage_of.len()).filter(is_stored).map(|i| Bit(i as u32))
    }

    /// The counts of the data. The depth is that of the deepest stage.
    pub fn counts(&self, circuit: &Circuit) -> Counts {
        let mut depths = vec![0; circuit.nodes.len()];
        for (bit, gate) in circuit.gates() {
            let within =
                Gate::reads(gate).filter(|&read| self.stage_of(read) == self.stage_of(bit));
            depths[bit.index()] = 1 + within.map(|read| depths[read.index()]).max().unwrap_or(0);
        }
        let depth = depths.into_iter().max().unwrap_or(0);
        Counts { depth, flip_flops: self.registers(), ..circuit.counts }
    }
}
