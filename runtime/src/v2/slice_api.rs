//! The public functions on slices.

/// Gives `$name` one group of them, from its `__mul`, `__scale` and `__mul_add`.
#[doc(hidden)]
#[macro_export]
macro_rules! __v2_slices {
    ($name:ident, mul) => {
        impl $name {
            /// `out[i] = a[i] * b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) {
                use $crate::__v2::Stream as GfsmithStream;
                Self::__mul([
                    GfsmithStream::of_mut(out),
                    GfsmithStream::of(a),
                    GfsmithStream::of(b),
                ]);
            }

            /// `acc[i] *= b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_assign_slice(acc: &mut [Self], b: &[Self]) {
                let acc = $crate::__v2::Stream::of_mut(acc);
                Self::__mul([acc, acc, $crate::__v2::Stream::of(b)]);
            }

            /// `values[i] *= scalar`.
            #[inline]
            pub fn scale_slice(values: &mut [Self], scalar: Self) {
                Self::__scale([$crate::__v2::Stream::of_mut(values); 2], scalar);
            }

            /// `acc[i] += src[i] * scalar`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) {
                let acc = $crate::__v2::Stream::of_mut(acc);
                Self::__mul_add([acc, acc, $crate::__v2::Stream::of(src)], scalar);
            }

            /// Returns the sum of `a[i] * b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[must_use]
            #[track_caller]
            pub fn dot(a: &[Self], b: &[Self]) -> Self {
                Self::__dot([$crate::__v2::Stream::of(a), $crate::__v2::Stream::of(b)])
            }
        }
    };
    ($name:ident, inv, $block:literal $(, $has_pass:expr)?) => {
        impl $name {
            /// Replaces each value by its inverse, at about three products each. Zeros stay zero.
            #[inline]
            pub fn inv_slice(values: &mut [Self]) {
                $(if $has_pass {
                    return Self::__inv([$crate::__v2::Stream::of_mut(values); 2]);
                })?
                $crate::__v2::invert::<Self, $block>(values, &Self::__mul, Self::inv_or_zero);
            }
        }
    };
    (@packed elements) => {
        $crate::__v2_slices!(@packed_by __mul_add);
    };
    (@packed nibbles) => {
        $crate::__v2_slices!(@packed_by __nibbles);
    };
    (@packed_by $loop:ident) => {
        #[inline]
        fn __mul_add_packed(acc: &mut [u8], src: &[u8], scalar: Self) -> bool {
            let (acc, src) = ($crate::__v2::Stream::of_mut(acc), $crate::__v2::Stream::of(src));
            let is_encoding = <Self as $crate::__v2::Element>::IS_ENCODING;
            is_encoding.then(|| Self::$loop([acc.elements(), acc.elements(), src.elements()], scalar)).is_some()
        }
    };
}
