//! Each call on slices, and the plain loop of operators that does the same. `calls.c` has them in C.

use gfsmith::Field;

/// The work that is timed, in the order of its numbers. Work `2 i` is call i, and `2 i + 1` is its loop.
pub const CALLS: [&str; 8] = [
    "mul_slices",
    "scale_slice",
    "mul_add_slice",
    "dot",
    "inv_slice",
    "horner",
    "fold",
    "quotient",
];
/// The number of `mul_matrices`.
pub const MATRICES: usize = 2 * CALLS.len();

/// Does some work on `out`, a and b, which have `sizes[0]` elements. Matrices have all three sizes.
pub type Work = unsafe extern "C" fn(usize, *mut u8, *const u8, *const u8, &[usize; 3]);

/// The formulas that every field of the map has.
pub trait Formulas: Field {
    fn folds(out: &mut [Self], a: &[Self], b: &[Self], r: Self);
    fn quotients(out: &mut [Self], a: &[Self], b: &[Self]);
}

/// A [`Work`] in Rust.
///
/// # Safety
/// The three arrays are apart, and have that many elements of `F`.
pub unsafe extern "C" fn in_rust<F: Formulas>(
    work: usize,
    out: *mut u8,
    a: *const u8,
    b: *const u8,
    sizes: &[usize; 3],
) {
    let [n, inner, columns] = *sizes;
    // SAFETY: the caller vouches for the arrays.
    let (out, a, b): (&mut [F], &[F], &[F]) = unsafe {
        use std::slice::{from_raw_parts, from_raw_parts_mut};
        let b_length = if work == MATRICES { inner * columns } else { n };
        (
            from_raw_parts_mut(out.cast(), n * columns),
            from_raw_parts(a.cast(), n * inner),
            from_raw_parts(b.cast(), b_length),
        )
    };
    let (scalar, pairs) = (b[0], a.iter().zip(b));
    match work {
        0 => F::mul_slices(out, a, b),
        1 => out.iter_mut().zip(pairs).for_each(|(out, (&a, &b))| *out = a * b),
        2 => F::scale_slice(out, scalar),
        3 => out.iter_mut().for_each(|out| *out *= scalar),
        4 => F::mul_add_slice(out, a, scalar),
        5 => out.iter_mut().zip(a).for_each(|(out, &a)| *out += a * scalar),
        6 => out[0] = F::dot(a, b),
        7 => out[0] = pairs.map(|(&a, &b)| a * b).sum(),
        8 => F::inv_slice(out),
        9 => out.iter_mut().for_each(|out| *out = out.inv_or_zero()),
        10 => out[0] = F::horner(a[0], a, scalar),
        11 => out[0] = a.iter().fold(a[0], |acc, &block| (acc + block) * scalar),
        12 => F::folds(out, a, b, scalar),
        13 => out.iter_mut().zip(pairs).for_each(|(out, (&a, &b))| *out = a + scalar * (b - a)),
        14 => F::quotients(out, a, b),
        15 => out.iter_mut().zip(pairs).for_each(|(out, (&a, &b))| *out = a * b.inv_or_zero()),
        _ => F::mul_matrices(out, a, b, inner),
    }
}
