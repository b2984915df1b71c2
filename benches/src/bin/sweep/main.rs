//! Times every strategy over a sweep of degrees, says how near `auto` comes to the best, and draws
//! docs/sweep.svg. With `--all` it prints every time.

mod plot;

use std::hint::black_box;
use std::ops::Mul;

use gfsmith::generic;
use gfsmith_benches::{least_time, pin, throughput};

include!(concat!(env!("OUT_DIR"), "/sweep.rs"));

const ROUNDS: usize = 20;
/// Three arrays of the largest elements fit the first-level cache.
const COUNT: usize = 64;
/// The passes over them in one timed loop.
const PASSES: usize = 4;

struct Way {
    name: &'static str,
    clmul: u64,
    run: Box<dyn FnMut()>,
    time: f64,
}

struct Field {
    degree: usize,
    is_dense: bool,
    auto: &'static str,
    /// The generic path, and then the strategies.
    ways: Vec<Way>,
    /// The words of a, b and their products.
    data: [Vec<u64>; 3],
}

impl Field {
    fn new(is_dense: bool, exponents: &[usize], auto: &'static str) -> Self {
        let (degree, field) = (exponents[0], generic::Field::from_exponents(exponents).unwrap());
        let n = field.words();
        let word = |i: usize| {
            let bits = (degree - i % n * 64).min(64);
            (i as u64 + 1).wrapping_mul(0x9e3779b97f4a7c15) >> (64 - bits)
        };
        let [a, b]: [Vec<u64>; 2] =
            [0, COUNT * n].map(|start| (start..start + COUNT * n).map(word).collect());
        let (mut c, mut data) = (a.clone(), [a.clone(), b.clone(), a.clone()]);
        let multiply = move |c: &mut [u64]| {
            let operands = a.chunks_exact(n).zip(b.chunks_exact(n));
            c.chunks_exact_mut(n)
                .zip(operands)
                .for_each(|(c, (a, b))| black_box(&field).mul(c, a, b));
        };
        multiply(&mut data[2]);
        let run = Box::new(move || multiply(black_box(&mut c)));
        Self {
            degree,
            is_dense,
            auto,
            ways: vec![Way { name: "generic", clmul: u64::MAX, run, time: f64::NAN }],
            data,
        }
    }

    fn with<T: Copy + Eq + Mul<Output = T> + 'static, const N: usize>(
        mut self,
        name: &'static str,
        clmul: u64,
        from_le_bytes: fn([u8; N]) -> Option<T>,
    ) -> Self {
        let read = |words: &[u64]| {
            from_le_bytes(std::array::from_fn(|i| (words[i / 8] >> (i % 8 * 8)) as u8)).unwrap()
        };
        let [a, b, products] = self
            .data
            .each_ref()
            .map(|words| words.chunks(N.div_ceil(8)).map(read).collect::<Vec<T>>());
        let mut c = a.clone();
        throughput(&mut c, &a, &b);
        assert!(c == products, "{name} differs from the generic path at degree {}", self.degree);
        let run = Box::new(move || throughput(black_box(&mut c), black_box(&a), black_box(&b)));
        self.ways.push(Way { name, clmul, run, time: f64::NAN });
        self
    }

    fn time(&self, name: &str) -> f64 {
        self.ways.iter().find(|way| way.name == name).unwrap().time
    }

    fn best(&self) -> &Way {
        self.ways[1..].iter().min_by(|a, b| a.time.total_cmp(&b.time)).unwrap()
    }
}

/// The nanoseconds between independent carry-less products.
fn clmul_time() -> f64 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("pclmulqdq") && is_x86_feature_detected!("avx") {
        // SAFETY: the CPU has the instruction, which touches only the registers that are named.
        return least_time(1000, &mut || unsafe {
            std::arch::asm!(".rept 1000", "vpclmulqdq {0}, {1}, {1}, 0", ".endr", out(xmm_reg) _, in(xmm_reg) 1.0, options(nomem, nostack));
        });
    }
    f64::NAN
}

fn main() {
    let (mut fields, mut clmul) = (fields(), f64::NAN);
    for round in 0..ROUNDS {
        pin(round);
        clmul = clmul.min(clmul_time());
        for way in fields.iter_mut().flat_map(|field| &mut field.ways) {
            way.time = way
                .time
                .min(least_time(COUNT * PASSES, &mut || (0..PASSES).for_each(|_| (way.run)())));
        }
    }
    let (all, mut near) = (std::env::args().any(|word| word == "--all"), 0);
    for field in &fields {
        let (kind, best) = (if field.is_dense { "dense" } else { "sparse" }, field.best());
        let ratio = field.time(field.auto) / best.time;
        near += usize::from(ratio <= 1.1);
        if ratio > 1.1 {
            println!(
                "Degree {}, {kind}: {} takes {ratio:.2} times as long as {}.",
                field.degree, field.auto, best.name
            );
        }
        for way in field.ways.iter().filter(|_| all) {
            println!("{}\t{kind}\t{}\t{:.2}", field.degree, way.name, way.time);
        }
    }
    println!("`auto` is within 10% of the best strategy for {near} of {} fields.", fields.len());
    println!("A carry-less product issues every {clmul:.2} ns.");
    plot::draw(&fields, clmul, concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/sweep.svg")).unwrap();
}
