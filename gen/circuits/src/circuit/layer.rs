//! A linear layer, and the choice among the ways to minimise it.

use gfsmith_math::algebra::Random;

use super::{boyar_peralta, paar};

/// The steps that the restarts of one method may take, at effort 1.
const STEPS: usize = 1_000_000;
/// The most restarts of one method, at effort 1.
const RESTARTS: usize = 16;
/// The most variations of a network, for each unit of them.
const VARIATIONS: usize = 300;

/// Sums to compute from inputs that are numbered from 0.
pub struct Layer {
    /// When each input is ready.
    pub depths: Vec<u32>,
    /// The inputs of each sum, in order.
    pub rows: Vec<Vec<u32>>,
    /// When each sum must be ready. A tree of its own would be in time.
    pub deadlines: Option<Vec<u32>>,
}

/// Sums of inputs and of earlier sums, which are numbered on from the inputs.
#[derive(Clone, Default)]
pub struct Network {
    pub sums: Vec<Vec<u32>>,
    /// The signal for each row.
    pub outputs: Vec<u32>,
}

impl Network {
    pub fn xors(&self) -> usize {
        self.sums.iter().map(|terms| terms.len().saturating_sub(1)).sum()
    }

    /// The network of the transposed matrix, which has the same wires turned round.
    fn transposed(&self, inputs: usize) -> Self {
        let count = inputs + self.sums.len();
        let name = |signal: usize| (self.outputs.len() + count - 1 - signal) as u32;
        let mut sums = vec![Vec::new(); count];
        (0..).zip(&self.outputs).for_each(|(row, &signal)| sums[signal as usize].push(row));
        for (i, terms) in self.sums.iter().enumerate() {
            terms.iter().for_each(|&term| sums[term as usize].push(name(inputs + i)));
        }
        sums.reverse();
        Self { sums, outputs: (0..inputs).map(name).collect() }
    }
}

impl Layer {
    /// Signals at these depths can be summed by depth D exactly when their 2^depth add up to 2^D
    /// at most.
    pub fn least_depth(depths: impl Iterator<Item = u32>) -> u32 {
        let load: f64 = depths.map(weight).sum();
        // The exponent of the next smaller number, plus one.
        (load.next_down().to_bits() >> 52).saturating_sub(1022) as u32 * u32::from(load > 0.0)
    }

    /// The XORs and the depth of a network, if it meets the deadlines.
    fn score(&self, network: &Network) -> Option<(usize, u32)> {
        let mut depths = self.depths.clone();
        for terms in &network.sums {
            depths.push(Self::least_depth(terms.iter().map(|&term| depths[term as usize])));
        }
        let ready = || network.outputs.iter().map(|&signal| depths[signal as usize]);
        let is_late = ready().zip(self.deadlines.iter().flatten()).any(|(at, &by)| at > by);
        (!is_late).then(|| (network.xors(), ready().max().unwrap_or(0)))
    }

    /// The best network of seeded runs of each method that suits the layer's size.
    pub fn minimise(&self, effort: usize, variations: usize) -> Network {
        let (inputs, rows) = (self.depths.len(), self.rows.len());
        if rows == 1 {
            return Network { sums: self.rows.clone(), outputs: vec![inputs as u32] };
        }
        let mut random = Random::new(0);
        let mut best = paar::minimise(self, None);
        let mut least = self.score(&best).unwrap_or((usize::MAX, 0));
        let mut restart = |steps: usize, at_least: usize, run: &dyn Fn(&mut Random) -> Network| {
            for _ in 0..(effort * STEPS / steps).min(effort * RESTARTS).max(at_least) {
                let network = run(&mut random);
                if let Some(score) = self.score(&network).filter(|&score| score < least) {
                    (best, least) = (network, score);
                }
            }
        };
        let pairs: usize = self.rows.iter().map(|row| row.len().pow(2)).sum();
        restart(16 * pairs, 0, &|random| paar::minimise(self, Some(random)));

        // Boyar and Peralta's method takes time that is exponential in the number of inputs. With
        // few rows, it works on the transposed matrix.
        let bits = |indices: &mut dyn Iterator<Item = usize>| indices.fold(0, |v, i| v | 1 << i);
        if let Some(steps) = boyar_peralta::steps(inputs, rows) {
            let row = |row: &Vec<u32>| bits(&mut row.iter().map(|&i| i as usize));
            let targets: Vec<u32> = self.rows.iter().map(row).collect();
            restart(steps, 1, &|random| boyar_peralta::minimise(&self.depths, &targets, random));
        }
        if rows <= boyar_peralta::MOST_INPUTS {
            let has = |row: usize, input: u32| self.rows[row].binary_search(&input).is_ok();
            let column = |input: u32| bits(&mut (0..rows).filter(|&row| has(row, input)));
            let targets: Vec<u32> = (0..inputs as u32).map(column).collect();
            let mut distinct = targets.clone();
            distinct.sort_unstable();
            distinct.dedup();
            if let Some(steps) = boyar_peralta::steps(rows, distinct.len()) {
                restart(steps, 1, &|random| {
                    boyar_peralta::minimise(&vec![0; rows], &targets, random).transposed(rows)
                });
            }
        }

        // A walk from one of Paar's networks to the next, which now and then takes one more gate.
        let variations = (variations * STEPS / pairs).min(variations * VARIATIONS);
        let mut current =
            (variations > 0 && pairs < paar::MOST_PAIRS).then(|| paar::minimise(self, None));
        for _ in 0..variations {
            let Some(current) = &mut current else { break };
            let next = paar::vary(self, current, &mut random);
            if let Some(score) = self.score(&next).filter(|&score| score < least) {
                (best, least) = (next.clone(), score);
            }
            if next.xors() <= current.xors() + usize::from(random.word().is_multiple_of(16)) {
                *current = next;
            }
        }
        best
    }
}

/// 2^`depth`.
pub fn weight(depth: u32) -> f64 {
    f64::from_bits(u64::from(1023 + depth.min(1000)) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layer(inputs: usize, rows: &[&[u32]], deadline: Option<u32>) -> Layer {
        let deadlines = deadline.map(|deadline| vec![deadline; rows.len()]);
        Layer {
            depths: vec![0; inputs],
            rows: rows.iter().map(|r| r.to_vec()).collect(),
            deadlines,
        }
    }

    #[test]
    fn the_least_depth_is_that_of_the_best_tree() {
        let depth = |depths: &[u32]| Layer::least_depth(depths.iter().copied());
        assert_eq!([depth(&[]), depth(&[0]), depth(&[5]), depth(&[0, 0, 1])], [0, 0, 5, 2]);
        assert_eq!([depth(&[0; 5]), depth(&[0, 7]), depth(&[0; 8])], [3, 8, 3]);
    }

    #[test]
    fn cancellation_beats_sharing_alone_and_a_deadline_forbids_it() {
        let rows: &[&[u32]] = &[&[0, 1], &[0, 1, 2], &[0, 1, 2, 3], &[1, 2, 3]];
        let free = layer(4, rows, None);
        assert_eq!(paar::minimise(&free, None).xors(), 5);
        assert_eq!(free.minimise(1, 0).xors(), 4);
        let bounded = layer(4, rows, Some(2));
        assert_eq!(bounded.score(&bounded.minimise(1, 0)), Some((5, 2)));
    }
}
