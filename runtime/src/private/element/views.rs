//! Slices of GF(2^8) as bytes, and back.

use core::slice::{from_raw_parts, from_raw_parts_mut};

use crate::__private::Element;

/// Fails to compile unless the type is one byte, all of whose values are elements.
const fn check<T: Element>() {
    const { assert!(size_of::<T>() == 1 && T::DEGREE == 8) };
}

/// Views elements of one byte as bytes.
#[inline]
pub const fn as_bytes<T: Element>(elements: &[T]) -> &[u8] {
    check::<T>();
    // SAFETY: an element is one byte, with no padding.
    unsafe { from_raw_parts(elements.as_ptr().cast(), elements.len()) }
}

/// Views elements of one byte as bytes that can be changed.
#[inline]
pub const fn as_bytes_mut<T: Element>(elements: &mut [T]) -> &mut [u8] {
    check::<T>();
    // SAFETY: an element is one byte, with no padding, and any byte is an element.
    unsafe { from_raw_parts_mut(elements.as_mut_ptr().cast(), elements.len()) }
}

/// Views bytes as elements.
#[inline]
pub const fn from_bytes<T: Element>(bytes: &[u8]) -> &[T] {
    check::<T>();
    // SAFETY: an element is one byte, so it needs no alignment, and any byte is an element.
    unsafe { from_raw_parts(bytes.as_ptr().cast(), bytes.len()) }
}

/// Views bytes as elements that can be changed.
#[inline]
pub const fn from_bytes_mut<T: Element>(bytes: &mut [u8]) -> &mut [T] {
    check::<T>();
    // SAFETY: an element is one byte with no padding, and any byte is an element.
    unsafe { from_raw_parts_mut(bytes.as_mut_ptr().cast(), bytes.len()) }
}
