//! Paar's method: again and again, add the pair of signals that most rows share.

use std::collections::BinaryHeap;

use gfsmith_math::algebra::Random;

use super::layer::{Layer, Network, weight};

/// The inputs are taken in blocks, so that the rows have about this many pairs within blocks.
pub const MOST_PAIRS: usize = 1 << 21;
/// The fewest inputs in a block.
const LEAST_BLOCK: usize = 8;
/// About how many pairs a variation drops, beside those that are built on them.
const DROPPED: u64 = 3;

struct Search<'a> {
    layer: &'a Layer,
    /// The terms of each row that come from the block at hand.
    rows: Vec<Vec<u32>>,
    /// The rows that have each signal.
    places: Vec<Vec<u32>>,
    depths: Vec<u32>,
    /// For each row, 2^deadline less the 2^depth of its terms.
    room: Vec<f64>,
    /// Zeros, to count in.
    tally: Vec<u32>,
    network: Network,
}

/// With `random`, ties are broken by it.
pub fn minimise(layer: &Layer, random: Option<&mut Random>) -> Network {
    resume(layer, &[], random)
}

/// Another run that keeps most of the pairs of an earlier one.
pub fn vary(layer: &Layer, earlier: &Network, random: &mut Random) -> Network {
    let (inputs, pairs) =
        (layer.depths.len(), &earlier.sums[..earlier.sums.len() - layer.rows.len()]);
    let (mut names, mut kept): (Vec<_>, Vec<[u32; 2]>) =
        ((0..inputs as u32).map(Some).collect(), Vec::new());
    for pair in pairs {
        let is_kept = random.word() % pairs.len() as u64 >= DROPPED;
        let pair = names[pair[0] as usize].zip(names[pair[1] as usize]).filter(|_| is_kept);
        names.push(pair.map(|_| (inputs + kept.len()) as u32));
        kept.extend(pair.map(<[u32; 2]>::from));
    }
    resume(layer, &kept, Some(random))
}

/// A run that joins these pairs first. With any, the layer is small enough to be one block.
fn resume(layer: &Layer, first: &[[u32; 2]], mut random: Option<&mut Random>) -> Network {
    let (inputs, count) = (layer.depths.len(), layer.rows.len());
    let room = |i: usize| {
        let load: f64 = layer.rows[i].iter().map(|&x| weight(layer.depths[x as usize])).sum();
        layer.deadlines.as_ref().map_or(f64::INFINITY, |deadlines| weight(deadlines[i]) - load)
    };
    let mut search = Search {
        layer,
        rows: vec![Vec::new(); count],
        places: vec![Vec::new(); inputs],
        depths: layer.depths.clone(),
        room: (0..count).map(room).collect(),
        tally: vec![0; inputs],
        network: Network::default(),
    };
    for (i, row) in (0..).zip(&layer.rows) {
        row.iter().for_each(|&input| search.places[input as usize].push(i));
    }
    let pairs: usize = layer.rows.iter().map(|row| row.len().pow(2)).sum();
    let block = inputs.div_ceil(pairs.div_ceil(MOST_PAIRS)).max(LEAST_BLOCK);
    let mut remainders = vec![Vec::new(); count];
    for start in (0..inputs).step_by(block) {
        search.share(start..inputs.min(start + block), first, &mut random);
        remainders.iter_mut().zip(&mut search.rows).for_each(|(rest, row)| rest.append(row));
    }
    let first = search.depths.len() as u32;
    search.network.outputs = (first..first + count as u32).collect();
    search.network.sums.extend(remainders);
    search.network
}

impl Search<'_> {
    fn share(
        &mut self,
        inputs: std::ops::Range<usize>,
        first: &[[u32; 2]],
        random: &mut Option<&mut Random>,
    ) {
        let mut rank = |signal: u32| random.as_mut().map_or(!signal, |r| r.word() as u32);
        // A signal's entry bounds the rows that it shares with any one other. That only falls.
        let mut heap = BinaryHeap::new();
        for input in inputs {
            self.places[input].iter().for_each(|&row| self.rows[row as usize].push(input as u32));
            heap.push((self.places[input].len() as u32, rank(input as u32), input as u32));
        }
        for &[u, v] in first {
            let sum = self.join(u, v);
            heap.push((self.places[sum as usize].len() as u32, rank(sum), sum));
        }
        while let Some((_, _, u)) = heap.pop() {
            let Some((count, v)) = self.partner(u, &mut rank) else { continue };
            if heap.peek().is_none_or(|next| next.0 <= count) {
                let sum = self.join(u, v);
                heap.push((count, rank(sum), sum));
            }
            heap.push((count, rank(u), u));
        }
    }

    /// What a row loses of its room when two of its terms are joined.
    fn price(&self, u: u32, v: u32) -> f64 {
        (weight(self.depths[u as usize]) - weight(self.depths[v as usize])).abs()
    }

    /// The most rows, two at least, in which `u` can be joined to one signal; and that signal.
    fn partner(&mut self, u: u32, rank: &mut impl FnMut(u32) -> u32) -> Option<(u32, u32)> {
        let (mut seen, is_free) = (Vec::new(), self.layer.deadlines.is_none());
        for &row in self.places.get(u as usize).filter(|places| places.len() > 1)? {
            for &v in &self.rows[row as usize] {
                if v != u && (is_free || self.price(u, v) <= self.room[row as usize]) {
                    self.tally[v as usize] += 1;
                    seen.extend((self.tally[v as usize] == 1).then_some(v));
                }
            }
        }
        let shared = seen.into_iter().map(|v| (std::mem::take(&mut self.tally[v as usize]), v));
        shared.filter(|&(count, _)| count > 1).max_by_key(|&(count, v)| (count, rank(v)))
    }

    /// Puts a new signal in the place of `u` and `v`, wherever there is room.
    fn join(&mut self, u: u32, v: u32) -> u32 {
        let (sum, price) = (self.depths.len() as u32, self.price(u, v));
        let has_both = |row: &u32| {
            self.places[v as usize].binary_search(row).is_ok() && price <= self.room[*row as usize]
        };
        let places: Vec<u32> = self.places[u as usize].iter().copied().filter(has_both).collect();
        for &row in &places {
            self.rows[row as usize].retain(|&term| term != u && term != v);
            self.rows[row as usize].push(sum);
            self.room[row as usize] -= price;
        }
        for signal in [u, v] {
            self.places[signal as usize].retain(|row| places.binary_search(row).is_err());
        }
        self.places.push(places);
        self.depths.push(self.depths[u as usize].max(self.depths[v as usize]) + 1);
        self.tally.push(0);
        self.network.sums.push(vec![u, v]);
        sum
    }
}
