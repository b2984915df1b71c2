// Does all that a packed type can, and compares each lane with the same work on elements.
// With `--cfg secret` the operands are undefined to valgrind, until a result is compared.

use gfsmith::{Field, Packed};

/// More than one batch of inverses, and an odd number.
const BLOCKS: usize = 19;

#[cfg(secret)]
unsafe extern "C" {
    fn mark_secret(at: *const u8, bytes: usize);
    fn mark_public(at: *const u8, bytes: usize);
}

/// Never frees. Valgrind cannot follow a static program's allocator, which would read secrets as its own records.
#[cfg(secret)]
#[global_allocator]
static HOARDER: Hoarder = Hoarder;
#[cfg(secret)]
struct Hoarder;

#[cfg(secret)]
// SAFETY: each allocation is the system's.
unsafe impl std::alloc::GlobalAlloc for Hoarder {
    unsafe fn alloc(&self, layout: std::alloc::Layout) -> *mut u8 {
        // SAFETY: the caller has met the same contract.
        unsafe { std::alloc::System.alloc(layout) }
    }

    unsafe fn dealloc(&self, _: *mut u8, _: std::alloc::Layout) {}
}

fn marked<T: Copy>(values: &[T], _is_secret: bool) -> Vec<T> {
    let values = values.to_vec();
    #[cfg(secret)]
    // SAFETY: these only tell valgrind about the vector's bytes.
    unsafe {
        let mark = if _is_secret { mark_secret } else { mark_public };
        mark(values.as_ptr().cast(), size_of_val(&values[..]));
    }
    std::hint::black_box(values)
}

/// A dense element, a zero, and then others.
fn elements<F: Field>(count: usize, mut state: u64) -> Vec<F> {
    let element = |i: usize| {
        let mut coords = F::ZERO.to_coords();
        for coordinate in coords.as_mut() {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let random = (state >> 32) as u32 % F::CHARACTERISTIC;
            *coordinate = [F::CHARACTERISTIC - 1, 0].get(i % 37).copied().unwrap_or(random);
        }
        F::from_coords(coords).unwrap()
    };
    marked(&Vec::from_iter((0..count).map(element)), true)
}

/// Two operands whose last block is padded, as elements and as blocks; and two scalars.
struct Operands<P: Packed> {
    elements: [Vec<P::Element>; 2],
    blocks: [Vec<P>; 2],
    scalars: Vec<P::Element>,
}

impl<F: Field, P: Packed<Element = F>> Operands<P> {
    fn new() -> Self {
        let (scalars, count) = (elements(4, 3).split_off(2), BLOCKS * P::LANES - P::LANES / 2);
        let mut elements = [elements(count, 1), elements(count + 5, 2).split_off(5)];
        let blocks = elements.each_ref().map(|values| {
            let mut blocks = vec![P::splat(F::ONE); BLOCKS];
            P::pack_slice(&mut blocks, values);
            same(&blocks, values, "unpack_slice");
            blocks
        });
        elements.iter_mut().for_each(|values| values.resize(BLOCKS * P::LANES, F::ZERO));
        Self { elements, blocks, scalars }
    }

    fn each<T>(&self, work: impl Fn(F, F) -> T) -> Vec<T> {
        self.elements[0].iter().zip(&self.elements[1]).map(|(&a, &b)| work(a, b)).collect()
    }

    fn by_operators(
        &self,
        name: &str,
        on_blocks: impl Fn(P, P) -> P,
        on_elements: impl Fn(F, F) -> F,
    ) {
        let results = [0, BLOCKS - 1].map(|i| on_blocks(self.blocks[0][i], self.blocks[1][i]));
        let expected = self.each(on_elements);
        same(
            &results,
            &[&expected[..P::LANES], &expected[(BLOCKS - 1) * P::LANES..]].concat(),
            name,
        );
    }

    fn in_place(
        &self,
        name: &str,
        on_blocks: impl Fn(&mut [P], &[P]),
        on_elements: impl Fn(F, F) -> F,
    ) {
        let mut results = self.blocks[0].clone();
        on_blocks(&mut results, &self.blocks[1]);
        same(&results, &self.each(on_elements), name);
    }

