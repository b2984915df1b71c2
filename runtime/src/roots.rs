//! Square roots in odd characteristic, by Tonelli and Shanks, with no branch on the element.

use core::hint::black_box;

use crate::Field;

/// `b` if `takes_b`, and else `a`.
fn select<F: Field>(a: F, b: F, takes_b: bool) -> F {
    let (mut coords, mask) = (a.to_coords(), black_box(u32::from(takes_b).wrapping_neg()));
    for (own, other) in coords.as_mut().iter_mut().zip(b.to_coords().as_ref()) {
        *own ^= (*own ^ other) & mask;
    }
    F::from_coords(coords).unwrap_or(a)
}

/// Halves a little-endian number, rounding down.
fn halve(bytes: &mut [u8]) {
    bytes
        .iter_mut()
        .rev()
        .fold(0, |carry, byte| core::mem::replace(byte, *byte >> 1 | carry << 7) & 1);
}

/// An element of order 2^s: the power t of a non-square, where the group's order is 2^s t.
fn root_of_unity<F: Field>(t: &[u8], s: usize) -> F {
    let (mut coords, mut state) = (F::ZERO.to_coords(), 0u64);
    loop {
        for coordinate in coords.as_mut() {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            *coordinate = (((state >> 32) * u64::from(F::CHARACTERISTIC)) >> 32) as u32;
        }
        let power = F::from_coords(coords).unwrap_or(F::ZERO).pow_le_bytes(t);
        if (1..s).fold(power, |power, _| power.square()) == -F::ONE {
            return power;
        }
    }
}

/// The lesser z with z^2 + z = a, if there is one. The two are (r - 1) / 2, for each root r of 4a + 1.
pub fn solve_quadratic<F: Field>(a: F) -> Option<F> {
    let (root, two) = (sqrt(a + a + a + a + F::ONE)?, F::ONE + F::ONE);
    let first = (root - F::ONE) * two.inv_or_zero();
    Some(select(first, first - root, first - root < first))
}

/// The root whose encoding is the lesser, if there is one.
pub fn sqrt<F: Field>(a: F) -> Option<F> {
    // The largest encoding is the group's order.
    let (mut coords, mut s) = (F::ZERO.to_coords(), 0);
    coords.as_mut().fill(F::CHARACTERISTIC - 1);
    let mut exponent = F::from_coords(coords)?.to_le_bytes();
    while exponent.as_ref()[0] % 2 == 0 {
        halve(exponent.as_mut());
        s += 1;
    }
    let mut unity = if s > 1 { root_of_unity(exponent.as_ref(), s) } else { -F::ONE };
    halve(exponent.as_mut());
    // root^2 = a error throughout, and each round halves the order that the error can have.
    let power = a.pow_le_bytes(exponent.as_ref());
    let (mut root, mut error) = (a * power, a * power.square());
    for order in (1..s).rev() {
        let is_off = !((1..order).fold(error, |power, _| power.square()) - F::ONE).is_zero();
        root = select(root, root * unity, is_off);
        unity = unity.square();
        error = select(error, error * unity, is_off);
    }
    // Of z and -z, the lesser has the lesser top coordinate.
    let top = root
        .to_coords()
        .as_ref()
        .iter()
        .fold(0, |top, &c| c | top & black_box(u32::from(c == 0).wrapping_neg()));
    let lesser = select(root, -root, top > F::CHARACTERISTIC / 2);
    (lesser.square() - a).is_zero().then_some(lesser)
}
