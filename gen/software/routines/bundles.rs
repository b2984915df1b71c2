//! Slices of small elements on 32-bit words. A *bundle* is a word that has `BUNDLE` elements, as they lie in
//! memory, each in a slot of `SLOT` bits. Each routine does the whole bundles of its slices, and returns how
//! many elements those have.
//!
//! `ONES[0]` has bit 0 of each slot, and `FULL[0]` is a factor with all bits. With the flag `by_x` the basis is the powers of x: `LOWER[0]` then has
//! all bits of each element but the top one, and `TAIL[0]` is x to the degree, as a factor.

/// Returns an element in the form that `__masked` takes: as it is with a multiplier, and else in every slot.
#[when(bundles)]
fn __as_factor(word: u32) -> u32 {
    #[when(multiplier)]
    let factor = word;
    // A compiler that knew the element to be short would call its library to multiply.
    #[when(no_multiplier)]
    let low = rt::word::hide(word);
    #[when(no_multiplier, bytes)]
    let factor = low | low << 8 | low << 16 | low << 24;
    #[when(no_multiplier, no_bytes)]
    let factor = low | low << 16;
    factor
}

/// Returns `factor` in each slot of `bundle` that has bit 0 set, and else zero. With the mask hidden in a
/// register, Arm shifts the bundle for nothing.
#[when(bundles)]
fn __masked(bundle: u32, factor: u32) -> u32 {
    #[when(multiplier)]
    let masked = rt::word::spread(bundle & rt::word::hide(ONES[0]), factor);
    #[when(no_multiplier)]
    let masked = rt::word::fill(bundle & ONES[0], SLOT as u32) & factor;
    masked
}

/// Returns each element of a bundle times x.
#[when(bundles, by_x)]
fn __times_x(bundle: u32) -> u32 {
    (bundle & LOWER[0]) << 1 ^ Self::__masked(bundle >> (DEGREE - 1), TAIL[0])
}

/// Sets each factor to the product of `scalar` and one basis vector.
#[when(bundles)]
fn __find_factors(factors: &mut [u32], scalar: Self) {
    #[when(by_x)]
    let mut factor = Self::__as_factor(scalar.__word(0) as u32);
    #[when(by_x)]
    for bit in rt::unrolled(0..DEGREE) {
        factors[bit] = factor;
        factor = Self::__times_x(factor);
    }
    #[when(no_by_x)]
    for bit in 0..DEGREE {
        let vector = [(1u32 << bit) as u64; 1];
        factors[bit] = Self::__as_factor((scalar * Self::__from_words(&vector)).__word(0) as u32);
    }
}

/// `acc[i] += src[i] * scalar`. A product by a scalar is the sum of the factors that an element's bits pick.
#[when(bundles)]
fn __mul_add_bundles(acc: &mut [Self], src: &[Self], scalar: Self) -> usize {
    let (mut factors, mut at) = ([0u32; DEGREE], 0);
    Self::__find_factors(&mut factors, scalar);
    while at + BUNDLE <= acc.len() {
        let bundle = rt::bundle(&src[at..at + BUNDLE]);
        let mut sum = rt::bundle(&acc[at..at + BUNDLE]);
        for bit in rt::unrolled(0..DEGREE) {
            sum = rt::word::keep(sum ^ Self::__masked(bundle >> bit, factors[bit]));
        }
        rt::set_bundle(&mut acc[at..at + BUNDLE], sum);
        at += BUNDLE;
    }
    at
}

/// `values[i] *= scalar`.
#[when(bundles)]
fn __scale_bundles(values: &mut [Self], scalar: Self) -> usize {
    let (mut factors, mut at) = ([0u32; DEGREE], 0);
    Self::__find_factors(&mut factors, scalar);
    while at + BUNDLE <= values.len() {
        let (bundle, mut sum) = (rt::bundle(&values[at..at + BUNDLE]), 0u32);
        for bit in rt::unrolled(0..DEGREE) {
            sum = rt::word::keep(sum ^ Self::__masked(bundle >> bit, factors[bit]));
        }
        rt::set_bundle(&mut values[at..at + BUNDLE], sum);
        at += BUNDLE;
    }
    at
}

/// Returns the products of the elements of two bundles, by Horner's rule on the bits of b.
#[when(bundle_products)]
fn __bundle_product(a: u32, b: u32) -> u32 {
    let mut product = a & Self::__masked(b >> (DEGREE - 1), FULL[0]);
    for done in rt::unrolled(0..DEGREE - 1) {
        let mask = Self::__masked(b >> (DEGREE - 2 - done), FULL[0]);
        product = rt::word::keep(Self::__times_x(product) ^ a & mask);
    }
    product
}

/// `out[i] = a[i] * b[i]`.
#[when(bundle_products)]
fn __mul_bundles(out: &mut [Self], a: &[Self], b: &[Self]) -> usize {
    let mut at = 0;
    while at + BUNDLE <= out.len() {
        let (x, y) = (rt::bundle(&a[at..at + BUNDLE]), rt::bundle(&b[at..at + BUNDLE]));
        rt::set_bundle(&mut out[at..at + BUNDLE], Self::__bundle_product(x, y));
        at += BUNDLE;
    }
    at
}

/// `acc[i] *= b[i]`.
#[when(bundle_products)]
fn __mul_assign_bundles(acc: &mut [Self], b: &[Self]) -> usize {
    let mut at = 0;
    while at + BUNDLE <= acc.len() {
        let (x, y) = (rt::bundle(&acc[at..at + BUNDLE]), rt::bundle(&b[at..at + BUNDLE]));
        rt::set_bundle(&mut acc[at..at + BUNDLE], Self::__bundle_product(x, y));
        at += BUNDLE;
    }
    at
}

/// Returns the sum of `a[i] * b[i]` over whole bundles. Each bit of b has a sum of its own, so that x
/// multiplies only once.
#[when(bundles, by_x)]
fn __dot_bundles(a: &[Self], b: &[Self]) -> Self {
    let (mut sums, mut at, mut sum) = ([0u32; DEGREE], 0, 0u32);
    while at + BUNDLE <= a.len() {
        let (x, y) = (rt::bundle(&a[at..at + BUNDLE]), rt::bundle(&b[at..at + BUNDLE]));
        for bit in rt::unrolled(0..DEGREE) {
            sums[bit] ^= x & Self::__masked(y >> bit, FULL[0]);
        }
        at += BUNDLE;
    }
    for done in rt::unrolled(0..DEGREE) {
        sum = Self::__times_x(sum) ^ sums[DEGREE - 1 - done];
    }
    sum ^= sum >> 16;
    #[when(bytes)]
    sum ^= sum >> 8;
    let words = [(sum & ((1u32 << DEGREE) - 1)) as u64; 1];
    Self::__from_words(&words)
}
