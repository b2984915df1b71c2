//! The benchmarked operations. Each result is checked against the generated code's scalar
//! arithmetic before it is timed.

mod copy;
mod erasure;
mod generic;
mod in_c;
mod loops;
mod openssl;
mod page;
mod peers;
#[cfg(feature = "plots")]
mod plot;
mod timing;

use std::hint::black_box;
use std::ops::Mul;

use gfsmith::Field;

pub use copy::Twin;
pub use loops::{COUNT, Work, latency, throughput};
pub use page::{publish, table};
#[cfg(feature = "plots")]
pub use plot::{Series, plot};
pub use timing::{Run, least_time, least_times, pin};

/// Whose code a case runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The Rust output of the strategy that `auto` picks.
    Auto,
    /// The code of a strategy that `auto` did not choose.
    Strategy,
    /// The C output of `auto`.
    C,
    /// The generic clmul path.
    Generic,
    /// Another library.
    Peer,
}

/// One implementation of one operation.
pub struct Case {
    /// Whose it is.
    pub kind: Kind,
    /// The strategy, compiler or library.
    pub name: &'static str,
    /// The operation, and the shape of its loop.
    pub work: Work,
    /// The elements in that loop.
    pub count: usize,
    /// Runs the loop once.
    pub run: Box<dyn FnMut()>,
}

/// The cases of one field. The first is `auto`'s.
pub struct Group {
    /// The field.
    pub label: &'static str,
    /// The implementations that race each other.
    pub cases: Vec<Case>,
    degree: usize,
    spec: &'static str,
    /// Elements as the words of their encodings: a, b, then a b, a^2, 1/a and a + b a[0]; and the
    /// sum of the products.
    data: [Vec<Vec<u64>>; 7],
}

/// Every field, with every implementation.
pub fn groups() -> Vec<Group> {
    let mut groups: Vec<Group> =
        fields::groups().into_iter().map(generic::add).map(peers::add).collect();
    // What only the default build has comes last, so that all builds number their cases alike.
    let rank = |case: &Case| (case.kind == Kind::Strategy, case.kind == Kind::C);
    groups.iter_mut().for_each(|group| group.cases.sort_by_key(rank));
    groups
}

mod fields {
    use super::Group;

