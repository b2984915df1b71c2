//! The inverse in GF(16), by a search over its truth table and not by a formula.
//!
//! The inverse's four bits are cubic, so some AND must give a quadratic helper. With one helper, four more
//! ANDs can each give a new sum of those bits, the helper and the operand: five in all. With two
//! helpers, no path needs more than two ANDs.

use gfsmith_math::algebra::{Poly, Random};
use gfsmith_math::field::Field;

use super::Designer;
use super::refine::tournament;
use crate::circuit::{Circuit, Form, Gates, Tuning};

/// The circuits that are tried, at effort 1.
const TRIED: usize = 16;

/// Bit n is the value of a function at the element n.
pub(super) type Table = u16;

pub(super) fn table(f: impl Fn(usize) -> bool) -> Table {
    (0..16).fold(0, |table, n| table | Table::from(f(n)) << n)
}

/// Every sum of some vectors. Bit i of a place in the list says whether vector i is in that sum.
pub(super) fn sums(vectors: &[u16]) -> Vec<u16> {
    vectors.iter().fold(vec![0], |sums, vector| {
        sums.iter().copied().chain(sums.iter().map(|sum| sum ^ vector)).collect()
    })
}

impl Designer {
    /// The smallest circuit found for the inverse in a field of degree 4.
    pub(super) fn nibble_inverse(self, field: &Field, bound: Option<u32>) -> Circuit {
        let inverse = |n: usize| field.inv(&Poly::from(n as u64)).unwrap_or_default();
        let outputs: Vec<Table> = (0..4).map(|bit| table(|n| inverse(n).bit(bit))).collect();
        self.nibble(&[1, 2, 4, 8], &outputs, bound)
    }

    /// The circuit for `outputs`, which are sums of the bits of 1 / n, where n is the sum of the
    /// `images` of the input bits that are set.
    pub(super) fn nibble(self, images: &[u16], outputs: &[Table], bound: Option<u32>) -> Circuit {
        let mut random = Random::new(0);
        let tries = (0..).filter_map(|i| {
            attempt(images, outputs, if bound.is_some() && i % 2 == 0 { 2 } else { 1 }, &mut random)
        });
        tournament(tries.take(TRIED * self.effort).collect(), bound, self.moves(30))
    }
}

/// One circuit with this many helpers, which takes each AND from the cheapest few.
fn attempt(
    images: &[u16],
    outputs: &[Table],
    helpers: usize,
    random: &mut Random,
) -> Option<Circuit> {
    let basis: Vec<u16> = (0..4).map(|_| images[random.word() as usize % images.len()]).collect();
    let elements = sums(&basis);
    let coordinates: Vec<usize> =
        (0..16).map(|n| elements.iter().position(|&sum| sum == n)).collect::<Option<_>>()?;
    let mut signals: Vec<Table> = (0..4).map(|k| table(|n| coordinates[n] >> k & 1 == 1)).collect();
    let mut factors: Vec<usize> = Vec::new();
    for step in 0..helpers + 4 {
        let known = sums(&signals);
        let mut is_useful = vec![step < helpers; 1 << 16];
        let mut missing = Vec::new();
        for &output in outputs {
            let is_new = !sums(&[&signals[..], &missing].concat()).contains(&output);
            missing.extend(is_new.then_some(output));
        }
        let all = sums(&[&signals[..], &missing].concat());
        all.into_iter().for_each(|table| is_useful[usize::from(table)] = true);
        known.iter().for_each(|&table| is_useful[usize::from(table)] = false);
        let usable = match helpers {
            _ if step < helpers => 16,
            1 => known.len(),
            _ => 16 << helpers,
        };
        let price =
            |sum: usize| if factors.contains(&sum) { 1 } else { u64::from(sum.count_ones()) };
        let pairs = (0..usable).flat_map(|y| (0..y).map(move |x| [x, y]));
        let useful = pairs.filter(|&[x, y]| is_useful[usize::from(known[x] & known[y])]);
        let [x, y] =
            useful.min_by_key(|&[x, y]| 16 * (price(x) + price(y)) + random.word() % 40)?;
        signals.push(known[x] & known[y]);
        factors.extend([x, y]);
    }
    let known = sums(&signals);
    let results: Vec<usize> = outputs
        .iter()
        .map(|output| known.iter().position(|sum| sum == output))
        .collect::<Option<_>>()?;
    Some(Gates::build(Tuning { effort: 0, variations: 0, bound: None }, &[images.len()], |b, x| {
        let coordinate = |k: usize| -> Form {
            let has = |(image, _): &(&u16, _)| coordinates[usize::from(**image)] >> k & 1 == 1;
            images.iter().zip(&x[0]).filter(has).map(|(_, &bit)| bit).collect()
        };
        let mut bits = b.settle((0..4).map(coordinate).collect());
        let form = |bits: &[_], sum: usize| -> Form {
            (0..bits.len()).filter(|i| sum >> i & 1 == 1).map(|i| bits[i]).collect()
        };
        for pair in factors.chunks(2) {
            let pair = b.settle(pair.iter().map(|&sum| form(&bits, sum)).collect());
            bits.push(b.and(pair[0], pair[1]));
        }
        results.iter().map(|&sum| form(&bits, sum)).collect()
    }))
}
