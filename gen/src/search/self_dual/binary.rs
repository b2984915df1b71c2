//! The walk over GF(2), with each polynomial in one integer.

use std::ops::Range;

use gfsmith_math::algebra::dense::{Prime, Scalars};
use gfsmith_math::spec::Spec;

use super::walk::{Walk, scan, weigh};
use super::{Best, Search};

/// The largest degree.
const MOST: usize = 127;

struct Packed {
    walk: Walk<Prime>,
    /// For each byte: from normal coordinates to a polynomial, and from a product of those back.
    enter: Vec<[u128; 256]>,
    leave: Vec<[u128; 256]>,
}

fn pack(bits: &[u32]) -> u128 {
    bits.iter().rev().fold(0, |packed, &bit| packed << 1 | u128::from(bit))
}

fn tables(images: impl Iterator<Item = Vec<u32>>) -> Vec<[u128; 256]> {
    let images: Vec<u128> = images.map(|image| pack(&image)).collect();
    let sum = |images: &[u128], byte: usize| {
        (0..images.len()).filter(|i| byte >> i & 1 == 1).fold(0, |sum, i| sum ^ images[i])
    };
    images.chunks(8).map(|images| std::array::from_fn(|byte| sum(images, byte))).collect()
}

#[inline(always)]
fn apply(tables: &[[u128; 256]], bytes: &[u8]) -> u128 {
    tables.iter().zip(bytes).fold(0, |sum, (table, &byte)| sum ^ table[usize::from(byte)])
}

/// The low and the high half of a product of polynomials of `n` bits.
#[inline(always)]
fn product(n: usize, a: u128, b: u128, clmul: impl Fn(u64, u64) -> u128) -> [u128; 2] {
    let (a0, b0, a1, b1) = (a as u64, b as u64, (a >> 64) as u64, (b >> 64) as u64);
    if n <= 64 {
        return [clmul(a0, b0), 0];
    }
    let middle = clmul(a0, b1) ^ clmul(a1, b0);
    [clmul(a0, b0) ^ middle << 64, clmul(a1, b1) ^ middle >> 64]
}

/// The product modulo X^`n` - 1.
#[inline(always)]
fn cyclic(n: usize, a: u128, b: u128, clmul: impl Fn(u64, u64) -> u128) -> u128 {
    let [low, high] = product(n, a, b, clmul);
    (low ^ low >> n ^ high << (128 - n)) & u128::MAX >> (128 - n)
}

/// A walk's search, on packed words if its degree allows.
pub fn faster(walk: Walk<Prime>) -> Box<dyn Search> {
    let (field, [enter, leave]) = (&walk.field, &walk.maps);
    if field.size() > MOST {
        return Box::new(walk);
    }
    let powers = field.multiples(field.one(), field.x()).take(2 * field.size() - 1);
    let (enter, leave) =
        (tables(enter.columns().into_iter()), tables(powers.map(|power| leave.apply(&power))));
    Box::new(Packed { walk, enter, leave })
}

impl Packed {
    /// The scan, with `clmul` for the carry-less product of two words.
    #[inline(always)]
    fn scan_with(
        &self,
        classes: Range<u64>,
        bound: usize,
        clmul: impl Fn(u64, u64) -> u128 + Copy,
    ) -> Option<Best> {
        let (group, n) = (self.walk.group(), self.walk.field.size());
        let mask = u128::MAX >> (128 - n);
        let steps: Vec<u128> = group.steps.iter().map(|step| pack(step)).collect();
        scan(
            group,
            classes.clone(),
            bound,
            pack(&group.element(classes.start)),
            #[inline(always)]
            |&u, bound| {
                // The mirror image is conj(u), but for a shift, which no weight depends on.
                let (first, mirrored) =
                    (apply(&self.enter, &u.to_le_bytes()), u.reverse_bits() >> (128 - n));
                weigh(
                    n,
                    bound,
                    #[inline(always)]
                    |i| {
                        let conjugate =
                            apply(&self.enter, &((u << i | u >> (n - i)) & mask).to_le_bytes());
                        let coordinates = apply(
                            &self.leave,
                            product(n, first, conjugate, clmul)
                                .map(u128::to_le_bytes)
                                .as_flattened(),
                        );
                        cyclic(n, coordinates, mirrored, clmul).count_ones() as usize
                    },
                )
            },
            #[inline(always)]
            |&u, step| cyclic(n, u, steps[step], clmul),
        )
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "pclmulqdq,sse4.1,popcnt")]
    fn scan_by_pclmulqdq(&self, classes: Range<u64>, bound: usize) -> Option<Best> {
        use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_extract_epi64};
        self.scan_with(classes, bound, |a, b| {
            let product =
                _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
            u128::from(_mm_extract_epi64::<0>(product) as u64)
                | (_mm_extract_epi64::<1>(product) as u128) << 64
        })
    }
}

impl Search for Packed {
    fn basis(&self, class: Option<u64>) -> (usize, Spec) {
        self.walk.basis(class)
    }

    fn bound(&self) -> usize {
        self.walk.bound()
    }

    fn scan(&self, classes: Range<u64>, bound: usize) -> Option<Best> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("sse4.1")
            && is_x86_feature_detected!("popcnt")
        {
            // SAFETY: the CPU has those three features, as was just checked.
            return unsafe { self.scan_by_pclmulqdq(classes, bound) };
        }
        self.scan_with(classes, bound, gfsmith_math::algebra::clmul)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Problem;
    use super::*;

    #[test]
    fn packed_words_weigh_as_single_coefficients_do() {
        for n in [18, 21, 67] {
            let problem = Problem::new(2, n).unwrap();
            let (packed, plain) =
                (problem.start(true), problem.over(Prime(2), Spec::default(), true));
            for start in 0..8 {
                let found = plain.scan(start..40, usize::MAX);
                assert!(found.is_some() && packed.scan(start..40, usize::MAX) == found);
            }
        }
    }
}