    #[allow(unused_macros, reason = "a choice of fields may have none in C")]
    macro_rules! c_loops {
        ($name:ident) => {
            unsafe extern "C" {
                fn $name(
                    work: std::ffi::c_int,
                    c: *mut u8,
                    a: *const u8,
                    b: *const u8,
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

/// Elements that look random.
pub fn elements<F: gfsmith::Field>(count: usize, mut state: u64) -> Vec<F> {
    let element = || {
        let mut coords = F::ZERO.to_coords();
        for coordinate in coords.as_mut() {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            *coordinate = (state >> 33) as u32 % F::CHARACTERISTIC;
        }
        F::from_coords(coords).unwrap()
    };
    std::iter::repeat_with(element).take(count).collect()
}

/// `count` values, which repeat as needed. Every implementation gets the same alignment.
pub fn aligned<T: Copy>(values: &[T], count: usize) -> &'static mut [T] {
    let room = vec![values[0]; count + 64].leak();
    let start = room.as_ptr().align_offset(64);
    let array = &mut room[if start < 64 { start } else { 0 }..][..count];
    array.iter_mut().zip(values.iter().cycle()).for_each(|(slot, &value)| *slot = value);
    array
}

type FromWords<T> = dyn Fn(&[u64]) -> T;

/// An implementation's elements: how to make them from words, and to compare them.
struct Elements<T> {
    kind: Kind,
    name: &'static str,
    from_words: Box<FromWords<T>>,
    equal: fn(&T, &T) -> bool,
}

impl<T: PartialEq> Elements<T> {
    fn new(kind: Kind, name: &'static str, from_words: impl Fn(&[u64]) -> T + 'static) -> Self {
        Self { kind, name, from_words: Box::new(from_words), equal: T::eq }
    }
}

impl Group {
    fn new<F: Field>(label: &'static str, strategy: &'static str) -> Self {
        // The powers of a dense element serve as random operands, and none of them is zero.
        let seed = F::from_hex(&"9e3779b97f4a7c15".repeat(64)[..F::DEGREE / 4]);
        let mut powers = std::iter::successors(Some(seed), |&power| Some(power * seed));
        let [a, b] = [(); 2].map(|()| powers.by_ref().take(COUNT).collect::<Vec<F>>());
        let each =
            |f: &dyn Fn(F, F) -> F| a.iter().zip(&b).map(|(&a, &b)| f(a, b)).collect::<Vec<F>>();
        let [products, squares] = [each(&|a, b| a * b), each(&|a, _| a * a)];
        let [inverses, sums] = [each(&|a, _| F::ONE / a), each(&|x, y| x + y * a[0])];
        let dot = vec![products.iter().sum()];
        let data = [a, b, products, squares, inverses, sums, dot];
        let data = data.map(|list| list.into_iter().map(words).collect());
        let mut group = Self { label, cases: Vec::new(), degree: F::DEGREE, spec: F::SPEC, data };

        let ours = &Elements::new(Kind::Auto, strategy, element::<F>);
        group.products(ours).squares(ours, F::square);
        group.add(ours, Work::Inverse, |c, a, _| loops::map(c, a, F::inv_or_zero));
        group.add(ours, Work::MulSlices, F::mul_slices);
        group.add(ours, Work::Dot, |c, a, b| c[0] = F::dot(a, b));
        group.add(ours, Work::MulAdd, |c, a, b| F::mul_add_slice(c, b, a[0]));
        group.add(ours, Work::InvSlice, |c, _, _| F::inv_slice(c));
        group
    }

    #[allow(dead_code, reason = "a choice of fields may have no other strategy")]
    fn strategy<T: Copy + Eq + Mul<Output = T> + 'static, const N: usize>(
        mut self,
        name: &'static str,
        from_le_bytes: fn([u8; N]) -> Option<T>,
    ) -> Self {
        let read =
            move |words: &[u64]| from_le_bytes(to_bytes(words)[..N].try_into().unwrap()).unwrap();
        self.products(&Elements::new(Kind::Strategy, name, read));
        self
    }

    /// Adds a loop over c, a and b, where c starts as a.
    fn add<T: Copy + 'static>(
        &mut self,
        elements: &Elements<T>,
        work: Work,
        run: impl Fn(&mut [T], &[T], &[T]) + 'static,
    ) -> &mut Self {
        let list =
            |i: usize| self.data[i].iter().map(|v| (elements.from_words)(v)).collect::<Vec<T>>();
        let count = work.count(size_of::<T>());
        let [c, a, b] = [0, 0, 1].map(|i| aligned(&list(i), count));
        if work.is_available() {
            run(c, a, b);
            let expected = match work {
                Work::Latency | Work::SquareLatency => Vec::new(),
                Work::Throughput | Work::WithinAvx2 | Work::MulSlices => list(2),
                Work::SquareThroughput => list(3),
                Work::Inverse | Work::InvSlice => list(4),
                Work::MulAdd => list(5),
                Work::Dot => list(6),
            };
            let agrees = c.iter().zip(&expected).all(|(c, expected)| (elements.equal)(c, expected));
            assert!(agrees, "{} differs in {} for {work:?}", elements.name, self.label);
            let run = Box::new(move || run(black_box(&mut *c), black_box(a), black_box(b)));
            self.cases.push(Case { kind: elements.kind, name: elements.name, work, count, run });
        }
        self
    }

    fn products<T: Copy + Mul<Output = T> + 'static>(
        &mut self,
        elements: &Elements<T>,
    ) -> &mut Self {
        self.add(elements, Work::Latency, loops::latency).add(
            elements,
            Work::Throughput,
            loops::throughput,
        );
        if elements.kind == Kind::Auto {
            self.add(elements, Work::WithinAvx2, loops::within_avx2);
        }
        self
    }

    fn squares<T: Copy + 'static>(
        &mut self,
        elements: &Elements<T>,
        square: impl Fn(T) -> T + Copy + 'static,
    ) -> &mut Self {
        self.add(elements, Work::SquareLatency, move |c, _, _| loops::iterate(c, square));
        self.add(elements, Work::SquareThroughput, move |c, a, _| loops::map(c, a, square))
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
}