    fn check_built_in(&self) {
        let ([a, b], r) = (&self.blocks, self.scalars[0]);
        self.by_operators("sums", |a, b| -(a + b + a) - b, |a, b| -(a + b + a) - b);
        self.by_operators("products", |a, b| a * b + a.square(), |a, b| a * b + a * a);
        self.by_operators("scalars", |a, b| (a + r) * r - (b - r), |a, b| (a + r) * r - (b - r));
        self.by_operators("splat", |_, _| P::splat(r), |_, _| r);
        self.by_operators("inv_or_zero", |a, _| a.inv_or_zero(), |a, _| a.inv_or_zero());
        self.by_operators("horner", |a, b| P::horner(a, &[b, a], r), |a, b| ((a + b) * r + a) * r);
        self.in_place("mul_slices", |out, b| P::mul_slices(out, a, b), |a, b| a * b);
        self.in_place("mul_assign_slice", P::mul_assign_slice, |a, b| a * b);
        self.in_place("add_assign_slice", P::add_assign_slice, |a, b| a + b);
        self.in_place("scale_slice", |a, _| P::scale_slice(a, r), |a, _| a * r);
        self.in_place("mul_add_slice", |a, b| P::mul_add_slice(a, b, r), |a, b| a + b * r);
        self.in_place("inv_slice", |a, _| P::inv_slice(a), |a, _| a.inv_or_zero());
        let by_matrix =
            |out: &mut [P], b: &[P]| P::mul_matrix_slices(&mut [out], &self.scalars, &[a, b]);
        self.in_place("mul_matrix_slices", by_matrix, |a, b| a * r + b * self.scalars[1]);
        let sums = [P::dot(a, b), P::dot(&[], &[]), a[0].sum()];
        let first = self.elements[0][..P::LANES].iter().sum();
        equal(&sums, &[self.each(|a, b| a * b).iter().sum(), F::ZERO, first], "dot and sum");
        let verdicts = [a[0] == a[0] + P::ZERO, a[0] == a[1], P::splat(r) - r == P::default()];
        equal(&verdicts, &[true, false, true], "==");
    }
}

fn equal<T: Copy + PartialEq>(found: &[T], expected: &[T], name: &str) {
    if marked(found, false) != marked(expected, false) {
        println!("{name} is wrong for {}", std::any::type_name::<T>());
    }
}

fn same<P: Packed>(blocks: &[P], expected: &[P::Element], name: &str) {
    let mut found = vec![P::Element::ONE; expected.len()];
    P::unpack_slice(&mut found, blocks);
    equal(&found, expected, name);
}

macro_rules! check {
    ($F:ident, $P:ident) => {{
        let all = Operands::<$P>::new();
        let ([a, b], r) = (&all.blocks, all.scalars[0]);
        all.check_built_in();
        all.by_operators("layer", |a, b| $P::layer(a, b, r).1, |a, b| $F::layer(a, b, r).1);
        all.in_place("far", |a, _| $P::far_in_place(a), |a, _| $F::far(a));

        let mut out = a.clone();
        let sums = [$P::mixed_slices(&mut out, a, b, r), $P::mixed(a[0], b[0], r).1];
        let (values, terms): (Vec<$F>, Vec<$F>) =
            all.each(|a, b| $F::mixed(a, b, r)).into_iter().unzip();
        same(&out, &values, "mixed");
        equal(&sums, &[terms.iter().sum(), terms[..$P::LANES].iter().sum()], "the sum of mixed");

        let mut out = a.clone();
        let sum = $P::gated_in_place(&mut out, b);
        let (values, terms): (Vec<$F>, Vec<$F>) = all.each($F::gated).into_iter().unzip();
        same(&out, &values, "gated");
        equal(&[sum], &[terms.iter().sum()], "the sum of gated");

        let (mut out, mut values) = (a[..8].to_vec(), all.elements[0][..8 * $P::LANES].to_vec());
        $P::layer_blocks(&mut out, 2, &all.scalars);
        $F::layer_blocks(&mut values, 2 * $P::LANES, &all.scalars);
        same(&out, &values, "layer_blocks");
        println!("done");
    }};
}
