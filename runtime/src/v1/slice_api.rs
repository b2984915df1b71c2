//! The public functions on slices.

/// Gives `$name` one group of them. All but `add` and `bytes` need its `__multiply` and `__scale`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_slices {
    ($name:ident, add) => {
        impl $name {
            /// `acc[i] += b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn add_assign_slice(acc: &mut [Self], b: &[Self]) {
                $crate::__v1::add(acc, b);
            }
        }
    };
    ($name:ident, mul) => {
        impl $name {
            /// `out[i] = a[i] * b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) {
                Self::__multiply($crate::__v1::Job::mul(out, a, b));
            }

            /// `acc[i] *= b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_assign_slice(acc: &mut [Self], b: &[Self]) {
                Self::__multiply($crate::__v1::Job::mul_assign(acc, b));
            }

            /// `values[i] *= scalar`.
            #[inline]
            pub fn scale_slice(values: &mut [Self], scalar: Self) {
                Self::__scale($crate::__v1::Job::scale(values, scalar));
            }

            /// `acc[i] += src[i] * scalar`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) {
                Self::__scale($crate::__v1::Job::mul_add(acc, src, scalar));
            }
        }
    };
    ($name:ident, inv, $block:literal) => {
        impl $name {
            /// Replaces each value by its inverse, at about three products each. Zeros stay zero.
            #[inline]
            pub fn inv_slice(values: &mut [Self]) {
                $crate::__v1::invert::<Self, $block>(values, Self::__multiply, Self::inv_or_zero);
            }
        }
    };
    ($name:ident, bytes) => {
        impl $name {
            /// The elements that these bytes encode, in place.
            #[inline]
            pub const fn slice_from_bytes(bytes: &[u8]) -> &[Self] {
                $crate::__v1::from_bytes(bytes)
            }

            /// The elements that these bytes encode, in place.
            #[inline]
            pub const fn slice_from_bytes_mut(bytes: &mut [u8]) -> &mut [Self] {
                $crate::__v1::from_bytes_mut(bytes)
            }

            /// The encodings of these elements, in place.
            #[inline]
            pub const fn slice_as_bytes(elements: &[Self]) -> &[u8] {
                $crate::__v1::as_bytes(elements)
            }

            /// The encodings of these elements, in place.
            #[inline]
            pub const fn slice_as_bytes_mut(elements: &mut [Self]) -> &mut [u8] {
                $crate::__v1::as_bytes_mut(elements)
            }
        }
    };
}
