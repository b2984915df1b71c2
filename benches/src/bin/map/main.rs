//! The map: every call on slices, in Rust and in C, at every length. Each is set beside the plain loop of
//! operators and beside itself on more elements, and the worst gaps come first.

mod calls;

use gfsmith::Field;
use gfsmith_benches::{elements, least_time, pin, publish, table};

use calls::{CALLS, Formulas, MATRICES, Work, in_rust};

const ROUNDS: usize = 4;
const LENGTHS: [usize; 15] = [1, 2, 3, 4, 5, 8, 12, 16, 17, 24, 33, 64, 100, 256, 1024];
/// The bytes of each slice that is far out of the cache.
const LARGE: usize = 32 << 20;
/// The shapes of matrices in signature schemes, each with its field.
const SHAPES: [(&str, [usize; 3]); 4] =
    [("2^8", [68, 68, 44]), ("2^13", [40, 50, 24]), ("2^4", [78, 78, 64]), ("2^8", [1, 46, 30])];
/// A gap of less than this is no cliff.
const CLIFF: f64 = 1.25;
const WORST: usize = 12;

/// A field: its work in Rust and in C, and what gives some elements as they lie in memory.
struct Subject {
    label: &'static str,
    size: usize,
    languages: [Work; 2],
    elements: fn(usize, u64) -> Vec<u128>,
}

macro_rules! formulas {
    ($type:ident) => {
        impl Formulas for $type {
            fn folds(out: &mut [Self], a: &[Self], b: &[Self], r: Self) {
                Self::fold_slices(out, a, b, r);
            }

            fn quotients(out: &mut [Self], a: &[Self], b: &[Self]) {
                Self::quotient_slices(out, a, b);
            }
        }
    };
}

macro_rules! field {
    ($label:literal, $type:ident, $in_c:ident) => {{
        unsafe extern "C" {
            fn $in_c(work: usize, out: *mut u8, a: *const u8, b: *const u8, sizes: &[usize; 3]);
        }
        Subject {
            label: $label,
            size: size_of::<$type>(),
            languages: [in_rust::<$type>, $in_c],
            elements: in_memory::<$type>,
        }
    }};
}

include!(concat!(env!("OUT_DIR"), "/map.rs"));

/// At least `count` random elements. A few thousand repeat.
fn in_memory<F: Field>(count: usize, seed: u64) -> Vec<u128> {
    let some = elements::<F>(2048, seed);
    // SAFETY: elements have no padding, and 2,048 of them are a whole number of these words.
    let words = (0..size_of_val(&some[..]) / 16)
        .map(|i| unsafe { some.as_ptr().cast::<u128>().add(i).read_unaligned() });
    Vec::from_iter(words).repeat(count.div_ceil(some.len()))
}

impl Subject {
    /// The nanoseconds that some works take on the same operands. Each is a language and a number, and their results must agree.
    fn times<const N: usize>(&self, works: [(usize, usize); N], sizes: [usize; 3]) -> [f64; N] {
        let count = sizes.iter().product::<usize>().min(sizes[0].max(8192));
        let [start, a, b] = [1, 2, 3].map(|seed| (self.elements)(count, seed));
        // SAFETY: each array has that many elements, which have one layout in both languages.
        let run = |(language, work): (usize, usize), out: &mut Vec<u128>| unsafe {
            self.languages[language](
                work,
                out.as_mut_ptr().cast(),
                a.as_ptr().cast(),
                b.as_ptr().cast(),
                &sizes,
            );
        };
        let mut outs = works.map(|work| {
            let mut out = start.clone();
            run(work, &mut out);
            out
        });
        assert!(outs.iter().all(|out| *out == outs[0]), "{works:?} differ in {}", self.label);
        // Reading the clock takes longer than a short call.
        let (mut times, repeats) = ([f64::MAX; N], (256 / count).max(1));
        for round in 0..if count > 1 << 16 { 1 } else { ROUNDS } {
            pin(round);
            for (&work, time) in works.iter().zip(&mut times) {
                *time = time.min(least_time(repeats, &mut || {
                    (0..repeats).for_each(|_| run(work, &mut outs[0]))
                }));
            }
        }
        times
    }
}

fn main() {
    let shows_all = std::env::args().any(|word| word == "--all");
    let (mut gaps, mut gains, mut matrices) = (Vec::<(f64, String)>::new(), Vec::new(), Vec::new());
    for field in fields() {
        let mut row = format!("`{}`", field.label);
        for (i, call) in CALLS.into_iter().enumerate() {
            let works = [(0, 2 * i), (0, 2 * i + 1), (1, 2 * i), (1, 2 * i + 1)];
            let times = LENGTHS.map(|n| field.times(works, [n, 1, 1]));
            let long = times[LENGTHS.len() - 1];
            row += &format!(" | {:.1}, {:.1}", long[1] / long[0], long[3] / long[2]);
            for (own, language) in [(0, "Rust"), (2, "C")] {
                let gap = |at: usize| {
                    let more =
                        times[at..].iter().map(|longer| longer[own]).fold(f64::MAX, f64::min);
                    let beside =
                        if more < times[at][own + 1] { "more elements" } else { "the loop" };
                    let gap = times[at][own] / more.min(times[at][own + 1]);
                    (
                        gap,
                        format!(
                            "`{}` | `{call}` | {language} | {} | {gap:.2} | {beside}",
                            field.label, LENGTHS[at]
                        ),
                    )
                };
                gaps.extend((1..LENGTHS.len()).map(gap).max_by(|a, b| a.0.total_cmp(&b.0)));
                if shows_all {
                    let cells = times.map(|time| format!("{:.0}/{:.0}", time[own], time[own + 1]));
                    println!("{} {call} {language}: {}", field.label, cells.join(" "));
                }
            }
        }
        let long = field.times([(0, 4), (1, 4)], [8192, 1, 1]).map(|time| time / 8192.0);
        let large =
            field.times([(0, 4)], [LARGE / field.size, 1, 1])[0] / (LARGE / field.size) as f64;
        gains.push(format!("{row} | {:.1}", large / long[0]));
        for (_, [rows, inner, columns]) in SHAPES.into_iter().filter(|shape| shape.0 == field.label)
        {
            let times = field.times([(0, MATRICES), (1, MATRICES)], [rows, inner, columns]);
            let [rust, c] = [0, 1].map(|i| times[i] / (rows * inner * columns) as f64 / long[i]);
            matrices.push(format!(
                "`{}` | {rows} x {inner} x {columns} | {rust:.1} | {c:.1}",
                field.label
            ));
        }
    }
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let cliffs = gaps.iter().filter(|gap| gap.0 > CLIFF).count();
    let summary = format!(
        "Of {} calls, {cliffs} have a length with a gap of over {CLIFF}. The worst are:\n\n",
        gaps.len()
    );
    let worst = gaps.into_iter().take(if shows_all { cliffs } else { WORST }).map(|gap| gap.1);
    publish("Gaps", &(summary + &table("Field | Call | Language | Length | Gap | Beside", worst)));
    publish("Gains", &table(&format!("Field | `{}` | Out of cache", CALLS.join("` | `")), gains));
    publish("Matrices", &table("Field | Shape | Rust | C", matrices));
}
