//! The benchmarked products. Each is checked against the generated one before it is timed.

mod loops;
mod openssl;
mod peers;

use std::ffi::{c_int, c_void};
use std::hint::black_box;

use gfsmith::{Field, generic};

pub use loops::{COUNT, Mode};

/// Whose product a case runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The Rust output of the strategy that `auto` picks.
    Auto,
    /// That of another strategy.
    Strategy,
    /// The C output of `auto`.
    C,
    /// The generic clmul path.
    Generic,
    /// Another library.
    Peer,
}

/// One implementation of one field's product.
pub struct Case {
    /// Whose it is.
    pub kind: Kind,
    /// The strategy, compiler or library.
    pub name: &'static str,
    /// Runs [`COUNT`] products.
    pub run: Box<dyn FnMut(Mode)>,
}

/// The cases of one field. The first is `auto`.
pub struct Group {
    /// The field.
    pub label: &'static str,
    /// Its implementations.
    pub cases: Vec<Case>,
    degree: usize,
    spec: &'static str,
    /// Operands a and b and their products, each as the words of its encoding.
    data: [Vec<Vec<u64>>; 3],
}

/// Every field, with every implementation.
pub fn groups() -> Vec<Group> {
    fields::groups().into_iter().map(|group| peers::add(group.with_generic())).collect()
}

type CLoops = unsafe extern "C" fn(c_int, *mut c_void, *const c_void, *const c_void, usize);

mod fields {
    use std::ffi::{c_int, c_void};

    use super::Group;

    macro_rules! c_loops {
        ($name:ident) => {
            unsafe extern "C" {
                fn $name(
                    mode: c_int,
                    c: *mut c_void,
                    a: *const c_void,
                    b: *const c_void,
                    count: usize,
                );
            }
        };
    }

    include!(concat!(env!("OUT_DIR"), "/fields.rs"));
}

fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn element<F: Field>(words: &[u64]) -> F {
    F::from_le_bytes(to_bytes(words)[..F::BYTES].try_into().ok().unwrap()).unwrap()
}

fn words<F: Field>(element: F) -> Vec<u64> {
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    element.to_le_bytes().as_ref().chunks(8).map(word).collect()
}

impl Group {
    fn new<F: Field>(label: &'static str, strategy: &'static str) -> Self {
        // The powers of a dense element serve as random operands, and none of them is zero.
        let seed = F::from_hex(&"9e3779b97f4a7c15".repeat(64)[..F::DEGREE / 4]);
        let mut powers = std::iter::successors(Some(seed), |&power| Some(power * seed));
        let [a, b] = [(); 2].map(|()| powers.by_ref().take(COUNT).collect::<Vec<F>>());
        let products = a.iter().zip(&b).map(|(&a, &b)| a * b).collect();
        let data = [a, b, products].map(|list| list.into_iter().map(words).collect());
        let group = Self { label, cases: Vec::new(), degree: F::DEGREE, spec: F::SPEC, data };
        group.with(Kind::Auto, strategy, element::<F>, F::eq)
    }

    fn strategy<F: Field>(self, name: &'static str) -> Self {
        self.with(Kind::Strategy, name, element::<F>, F::eq)
    }

    /// Adds a type that has `*`.
    fn with<T: Copy + std::ops::Mul<Output = T> + 'static>(
        mut self,
        kind: Kind,
        name: &'static str,
        from_words: impl Fn(&[u64]) -> T,
        equal: impl Fn(&T, &T) -> bool,
    ) -> Self {
        let [a, b, products] =
            self.data.each_ref().map(|list| list.iter().map(|v| from_words(v)).collect::<Vec<T>>());
        let mut c = a.clone();
        loops::run(Mode::Throughput, &mut c, &a, &b);
        assert!(
            c.iter().zip(&products).all(|(c, p)| equal(c, p)),
            "{name} differs in {}",
            self.label
        );
        let run = move |mode| loops::run(mode, black_box(&mut c), black_box(&a), black_box(&b));
        self.cases.push(Case { kind, name, run: Box::new(run) });
        self
    }

    /// The operands and products, each element padded to `stride` words.
    fn flat(&self, stride: usize) -> [Vec<u64>; 3] {
        let padded = |words: &Vec<u64>| words.clone().into_iter().chain([0]).take(stride);
        self.data.each_ref().map(|list| list.iter().flat_map(padded).collect())
    }

    fn in_c(mut self, name: &'static str, loops: CLoops) -> Self {
        let [a, b, products] =
            self.flat(if self.degree == 64 { 1 } else { 2 * self.degree.div_ceil(128) });
        let run = move |mode: Mode, c: &mut [u64]| {
            assert!(mode.is_available() && c.len() == a.len());
            // SAFETY: each array holds COUNT elements of the C type, and the CPU has what the
            // mode needs.
            unsafe {
                loops(
                    mode as c_int,
                    c.as_mut_ptr().cast(),
                    a.as_ptr().cast(),
                    b.as_ptr().cast(),
                    COUNT,
                )
            }
        };
        let mut c = vec![0; products.len()];
        run(Mode::Throughput, &mut c);
        assert_eq!(c, products, "{name} differs in {}", self.label);
        self.cases.push(Case { kind: Kind::C, name, run: Box::new(move |mode| run(mode, &mut c)) });
        self
    }

    /// The exponents of the modulus, highest first, if the spec has no other key.
    fn exponents(&self) -> Option<Vec<usize>> {
        let modulus = self
            .spec
            .strip_prefix("modulus = \"")?
            .strip_suffix('"')
            .filter(|m| !m.contains('"'))?;
        let exponent = |term: &str| {
            term.strip_prefix("x^").map_or(usize::from(term == "x"), |e| e.parse().unwrap())
        };
        Some(modulus.split(" + ").map(exponent).collect())
    }

    /// The generic path has only plain polynomial bases. Its time depends on the degree alone, so
    /// for another basis it runs the first modulus of that degree.
    fn with_generic(mut self) -> Self {
        let (m, own) = (self.degree, self.exponents());
        let with_tail =
            |tail: usize| (0..16).filter(|i| tail >> i & 1 == 1).chain([m]).collect::<Vec<_>>();
        let mut moduli = own.clone().into_iter().chain((1..).step_by(2).map(with_tail));
        let field =
            moduli.find_map(|exponents| generic::Field::from_exponents(&exponents).ok()).unwrap();
        let n = field.words();
        let [a, b, products] = self.flat(n);
        let run = move |mode: Mode, c: &mut [u64]| {
            let field = black_box(&field);
            if mode == Mode::Latency {
                let (mut x, rest) = c.split_at_mut(n);
                let mut next = &mut rest[..n];
                x.copy_from_slice(&a[..n]);
                for b in b.chunks_exact(n) {
                    field.mul(next, x, b);
                    (x, next) = (next, x);
                }
            } else {
                let operands = a.chunks_exact(n).zip(b.chunks_exact(n));
                c.chunks_exact_mut(n).zip(operands).for_each(|(c, (a, b))| field.mul(c, a, b));
            }
        };
        let mut c = vec![0; products.len()];
        run(Mode::Throughput, &mut c);
        assert!(own.is_none() || c == products, "the generic path differs in {}", self.label);
        let run = Box::new(move |mode| run(mode, black_box(&mut c)));
        self.cases.push(Case { kind: Kind::Generic, name: "generic", run });
        self
    }
}
