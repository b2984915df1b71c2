//! Runs each operation on secret operands, and prints valgrind's count of errors for each field.
//! The fields and `main` are appended to this text.

use std::hint::black_box;

use gfsmith::Field;

unsafe extern "C" {
    fn mark_secret(at: *mut u8, bytes: usize);
    safe fn count_errors() -> u32;
}

fn secret<T: ?Sized>(value: &mut T) {
    // SAFETY: the bytes are the value's own, and only valgrind's record of them changes.
    unsafe { mark_secret(std::ptr::from_mut(value).cast(), size_of_val(value)) }
}

fn run<F: Field>(mul_c: fn(F) -> F, gated: fn(&mut [F], &[F], &[F])) {
    let (before, count) = (count_errors(), if F::DEGREE <= 32 { 601 } else { 37 });
    let ([mut x, mut y], mut exponent) = (["6", "b"].map(|text| vec![F::from_hex(text); count]), 5);
    secret(&mut x[..]);
    secret(&mut y[..]);
    secret(&mut exponent);
    let (a, b, mut out) = (x[0], y[0], x.clone());
    black_box([a + b, a * b, a.square(), a - b, a.inv_or_zero(), a.pow(exponent)]);
    black_box([b.pow_le_bytes(a.to_le_bytes().as_ref()), a.frobenius(F::DEGREE - 2)]);
    black_box((F::CHARACTERISTIC == 2).then(|| a.sqrt()));
    black_box([a.frobenius(3), mul_c(a), F::reduce(a.mul_wide(b)), F::dot(&x, &y)]);
    black_box((a.trace(), a.is_zero(), a.to_le_bytes(), a.to_coords()));
    black_box((a == b, a != b, a.cmp(&b), a < b));
    F::mul_slices(&mut out, &x, &y);
    F::add_assign_slice(&mut out, &y);
    F::scale_slice(&mut out, b);
    F::mul_add_slice(&mut out, &x, b);
    F::inv_slice(&mut out);
    F::mul_matrices(&mut out[..35], &x[..15], &y[..21], 3);
    black_box(F::row_reduce(&mut out[..21], 3));
    gated(&mut out, &x, &y);
    black_box(out);
    println!("{}", count_errors() - before);
}
