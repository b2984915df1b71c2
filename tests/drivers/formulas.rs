//! Checks each form of some formulas. The fields and `main` are appended to this text.

#![forbid(unsafe_code)]
#![allow(unused_parens)]

use gfsmith::Field;

/// From a slice for each result and one for each input. A sum, and a scalar, is the first element.
type OnSlices<'a, F> = Option<&'a dyn Fn(&mut [Vec<F>], &[Vec<F>])>;
type OnBlocks<'a, F> = Option<&'a dyn Fn(&mut [F], usize, &[Vec<F>])>;

struct Forms<'a, F> {
    operands: usize,
    inputs: usize,
    sums: &'a [bool],
    reference: &'a dyn Fn(Vec<F>) -> Vec<F>,
    single: &'a dyn Fn(Vec<F>) -> Vec<F>,
    slices: OnSlices<'a, F>,
    in_place: OnSlices<'a, F>,
    blocks: OnBlocks<'a, F>,
}

/// A multiple of one.
fn integer<F: Field>(k: u32) -> F {
    (0..32).rev().fold(F::ZERO, |sum, i| sum + sum + if k >> i & 1 == 1 { F::ONE } else { F::ZERO })
}

/// The densest element first, and a zero now and then.
fn elements<F: Field>(count: usize, seed: usize) -> Vec<F> {
    let (mut coords, mut state) = (F::ZERO.to_coords(), seed as u64);
    let element = |i: usize| {
        for coordinate in coords.as_mut() {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let random = (state >> 32) as u32 % F::CHARACTERISTIC;
            *coordinate =
                [F::CHARACTERISTIC - 1, 0].get((i + seed) % 11).copied().unwrap_or(random);
        }
        F::from_coords(coords).unwrap()
    };
    (0..count).map(element).collect()
}

impl<F: Field> Forms<'_, F> {
    fn check(&self, text: &str) {
        const MOST: usize = 140;
        let all: Vec<Vec<F>> = (0..self.inputs).map(|k| elements(MOST, 2 * k + 1)).collect();
        let at = |i: usize, scalar: usize| {
            (0..self.inputs).map(|k| all[k][if k < self.operands { i } else { scalar }]).collect()
        };
        let expected: Vec<Vec<F>> = (0..MOST).map(|i| (self.reference)(at(i, 0))).collect();
        assert!((0..12).all(|i| (self.single)(at(i, 0)) == expected[i]), "{text} in {}", F::SPEC);
        for count in (0..36).chain([63, 64, 65, MOST]) {
            let x: Vec<Vec<F>> = (0..self.inputs)
                .map(|k| all[k][..if k < self.operands { count } else { 1 }].to_vec())
                .collect();
            let column = |r: usize| expected[..count].iter().map(move |results| results[r]);
            let result = |(r, &is_sum): (usize, &bool)| {
                if is_sum { vec![column(r).sum()] } else { column(r).collect() }
            };
            for form in [self.slices, self.in_place].into_iter().flatten() {
                let mut firsts = x[..self.operands].iter().cycle();
                let mut y: Vec<Vec<F>> = self
                    .sums
                    .iter()
                    .map(
                        |&is_sum| {
                            if is_sum { vec![F::ONE] } else { firsts.next().unwrap().clone() }
                        },
                    )
                    .collect();
                form(&mut y, &x);
                assert!(
                    y.into_iter().eq(self.sums.iter().enumerate().map(result)),
                    "{text} on {count} in {}",
                    F::SPEC
                );
            }
        }
        let Some(blocks) = self.blocks else { return };
        for (run, count) in [(1, MOST), (2, 3), (3, 46), (8, 17), (70, 2), (5, 0)] {
            let block = |i: usize| {
                (0..self.operands).flat_map(move |k| (0..run).map(move |j| (i, k, i * run + j)))
            };
            let mut values: Vec<F> =
                (0..count).flat_map(block).map(|(_, k, index)| all[k][index]).collect();
            blocks(&mut values, run, &all);
            let expected =
                (0..count).flat_map(block).map(|(i, k, index)| (self.reference)(at(index, i))[k]);
            assert!(values.into_iter().eq(expected), "{text} on runs of {run} in {}", F::SPEC);
        }
    }
}
