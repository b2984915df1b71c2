//! Slices where there are no passes: by bundles of small elements on 32-bit words, and else one at a time.

/// `acc[i] += b[i]`.
#[when(plain)]
pub fn add_assign_slice(acc: &mut [Self], b: &[Self]) {
    rt::check_lengths(acc.len(), b.len());
    for i in 0..acc.len() {
        acc[i] += b[i];
    }
}

/// `out[i] = a[i] * b[i]`.
#[when(slices, plain)]
pub fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) {
    rt::check_lengths(out.len(), a.len());
    rt::check_lengths(out.len(), b.len());
    #[when(no_bundle_products)]
    let done = 0;
    #[when(bundle_products)]
    let done = if out.len() < BUNDLE { 0 } else { Self::__mul_bundles(out, a, b) };
    for i in done..out.len() {
        out[i] = a[i] * b[i];
    }
}

/// `acc[i] *= b[i]`.
#[when(slices, plain)]
pub fn mul_assign_slice(acc: &mut [Self], b: &[Self]) {
    rt::check_lengths(acc.len(), b.len());
    #[when(no_bundle_products)]
    let done = 0;
    #[when(bundle_products)]
    let done = if acc.len() < BUNDLE { 0 } else { Self::__mul_assign_bundles(acc, b) };
    for i in done..acc.len() {
        acc[i] *= b[i];
    }
}

/// `values[i] *= scalar`.
#[when(slices, plain)]
pub fn scale_slice(values: &mut [Self], scalar: Self) {
    #[when(no_bundles)]
    let done = 0;
    #[when(bundles)]
    let done = if values.len() < BUNDLES_FROM { 0 } else { Self::__scale_bundles(values, scalar) };
    for i in done..values.len() {
        values[i] *= scalar;
    }
}

/// `acc[i] += src[i] * scalar`.
#[when(slices, plain)]
pub fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) {
    rt::check_lengths(acc.len(), src.len());
    #[when(no_bundles)]
    let done = 0;
    #[when(bundles)]
    let done = if acc.len() < BUNDLES_FROM { 0 } else { Self::__mul_add_bundles(acc, src, scalar) };
    for i in done..acc.len() {
        acc[i] += src[i] * scalar;
    }
}

/// Returns the sum of `a[i] * b[i]`.
#[when(slices, plain)]
pub fn dot(a: &[Self], b: &[Self]) -> Self {
    rt::check_lengths(a.len(), b.len());
    let mut sum = Self::ZERO;
    #[when(no_by_x)]
    let done = 0;
    #[when(by_x)]
    let done = if a.len() < BUNDLES_FROM { 0 } else { a.len() / BUNDLE * BUNDLE };
    #[when(by_x)]
    if done > 0 {
        sum = Self::__dot_bundles(a, b);
    }
    for i in done..a.len() {
        sum += a[i] * b[i];
    }
    sum
}

#[test]
#[when(slices, plain)]
fn every_way_to_a_sum_of_products_agrees(out: &mut [Self], a: &[Self], b: &[Self], c: Self) {
    let mut sum = Self::ZERO;
    Self::mul_slices(out, a, b);
    Self::mul_assign_slice(out, a);
    Self::mul_add_slice(out, b, c);
    Self::scale_slice(out, c);
    Self::add_assign_slice(out, a);
    for i in 0..out.len() {
        assert!(out[i] == (a[i] * b[i] * a[i] + b[i] * c) * c + a[i]);
        sum += out[i] * b[i];
    }
    assert!(Self::dot(out, b) == sum);
}
