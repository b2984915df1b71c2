//! Simulated annealing on a whole circuit, with what each node computes as its identity.
//!
//! Three nodes that add up to zero are a triangle. A move takes a node v, a triangle (v, p, q) and
//! perhaps another, (p, r, s), and computes v as p + q or as r + (s + q). Most moves keep the count
//! of gates, a few are allowed to raise it, and a node that loses its last reader goes.

use gfsmith_math::algebra::Random;

use super::{Bit, Circuit, Gate, Gates};

/// With this many input bits or fewer, a node's value is its whole truth table. With more, each
/// input and each AND has a random value of its own, so only XORs can move.
const MOST_EXACT: usize = 9;
/// The index of values has two to the power of this many entries.
const INDEX_BITS: u32 = 14;
/// The moves between two renewals of the index, whose entries can push each other out.
const EPOCH: usize = 256;
/// Of 65,536 moves, how many may add a gate when a run starts. The share falls to none.
const HEAT: usize = 500;

type Value = [u64; 1 << MOST_EXACT >> 6];

#[derive(Clone, Copy, Default, PartialEq)]
struct Node {
    is_and: bool,
    reads: [usize; 2],
}

/// A circuit in slots that are in no order. Zero and the inputs come first.
struct Walk<'a> {
    start: &'a Circuit,
    first_gate: usize,
    nodes: Vec<Node>,
    values: Vec<Value>,
    /// The first word of each value, and zero for a free slot.
    keys: Vec<u64>,
    index: Vec<u16>,
    readers: Vec<u32>,
    /// Without a bound, these are only known to grow along each path.
    depths: Vec<u32>,
    free: Vec<usize>,
    /// The slots that the move at hand has taken or freed.
    touched: Vec<usize>,
    /// For each slot, the last search that has been there.
    visits: Vec<usize>,
    searches: usize,
    /// The XORs and the ANDs.
    counts: [usize; 2],
    bound: Option<u32>,
    lateness: usize,
    random: Random,
}

impl Circuit {
    /// The best circuit that a seeded run of this many moves meets: first the one whose outputs are
    /// least past `bound`, and then the smallest. It has no more ANDs than this, which has no NOT.
    pub fn annealed(&self, bound: Option<u32>, moves: usize, seed: u64) -> Self {
        let (mut walk, epochs) = (Walk::new(self, bound, seed), moves.div_ceil(EPOCH));
        let (mut least, mut best) = ((walk.lateness, walk.gates()), walk.nodes.clone());
        for epoch in 0..epochs {
            (1..walk.nodes.len()).for_each(|slot| walk.enter(slot));
            let heat = HEAT * (epochs - epoch) / epochs;
            for _ in 0..EPOCH {
                let is_hot = walk.below(1 << 16) < heat;
                walk.step(usize::from(is_hot));
                if (walk.lateness, walk.gates()) < least {
                    (least, best) = ((walk.lateness, walk.gates()), walk.nodes.clone());
                }
            }
        }
        fn build(b: &mut Gates, nodes: &[Node], names: &mut [Option<Bit>], slot: usize) -> Bit {
            let name = names[slot].unwrap_or_else(|| {
                let [x, y] = nodes[slot].reads.map(|read| build(b, nodes, names, read));
                if nodes[slot].is_and { b.and(x, y) } else { b.xor(x, y) }
            });
            *names[slot].insert(name)
        }
        let mut names: Vec<_> = (0..self.first_gate() as u32).map(|i| Some(Bit(i))).collect();
        names.resize(best.len(), None);
        Gates::wired(&self.operands, |b, _| {
            self.outputs.iter().map(|output| build(b, &best, &mut names, output.index())).collect()
        })
    }
}

fn combined(is_and: bool, x: &Value, y: &Value) -> Value {
    std::array::from_fn(|i| if is_and { x[i] & y[i] } else { x[i] ^ y[i] })
}

