//! Times every strategy over a sweep of fields, says how near `auto` comes to the best, and with
//! `--write` draws docs/sweep.svg, or with the feature `bases` docs/bases.svg. With `--all` it prints every time.

mod plot;

use std::hint::black_box;
use std::ops::Mul;

use gfsmith::generic;
use gfsmith_benches::{least_time, pin, publish, table, throughput};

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
    label: String,
    /// Whether it has a dense modulus, or in another basis may use GFNI.
    is_second: bool,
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
            label: format!("Degree {degree}, {}", if is_dense { "dense" } else { "sparse" }),
            is_second: is_dense,
            auto,
            ways: vec![Way { name: "generic", clmul: u64::MAX, run, time: f64::NAN }],
            data,
        }
    }

    /// The generic path runs modulo these exponents, and the strategies must agree with the first.
    #[cfg(feature = "bases")]
    fn in_basis(spec: &str, has_gfni: bool, exponents: &[usize]) -> Self {
        let mut field = Self::new(has_gfni, exponents, "auto");
        field.data[2].clear();
        Self { label: format!("{spec}{}", if has_gfni { "" } else { ", AVX2 alone" }), ..field }
    }

    fn with<T: Copy + Eq + Mul<Output = T> + 'static, const N: usize>(
        mut self,
        name: &'static str,
        clmul: u64,
        from_le_bytes: fn([u8; N]) -> Option<T>,
        to_le_bytes: fn(T) -> [u8; N],
    ) -> Self {
        let read = |words: &[u64]| {
            from_le_bytes(std::array::from_fn(|i| (words[i / 8] >> (i % 8 * 8)) as u8)).unwrap()
        };
        let [a, b] =
            [0, 1].map(|i| self.data[i].chunks(N.div_ceil(8)).map(read).collect::<Vec<T>>());
        let mut c = a.clone();
        throughput(&mut c, &a, &b);
        let word =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let products: Vec<u64> =
            c.iter().flat_map(|&c| Vec::from_iter(to_le_bytes(c).chunks(8).map(word))).collect();
        assert!(
            self.data[2].is_empty() || self.data[2] == products,
            "{name} differs: {}",
            self.label
        );
        self.data[2] = products;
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

/// How near `auto` comes to the best strategy, and in other bases how it compares with the generic path.
fn summary(fields: &[Field], clmul: f64) -> String {
    let ratios = fields.iter().map(|field| field.time(field.auto) / field.best().time);
    let (near, worst) =
        (ratios.clone().filter(|&ratio| ratio <= 1.1).count(), ratios.fold(1.0, f64::max));
    let text = format!(
        "`auto` is within 10% of the fastest strategy in {near} of {} cases, and at worst {:.0}% slower.\n\
         A carry-less product issues every {clmul:.2} ns.\n",
        fields.len(),
        100.0 * (worst - 1.0)
    );
    let row = |field: &Field| {
        format!("`{}` | {:.2}", field.label, field.time("generic") / field.time(field.auto))
    };
    match cfg!(feature = "bases") {
        true => {
            text + "\n"
                + &table("Field | The generic path's time over ours", fields.iter().map(row))
        }
        false => text,
    }
}

fn main() {
    let (mut fields, mut clmul) = (Vec::from_iter(fields().into_iter().chain(bases())), f64::NAN);
    for round in 0..ROUNDS {
        pin(round);
        clmul = clmul.min(clmul_time());
        for way in fields.iter_mut().flat_map(|field| &mut field.ways) {
            way.time = way
                .time
                .min(least_time(COUNT * PASSES, &mut || (0..PASSES).for_each(|_| (way.run)())));
        }
    }
    if std::env::args().any(|word| word == "--all") {
        for (field, way) in fields.iter().flat_map(|f| f.ways.iter().map(move |way| (f, way))) {
            println!("{}\t{}\t{:.2}", field.label, way.name, way.time);
        }
    }
    let name = if cfg!(feature = "bases") { "bases" } else { "sweep" };
    publish(name, &summary(&fields, clmul));
    if !std::env::args().any(|word| word == "--write") {
        return;
    }
    fields.sort_by_key(|field| field.degree);
    plot::draw(&fields, clmul, name);
}
