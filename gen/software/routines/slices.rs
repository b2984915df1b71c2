//! Slices, one element at a time: for 32-bit words and for odd p, which have no passes.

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
    for i in 0..out.len() {
        out[i] = a[i] * b[i];
    }
}

/// `acc[i] *= b[i]`.
#[when(slices, plain)]
pub fn mul_assign_slice(acc: &mut [Self], b: &[Self]) {
    rt::check_lengths(acc.len(), b.len());
    for i in 0..acc.len() {
        acc[i] *= b[i];
    }
}

/// `values[i] *= scalar`.
#[when(slices, plain)]
pub fn scale_slice(values: &mut [Self], scalar: Self) {
    for i in 0..values.len() {
        values[i] *= scalar;
    }
}

/// `acc[i] += src[i] * scalar`.
#[when(slices, plain)]
pub fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) {
    rt::check_lengths(acc.len(), src.len());
    for i in 0..acc.len() {
        acc[i] += src[i] * scalar;
    }
}

/// Returns the sum of `a[i] * b[i]`.
#[when(slices, plain)]
pub fn dot(a: &[Self], b: &[Self]) -> Self {
    rt::check_lengths(a.len(), b.len());
    let mut sum = Self::ZERO;
    for i in 0..a.len() {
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