impl<'a> Walk<'a> {
    fn new(start: &'a Circuit, bound: Option<u32>, seed: u64) -> Self {
        let (first_gate, mut random) = (start.first_gate(), Random::new(seed));
        // In a random order, the first 64 rows of a table tell most functions apart.
        let mut rows: Vec<usize> = (0..1 << MOST_EXACT).collect();
        rows.sort_by_cached_key(|_| random.word());
        let is_exact = first_gate <= 1 + MOST_EXACT;
        let (mut nodes, mut values) = (Vec::new(), Vec::<Value>::new());
        for (i, gate) in start.nodes.iter().enumerate() {
            let node = match *gate {
                Gate::Xor(x, y) => Node { is_and: false, reads: [x.index(), y.index()] },
                Gate::And(x, y) => Node { is_and: true, reads: [x.index(), y.index()] },
                Gate::Zero | Gate::Input { .. } => Node::default(),
                Gate::Not(_) | Gate::Xnor(..) => unreachable!("constants are put in afterwards"),
            };
            let column =
                |rows: &[usize]| rows.iter().fold(0, |w, row| 2 * w + (row >> (i - 1) & 1));
            values.push(match i {
                0 => Value::default(),
                _ if !is_exact && (i < first_gate || node.is_and) => {
                    std::array::from_fn(|_| random.word())
                }
                _ if i < first_gate => {
                    std::array::from_fn(|w| column(&rows[64 * w..][..64]) as u64)
                }
                _ => combined(node.is_and, &values[node.reads[0]], &values[node.reads[1]]),
            });
            nodes.push(node);
        }
        let slots = nodes.len() + nodes.len() / 8 + 8;
        let free = (nodes.len()..slots).collect();
        nodes.resize(slots, Node::default());
        values.resize(slots, Value::default());
        let mut walk = Self {
            start,
            first_gate,
            nodes,
            keys: values.iter().map(|value| value[0]).collect(),
            values,
            index: vec![0; 1 << INDEX_BITS],
            readers: vec![0; slots],
            depths: vec![0; slots],
            free,
            touched: Vec::new(),
            visits: vec![0; slots],
            searches: 0,
            counts: [0; 2],
            bound,
            lateness: 0,
            random,
        };
        start.outputs.iter().for_each(|output| walk.hold(output.index()));
        walk.lateness = walk.measure();
        walk
    }

    fn gates(&self) -> usize {
        self.counts[0] + self.counts[1]
    }

    fn below(&mut self, count: usize) -> usize {
        (((self.random.word() >> 32) * count as u64) >> 32) as usize
    }

