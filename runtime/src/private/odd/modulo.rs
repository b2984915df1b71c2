//! Remainders by an odd prime below 2^32, with no division and no branch.
//!
//! With 2^(l-1) < P < 2^l, the product by 2^(n+l) / P, rounded up, gives the exact quotient of
//! every x below 2^n (Granlund and Montgomery).

use super::product::{Prime, is_long, scaled};
use crate::__private::{IS_SMALL, opaque};

const fn length(p: u64) -> u32 {
    p.ilog2() + 1
}

/// The reciprocal of p that gives the quotient of a value of `bits` bits, without its bit 64.
const fn reciprocal(p: u64, bits: u32) -> u64 {
    (1u128 << (bits + length(p))).div_ceil(p as u128) as u64
}

#[inline(always)]
const fn high<P: Prime>(a: u64, b: u64) -> u64 {
    if const { !IS_SMALL && is_long::<P>() } {
        return ((a as u128 * b as u128) >> 64) as u64;
    }
    let a = opaque(a);
    let (a0, a1, b0, b1) = (a & 0xffff_ffff, a >> 32, b & 0xffff_ffff, b >> 32);
    let first = scaled::<P>(a1, b0) + (scaled::<P>(a0, b0) >> 32);
    scaled::<P>(a1, b1) + (first >> 32) + ((scaled::<P>(a0, b1) + (first & 0xffff_ffff)) >> 32)
}

/// `x % P`, for `x` below 2^31.
#[inline]
pub const fn short<P: Prime>(x: u64) -> u64 {
    let estimate = scaled::<P>(opaque(x), const { reciprocal(P::P, 31) });
    x - scaled::<P>(opaque(estimate >> const { 31 + length(P::P) }), P::P)
}

/// `x % P`, for `x` below 2^63.
#[inline]
pub const fn long<P: Prime>(x: u64) -> u64 {
    x - scaled::<P>(
        opaque(high::<P>(x, const { reciprocal(P::P, 63) }) >> const { length(P::P) - 1 }),
        P::P,
    )
}

/// `x / P`.
#[inline]
pub(super) const fn quotient<P: Prime>(x: u64) -> u64 {
    let high = high::<P>(x, const { reciprocal(P::P, 64) });
    (((x - high) >> 1) + high) >> const { length(P::P) - 1 }
}

/// `x % P`.
#[inline]
pub const fn full<P: Prime>(x: u64) -> u64 {
    x - scaled::<P>(opaque(quotient::<P>(x)), P::P)
}

/// `x % P`, for `x` below 2 `P`.
#[inline]
pub(super) const fn of_sum<P: Prime>(x: u64) -> u64 {
    if P::P < 1 << 16 {
        return short::<P>(x);
    }
    // The upper half of a negative difference is all ones.
    let difference = opaque(x.wrapping_sub(P::P));
    difference.wrapping_add(opaque(difference >> 32) & P::P)
}

#[cfg(test)]
mod tests {
    use super::super::product::{Multiplier, times};
    use super::*;

    struct With<const P: u64, const MULTIPLIER: usize>;

    impl<const P: u64, const MULTIPLIER: usize> Prime for With<P, MULTIPLIER> {
        const P: u64 = P;
        const MULTIPLIER: Multiplier =
            [Multiplier::None, Multiplier::Short, Multiplier::Long][MULTIPLIER];
    }

    /// The error of a quotient grows with x, and shows first just below a multiple of p.
    fn check_with<P: Prime>() {
        let p = P::P;
        let near = |most: u64| {
            let multiples =
                (0..200).filter_map(move |k| (most / p).checked_sub(k)).map(move |k| k * p);
            multiples.flat_map(|x| [x.saturating_sub(1), x]).chain([0, 1, most])
        };
        assert!(near((1 << 31) - 1).all(|x| short::<P>(x) == x % p));
        assert!(near((1 << 63) - 1).all(|x| long::<P>(x) == x % p));
        assert!(near(u64::MAX).all(|x| full::<P>(x) == x % p));
        assert!(near(2 * p - 1).all(|x| of_sum::<P>(x) == x % p));
        assert!(near(u64::MAX / p).all(|x| [times::<P>(x, p), times::<P>(p, x)] == [x * p; 2]));
    }

    fn check<const P: u64>() {
        check_with::<With<P, 0>>();
        check_with::<With<P, 1>>();
        check_with::<With<P, 2>>();
    }

    #[test]
    fn remainders_are_exact_up_to_their_bounds() {
        check::<3>();
        check::<7>();
        check::<257>();
        check::<65521>();
        check::<65537>();
        check::<2013265921>();
        check::<2147483647>();
        check::<2147483659>();
        check::<4294967291>();
    }
}
