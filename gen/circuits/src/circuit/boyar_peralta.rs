//! Boyar and Peralta's method: add the sum that brings the targets nearest, with cancellation.
//!
//! A vector's distance is the fewest known signals that add up to it. A table has all of them.

use gfsmith_math::algebra::Random;

use super::layer::Network;

/// The table has two to the power of this many entries.
pub const MOST_INPUTS: usize = 16;
/// The most steps of one run.
const MOST_STEPS: usize = 60_000_000;

/// About how many steps a run takes, if that is affordable.
pub fn steps(inputs: usize, targets: usize) -> Option<usize> {
    let (signals, vectors) = (inputs + 2 * targets, 1usize << inputs.min(MOST_INPUTS));
    let steps = signals * vectors + targets.pow(2) * vectors.min(signals.pow(2) / 4);
    // Where the targets fill much of the space, nearly every step finds one at distance 2.
    let is_dense = vectors <= 16 * targets && vectors < 1 << 13;
    (inputs <= MOST_INPUTS && steps <= MOST_STEPS || is_dense).then_some(steps)
}

/// The XORs that one run takes for these vectors of `inputs` bits.
pub fn estimate(inputs: usize, targets: &[u32]) -> usize {
    minimise(&vec![0; inputs], targets, &mut Random::new(0)).xors()
}

/// Input i is ready at `depths[i]`, and bit i of a target says whether it has that input.
pub fn minimise(depths: &[u32], targets: &[u32], random: &mut Random) -> Network {
    let inputs = depths.len();
    let mut distances: Vec<u8> = (0..1u32 << inputs).map(|v| v.count_ones() as u8).collect();
    // The vector and the depth of each signal.
    let mut signals: Vec<(u32, u32)> = (0..inputs).map(|i| (1 << i, depths[i])).collect();
    // The signal that each vector is, if it is one.
    let mut places: Vec<Option<u32>> = vec![None; distances.len()];
    (0..inputs).for_each(|i| places[1 << i] = Some(i as u32));
    let (mut sums, mut open) = (Vec::new(), targets.to_vec());
    open.sort_unstable();
    open.dedup();
    loop {
        open.retain(|&target| distances[target as usize] > 1);
        let near = open.iter().copied().find(|&target| distances[target as usize] == 2);
        let Some(vector) = near.or_else(|| best_step(&distances, &open, random)) else { break };
        let pairs = (0..).zip(&signals).filter_map(|(i, &(first, depth))| {
            let j = places[(first ^ vector) as usize].filter(|&j| j < i)?;
            Some((depth.max(signals[j as usize].1) + 1, [i, j]))
        });
        let (depth, pair) = pairs.min().expect("a vector at distance 2 is a sum of two signals");
        sums.push(pair.to_vec());
        places[vector as usize] = Some(signals.len() as u32);
        signals.push((vector, depth));
        for v in 0..distances.len() {
            distances[v] = distances[v].min(distances[v ^ vector as usize] + 1);
        }
    }
    // A zero target is an empty sum.
    let outputs: Vec<u32> = targets
        .iter()
        .map(|&target| places[target as usize].unwrap_or(signals.len() as u32))
        .collect();
    sums.push(Vec::new());
    // A sum that nothing came to use is emptied too.
    let mut is_used = vec![false; inputs + sums.len()];
    outputs.iter().for_each(|&signal| is_used[signal as usize] = true);
    for (i, terms) in sums.iter_mut().enumerate().rev() {
        if !is_used[inputs + i] {
            terms.clear();
        }
        terms.iter().for_each(|&term| is_used[term as usize] = true);
    }
    Network { sums, outputs }
}

/// The sum of two signals that brings most targets nearer; among those, the nearest ones, which
/// is what the largest norm comes to. Chance decides the rest.
fn best_step(distances: &[u8], open: &[u32], random: &mut Random) -> Option<u32> {
    let salt = random.word();
    let score = |&vector: &u32| {
        let (mut nearer, mut far) = (0, 0);
        for &target in open {
            let distance = distances[target as usize];
            if distances[(target ^ vector) as usize] + 1 < distance {
                (nearer, far) = (nearer + 1, far + i32::from(distance));
            }
        }
        // Half of the steps leave the norm out, for variety.
        (nearer, if salt & 1 == 0 { -far } else { 0 }, Random::new(salt ^ u64::from(vector)).word())
    };
    let pairs = (0..distances.len() as u32).filter(|&v| distances[v as usize] == 2);
    open.first().and_then(|_| pairs.max_by_key(score))
}