    fn place(key: u64) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - INDEX_BITS)) as usize
    }

    fn enter(&mut self, slot: usize) {
        self.index[Self::place(self.keys[slot])] = slot as u16;
    }

    /// The node whose value is `value()`, which starts with `key`.
    fn find(&self, key: u64, value: impl Fn() -> Value) -> Option<usize> {
        let slot = usize::from(self.index[Self::place(key)]);
        (self.keys[slot] == key && key != 0 && self.values[slot] == value()).then_some(slot)
    }

    /// The first answer for a node, from a random slot on.
    fn scan<T>(&mut self, f: impl Fn(&Self, usize, u64) -> Option<T>) -> Option<T> {
        let from = self.below(self.keys.len());
        let (early, late) = self.keys.split_at(from);
        let ask = |(slot, &key): (usize, &u64)| if key == 0 { None } else { f(self, slot, key) };
        (from..).zip(late).find_map(ask).or_else(|| early.iter().enumerate().find_map(ask))
    }

    /// Two nodes, neither of them `other`, whose sum is `v`.
    fn triangle(&mut self, v: usize, other: usize) -> Option<[usize; 2]> {
        let wanted = self.keys[v];
        self.scan(|walk, p, key| {
            let q =
                walk.find(key ^ wanted, || combined(false, &walk.values[p], &walk.values[v]))?;
            (p != other && q != other).then_some([p, q])
        })
    }

    fn hold(&mut self, slot: usize) {
        self.readers[slot] += 1;
        if self.readers[slot] == 1 && slot >= self.first_gate {
            self.counts[usize::from(self.nodes[slot].is_and)] += 1;
            self.nodes[slot].reads.into_iter().for_each(|read| self.hold(read));
        }
    }

    fn release(&mut self, slot: usize) {
        self.readers[slot] -= 1;
        if self.readers[slot] == 0 && slot >= self.first_gate {
            self.counts[usize::from(self.nodes[slot].is_and)] -= 1;
            self.touched.push(slot);
            self.nodes[slot].reads.into_iter().for_each(|read| self.release(read));
        }
    }

    /// Gives `v` a new gate, and returns its old one.
    fn replace(&mut self, v: usize, node: Node) -> Node {
        let old = std::mem::replace(&mut self.nodes[v], node);
        self.counts[usize::from(node.is_and)] += 1;
        self.counts[usize::from(old.is_and)] -= 1;
        node.reads.into_iter().for_each(|read| self.hold(read));
        old.reads.into_iter().for_each(|read| self.release(read));
        old
    }

    fn is_first_visit(&mut self, slot: usize) -> bool {
        std::mem::replace(&mut self.visits[slot], self.searches) != self.searches
    }

    fn depends(&mut self, slot: usize, on: usize) -> bool {
        slot == on
            || self.depths[slot] > self.depths[on]
                && self.is_first_visit(slot)
                && self.nodes[slot].reads.into_iter().any(|read| self.depends(read, on))
    }

    fn depth_after(&self, node: Node) -> u32 {
        1 + self.depths[node.reads[0]].max(self.depths[node.reads[1]])
    }

    fn settle_depth(&mut self, slot: usize) {
        if slot >= self.first_gate && self.is_first_visit(slot) {
            self.nodes[slot].reads.into_iter().for_each(|read| self.settle_depth(read));
            self.depths[slot] = self.depth_after(self.nodes[slot]);
        }
    }

    /// Renews the depths, and returns the levels by which all outputs are past the bound.
    fn measure(&mut self) -> usize {
        self.searches += 1;
        let start = self.start;
        let late = |output: &Bit| {
            self.settle_depth(output.index());
            self.depths[output.index()].saturating_sub(self.bound.unwrap_or(u32::MAX)) as usize
        };
        start.outputs.iter().map(late).sum()
    }

    /// The node for a gate. A new one has no reader yet.
    fn make(&mut self, node: Node) -> Option<usize> {
        let value = combined(node.is_and, &self.values[node.reads[0]], &self.values[node.reads[1]]);
        self.find(value[0], || value).or_else(|| {
            let slot = if value[0] == 0 { None } else { self.free.pop() }?;
            (self.nodes[slot], self.values[slot], self.keys[slot]) = (node, value, value[0]);
            self.depths[slot] = self.depth_after(node);
            self.touched.push(slot);
            Some(slot)
        })
    }

    /// Another gate for `v`, by way of one triangle or two.
    fn other_sum(&mut self, v: usize) -> Option<Node> {
        let [p, q] = self.triangle(v, v)?;
        let reads = if self.below(4) == 0 {
            [p, q]
        } else {
            let [r, s] = self.triangle(p, v)?;
            [r, self.make(Node { is_and: false, reads: [s, q] })?]
        };
        Some(Node { is_and: false, reads })
    }

    /// Another gate for `v`: an AND that shares an operand with `and`, perhaps plus a node.
    fn other_product(&mut self, v: usize, and: usize) -> Option<Node> {
        let side = self.below(2);
        let [x, old] = [side, 1 - side].map(|i| self.nodes[and].reads[i]);
        let (y, rest) = self.scan(|walk, y, key| {
            let product = || combined(true, &walk.values[x], &walk.values[y]);
            let (key, rest) = (key & walk.keys[x], || combined(false, &product(), &walk.values[v]));
            let is_whole = key == walk.keys[v] && product() == walk.values[v];
            let rest = if is_whole { None } else { Some(walk.find(key ^ walk.keys[v], rest)?) };
            (y != x && y != old && key != 0).then_some((y, rest))
        })?;
        let product = Node { is_and: true, reads: [x, y] };
        let Some(rest) = rest else { return Some(product) };
        Some(Node { is_and: false, reads: [self.make(product)?, rest] })
    }

    /// Tries one move, which may cost this many gates or levels.
    fn step(&mut self, allowance: usize) {
        let v = self.first_gate + self.below(self.nodes.len() - self.first_gate);
        if self.readers[v] == 0 {
            return;
        }
        let Node { is_and, reads } = self.nodes[v];
        let near = if is_and { v } else { reads[self.below(2)] };
        let is_exact = self.first_gate <= 1 + MOST_EXACT;
        let is_near_and = self.nodes[near].is_and;
        let node = match is_near_and {
            true if is_exact && self.below(2) == 0 => self.other_product(v, near),
            _ if is_and && !is_exact => None,
            _ => self.other_sum(v),
        };
        let is_new =
            |node: &Node| node.is_and != is_and || node.reads.iter().any(|r| !reads.contains(r));
        if let Some(node) = node.filter(is_new) {
            self.attempt(v, node, allowance);
        }
        while let Some(slot) = self.touched.pop() {
            if self.readers[slot] > 0 {
                self.enter(slot);
            } else if std::mem::take(&mut self.keys[slot]) != 0 {
                self.free.push(slot);
            }
        }
    }

    fn attempt(&mut self, v: usize, node: Node, allowance: usize) {
        self.searches += 1;
        if node.reads.into_iter().any(|read| self.depends(read, v)) {
            return;
        }
        let (gates, depth) = (self.gates(), self.depth_after(node));
        let old = self.replace(v, node);
        let is_worth = |walk: &Self, lateness: usize| {
            walk.gates() + lateness <= gates + walk.lateness + allowance
                && walk.counts[1] <= walk.start.counts.and
        };
        let may_gain = self.lateness > 0 && depth < self.depths[v];
        if !is_worth(self, if may_gain { 0 } else { self.lateness }) {
            self.replace(v, old);
        } else if depth > self.depths[v] || depth < self.depths[v] && self.bound.is_some() {
            let lateness = self.measure();
            if is_worth(self, lateness) && (lateness == 0 || self.lateness > 0) {
                self.lateness = lateness;
            } else {
                self.replace(v, old);
                self.measure();
            }
        }
    }
}
