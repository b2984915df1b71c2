//! The public functions on slices.

/// Gives `$name` one group of them, from its `__mul`, `__scale` and `__mul_add`.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_slices {
    ($name:ident, add) => {
        impl $name {
            /// `acc[i] += b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn add_assign_slice(acc: &mut [Self], b: &[Self]) {
                $crate::__private::add(acc, b);
            }
        }
    };
    ($name:ident, add_by_pass) => {
        impl $name {
            /// `acc[i] += b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn add_assign_slice(acc: &mut [Self], b: &[Self]) {
                let acc = $crate::__private::Stream::of_mut(acc);
                Self::__add([acc, acc, $crate::__private::Stream::of(b)]);
            }
        }
    };
    ($name:ident, zeros) => {
        impl $name {
            #[inline]
            fn __mark_zeros(marks: &mut [Self], values: &[Self]) {
                Self::__zeros([$crate::__private::Stream::of_mut(marks), $crate::__private::Stream::of(values)]);
            }
        }
    };
    ($name:ident, matrices) => {
        impl $name {
            #[inline]
            fn __scale_rows(
                out: &mut [Self],
                a: &[Self],
                b: &[Self],
                rows: usize,
                inner: usize,
                columns: usize,
                adds: bool,
            ) {
                Self::__scalings($crate::__private::Matrices::flat(out, [a, b], [rows, inner, columns], adds));
            }
        }
    };
    (@driven_matrix) => {
        #[inline]
        #[track_caller]
        fn __mul_matrix(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]], adds: bool) {
            Self::__scalings($crate::__private::Matrices::listed(outputs, matrix, inputs, adds));
        }
    };
    ($name:ident, bytes) => {
        impl $name {
            /// The elements that these bytes encode, in place.
            #[inline]
            pub const fn slice_from_bytes(bytes: &[u8]) -> &[Self] {
                $crate::__private::from_bytes(bytes)
            }

            /// The elements that these bytes encode, in place.
            #[inline]
            pub const fn slice_from_bytes_mut(bytes: &mut [u8]) -> &mut [Self] {
                $crate::__private::from_bytes_mut(bytes)
            }

            /// The encodings of these elements, in place.
            #[inline]
            pub const fn slice_as_bytes(elements: &[Self]) -> &[u8] {
                $crate::__private::as_bytes(elements)
            }

            /// The encodings of these elements, in place.
            #[inline]
            pub const fn slice_as_bytes_mut(elements: &mut [Self]) -> &mut [u8] {
                $crate::__private::as_bytes_mut(elements)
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
                use $crate::__private::Stream as GfsmithStream;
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
                let acc = $crate::__private::Stream::of_mut(acc);
                Self::__mul([acc, acc, $crate::__private::Stream::of(b)]);
            }

            /// `values[i] *= scalar`.
            #[inline]
            pub fn scale_slice(values: &mut [Self], scalar: Self) {
                Self::__scale([$crate::__private::Stream::of_mut(values); 2], scalar);
            }

            /// `acc[i] += src[i] * scalar`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[track_caller]
            pub fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) {
                let acc = $crate::__private::Stream::of_mut(acc);
                Self::__mul_add([acc, acc, $crate::__private::Stream::of(src)], scalar);
            }

            /// Returns the sum of `a[i] * b[i]`.
            ///
            /// # Panics
            /// When the lengths differ.
            #[inline]
            #[must_use]
            #[track_caller]
            pub fn dot(a: &[Self], b: &[Self]) -> Self {
                Self::__dot([$crate::__private::Stream::of(a), $crate::__private::Stream::of(b)])
            }
        }
    };
    ($name:ident, inv_by_pass) => {
        impl $name {
            #[inline]
            fn __inv_by_pass(values: &mut [Self]) -> bool {
                let values = $crate::__private::Stream::of_mut(values);
                $crate::__private::gfni().map(|_| Self::__inv([values; 2])).is_some()
            }
        }
    };
    (@packed elements) => {
        $crate::__gfsmith_slices!(@packed_by __mul_add);
    };
    (@packed nibbles) => {
        $crate::__gfsmith_slices!(@packed_by __nibbles);
    };
    (@packed_by $loop:ident) => {
        #[inline]
        fn __mul_add_packed(acc: &mut [u8], src: &[u8], scalar: Self) -> bool {
            let (acc, src) = ($crate::__private::Stream::of_mut(acc), $crate::__private::Stream::of(src));
            let is_encoding = <Self as $crate::__private::Element>::IS_ENCODING;
            is_encoding.then(|| Self::$loop([acc.elements(), acc.elements(), src.elements()], scalar)).is_some()
        }
    };
}
