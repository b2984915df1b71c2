//! One product in normal, extended and tower bases: the first release's C header against today's
//! C and Rust, in one program.
#![allow(unused_macros, dead_code, reason = "an unoptimised build has no fields")]

use std::hint::black_box;
use std::ops::Mul;

use gfsmith_benches::{aligned, latency, least_time, pin, throughput};

/// The latency and the throughput loop of a header.
macro_rules! c {
    ($($name:ident),*) => {{
        unsafe extern "C" {
            $(fn $name(c: *mut u8, a: *const u8, b: *const u8, count: usize);)*
        }
        [$($name as Loop),*]
    }};
}

include!(concat!(env!("OUT_DIR"), "/released.rs"));

const ROUNDS: usize = 30;
/// The elements of an array, and the passes over it in one timed loop.
const COUNT: usize = 64;
const PASSES: usize = 8;

type Loop = unsafe extern "C" fn(*mut u8, *const u8, *const u8, usize);

/// The latency and the throughput of the released header, of C for AVX2 and for any CPU, and of
/// Rust for those two.
struct Row {
    label: &'static str,
    runs: Vec<Box<dyn FnMut()>>,
}

/// A row in the making. `T` has the layout of the field's elements in both languages.
struct Operands<T> {
    row: Row,
    /// The encodings of a and of b.
    encodings: [Vec<Vec<u8>>; 2],
    elements: [Vec<T>; 2],
    /// The bytes of the results of each of the first two loops.
    expected: Vec<Vec<u8>>,
}

fn read<T, const N: usize>(encodings: &[Vec<u8>], from: fn([u8; N]) -> Option<T>) -> Vec<T> {
    encodings.iter().map(|bytes| from(bytes[..].try_into().unwrap()).unwrap()).collect()
}

impl<T: Copy + 'static> Operands<T> {
    fn new<const N: usize>(label: &'static str, m: usize, from: fn([u8; N]) -> Option<T>) -> Self {
        let mut state = 1u64;
        let mut byte = |i: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> (64 - (m - 8 * i).min(8))) as u8
        };
        let encodings: [Vec<Vec<u8>>; 2] =
            [(); 2].map(|()| (0..COUNT).map(|_| (0..N).map(&mut byte).collect()).collect());
        let elements = encodings.each_ref().map(|list| read(list, from));
        Self { row: Row { label, runs: Vec::new() }, encodings, elements, expected: Vec::new() }
    }

    fn add<U: Copy + 'static>(
        &mut self,
        [a, b]: &[Vec<U>; 2],
        run: impl Fn(&mut [U], &[U], &[U]) + 'static,
    ) {
        let [c, a, b] = [a, a, b].map(|list| aligned(list, COUNT));
        run(c, a, b);
        // SAFETY: an element is plain integers with no padding.
        let results =
            unsafe { std::slice::from_raw_parts(c.as_ptr().cast::<u8>(), size_of_val(c)) };
        match self.expected.get(self.row.runs.len() % 2) {
            Some(expected) => {
                assert!(expected == results, "the results differ: {}", self.row.label)
            }
            None => self.expected.push(results.to_vec()),
        }
        self.row.runs.push(Box::new(move || run(black_box(&mut *c), black_box(a), black_box(b))));
    }

    fn c(mut self, loops: [Loop; 2]) -> Self {
        for run in loops {
            // SAFETY: the arrays are equally long, and the C type has the layout of `T`.
            self.add(&self.elements.clone(), move |c, a, b| unsafe {
                run(c.as_mut_ptr().cast(), a.as_ptr().cast(), b.as_ptr().cast(), c.len());
            });
        }
        self
    }

    fn rust<U: Copy + Mul<Output = U> + 'static, const N: usize>(
        mut self,
        from: fn([u8; N]) -> Option<U>,
    ) -> Self {
        let elements = self.encodings.each_ref().map(|list| read(list, from));
        self.add(&elements, latency);
        self.add(&elements, throughput);
        self
    }
}

fn main() {
    let mut rows = rows();
    let mut least = vec![[f64::NAN; 10]; rows.len()];
    for round in 0..ROUNDS {
        pin(round);
        let runs = rows.iter_mut().flat_map(|row| &mut row.runs);
        for (run, least) in runs.zip(least.as_flattened_mut()) {
            *least = least.min(least_time(COUNT * PASSES, &mut || (0..PASSES).for_each(|_| run())));
        }
    }
    println!("Back end: {}.\n", gfsmith::backend());
    println!(
        "| Field | Released ns | Its time over ours, AVX2 alone | With all the CPU has | Rust over C, AVX2 alone | With all |"
    );
    println!("|---|---|---|---|---|---|");
    for (row, times) in rows.iter().zip(least) {
        let ratio = |[i, j]: [usize; 2]| {
            format!(
                "{:.2} / {:.2}",
                times[2 * i] / times[2 * j],
                times[2 * i + 1] / times[2 * j + 1]
            )
        };
        let ratios = [[0, 1], [0, 2], [3, 1], [4, 2]].map(ratio).join(" | ");
        println!("| {} | {:.1} / {:.1} | {ratios} |", row.label, times[0], times[1]);
    }
}
