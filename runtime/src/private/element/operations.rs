//! What follows from a generated operation, one group for each that a spec's `ops` can name.

/// Gives `$name` what follows from the operation of that name, which it has already.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_operation {
    ($name:ident, encodings, $bits:expr) => {
        impl $name {
            /// Reads hex digits, with or without `0x`.
            ///
            /// # Panics
            /// When the text is not an element. In a constant, that is a compile error.
            #[track_caller]
            pub const fn from_hex(text: &str) -> Self {
                Self::__from_encoding($crate::__private::Bits::from_hex(text, $bits))
            }

            /// Reads the encoding, least significant byte first; `None` when it is out of range.
            #[inline]
            pub const fn from_le_bytes(bytes: [u8; $name::BYTES]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__private::Bits::from_bytes(bytes, $bits, false))
            }

            /// Reads the encoding, most significant byte first; `None` when it is out of range.
            #[inline]
            pub const fn from_be_bytes(bytes: [u8; $name::BYTES]) -> ::core::option::Option<Self> {
                Self::__from_checked($crate::__private::Bits::from_bytes(bytes, $bits, true))
            }

            /// The encoding, least significant byte first.
            #[inline]
            pub const fn to_le_bytes(self) -> [u8; $name::BYTES] {
                self.__encoding().to_bytes(false)
            }

            /// The encoding, most significant byte first.
            #[inline]
            pub const fn to_be_bytes(self) -> [u8; $name::BYTES] {
                self.__encoding().to_bytes(true)
            }

            /// The trace down to a subfield that `gfsmith::embed!` has embedded.
            #[inline]
            pub fn trace_to<GfsmithSubfield>(self) -> GfsmithSubfield
            where
                Self: $crate::Extension<GfsmithSubfield>,
            {
                $crate::Extension::trace_to(self)
            }

            /// The norm down to a subfield that `gfsmith::embed!` has embedded.
            #[inline]
            pub fn norm_to<GfsmithSubfield>(self) -> GfsmithSubfield
            where
                Self: $crate::Extension<GfsmithSubfield>,
            {
                $crate::Extension::norm_to(self)
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::ParseError;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, Self::Err> {
                let encoding = $crate::__private::Bits::parse(text, $bits)?;
                Self::__from_checked(::core::option::Option::Some(encoding))
                    .ok_or($crate::ParseError::OutOfRange)
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                self.__encoding().write($bits, f)
            }
        }
    };
    ($name:ident, add) => {
        impl $name {
            #[inline(always)]
            fn __select(self, other: Self, bit: u8) -> Self {
                self.__blend(other, $crate::__private::mask(bit as u64))
            }

            #[inline(always)]
            fn __blend(self, other: Self, mask: u64) -> Self {
                Self::__from_bits(self.bits.bits().blend(&other.bits.bits(), mask))
            }
        }

        impl ::core::ops::Neg for &$name {
            type Output = $name;

            #[inline]
            fn neg(self) -> $name {
                -*self
            }
        }

        impl ::core::cmp::PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
            }
        }

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::ZERO
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::write!(f, "{}({})", ::core::stringify!($name), self)
            }
        }

        $crate::__gfsmith_operation!(@operator $name, Add, add, AddAssign, add_assign);
        $crate::__gfsmith_operation!(@operator $name, Sub, sub, SubAssign, sub_assign);
        $crate::__gfsmith_operation!(@fold $name, Sum, sum, ZERO, +);
    };
    ($name:ident, mul) => {
        $crate::__gfsmith_operation!(@operator $name, Mul, mul, MulAssign, mul_assign);
        $crate::__gfsmith_operation!(@fold $name, Product, product, ONE, *);
    };
    ($name:ident, inv) => {
        impl $name {
            /// The inverse; `None` for zero.
            #[inline]
            pub fn inv(self) -> ::core::option::Option<Self> {
                (!self.is_zero()).then_some(self.inv_or_zero())
            }
        }

        impl ::core::ops::Div for $name {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn div(self, other: Self) -> Self {
                ::core::ops::Mul::mul(self, other.inv().expect("division by zero"))
            }
        }

        $crate::__gfsmith_operation!(@operator $name, Div, div, DivAssign, div_assign);
    };
    ($name:ident, equality) => {
        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.bits.equals(&other.bits)
            }
        }

        impl ::core::cmp::Eq for $name {}

        impl ::core::hash::Hash for $name {
            #[inline]
            fn hash<GfsmithHasher: ::core::hash::Hasher>(&self, hasher: &mut GfsmithHasher) {
                ::core::hash::Hash::hash(&self.bits, hasher);
            }
        }
    };
    ($name:ident, solve_quadratic) => {
        impl $name {
            /// The lesser z with z^2 + z = `self`, by `lsb` encoding; the other is z + 1. There is
            /// none when the trace is 1.
            #[inline]
            pub fn solve_quadratic(self) -> ::core::option::Option<Self> {
                (self.trace() == 0).then_some(self.solve_unchecked())
            }
        }
    };
    ($name:ident, reduce, $lanes:literal) => {
        impl $name {
            /// The element that a sum of results of `mul_wide` stands for.
            #[inline(always)]
            #[must_use]
            pub fn reduce(wide: $crate::__private::Wide<Self, $lanes>) -> Self {
                wide.reduce()
            }
        }
    };
    ($name:ident, all, $lanes:literal, { $($hooks:tt)* }) => {
        $crate::__gfsmith_operation!(@field $name, $crate::__private::Wide<Self, $lanes>, { $($hooks)* }
            sqrt() -> Self;
            solve_quadratic() -> ::core::option::Option<Self>;
        );
    };
    (@field $name:ident, $wide:ty, { $($hooks:tt)* } $($binary:tt)*) => {
        impl $crate::Field for $name {
            type Wide = $wide;
            type Bytes = [u8; $name::BYTES];
            type Coords = [u32; $name::DEGREE];

            const ZERO: Self = $name::ZERO;
            const ONE: Self = $name::ONE;
            const CHARACTERISTIC: u32 = $name::CHARACTERISTIC;
            const DEGREE: usize = $name::DEGREE;
            const BYTES: usize = $name::BYTES;
            const SPEC: &'static str = $name::SPEC;

            $($hooks)*

            #[inline]
            fn pow_vartime(self, exponent: u64) -> Self {
                self.__pow_vartime(exponent)
            }

            #[inline]
            fn horner(acc: Self, blocks: &[Self], h: Self) -> Self {
                Self::__horner(acc, blocks, h)
            }

            #[inline]
            #[track_caller]
            fn mul_matrices(out: &mut [Self], a: &[Self], b: &[Self], inner: usize) {
                let [rows, columns] = $crate::__private::product_shape([out.len(), a.len(), b.len()], inner);
                Self::__matrix_product(out, a, b, rows, inner, columns);
            }

            #[inline]
            #[track_caller]
            fn row_reduce(matrix: &mut [Self], rows: usize) -> bool {
                let columns = $crate::__private::system_columns(matrix.len(), rows);
                Self::__eliminate(matrix, rows, columns)
            }

            $crate::__gfsmith_operation! { @forward $name
                from_le_bytes(bytes: Self::Bytes) -> ::core::option::Option<Self>;
                from_be_bytes(bytes: Self::Bytes) -> ::core::option::Option<Self>;
                from_coords(coords: Self::Coords) -> ::core::option::Option<Self>;
                from_hex(text: &str) -> Self;
                reduce(wide: Self::Wide) -> Self;
                mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) -> ();
                mul_assign_slice(acc: &mut [Self], b: &[Self]) -> ();
                add_assign_slice(acc: &mut [Self], b: &[Self]) -> ();
                scale_slice(values: &mut [Self], scalar: Self) -> ();
                mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self) -> ();
                dot(a: &[Self], b: &[Self]) -> Self;
                inv_slice(values: &mut [Self]) -> ();
            }

            $crate::__gfsmith_operation! { @forward_method $name
                to_le_bytes() -> Self::Bytes;
                to_be_bytes() -> Self::Bytes;
                to_coords() -> Self::Coords;
                is_zero() -> bool;
                square() -> Self;
                mul_wide(other: Self) -> Self::Wide;
                inv() -> ::core::option::Option<Self>;
                inv_or_zero() -> Self;
                pow(exponent: u64) -> Self;
                pow_le_bytes(exponent: &[u8]) -> Self;
                frobenius(k: usize) -> Self;
                trace() -> u32;
                $($binary)*
            }
        }
    };
    (@plain_matrix) => {
        #[inline]
        #[track_caller]
        fn __mul_matrix(outputs: &mut [&mut [Self]], matrix: &[Self], inputs: &[&[Self]], adds: bool) {
            let count = $crate::__private::check_shape(outputs, matrix, inputs);
            Self::__apply_scalings(outputs, matrix, inputs, count, adds);
        }
    };
    (@forward $name:ident
        $($function:ident($($argument:ident: $type:ty),*) -> $result:ty;)*
    ) => {$(
        #[inline]
        #[track_caller]
        fn $function($($argument: $type),*) -> $result {
            $name::$function($($argument),*)
        }
    )*};
    (@forward_method $name:ident
        $($method:ident($($argument:ident: $type:ty)?) -> $result:ty;)*
    ) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: $type)?) -> $result {
            $name::$method(self $(, $argument)?)
        }
    )*};
    (@operator $name:ident, $op:ident, $method:ident, $assign:ident, $assign_method:ident) => {
        $crate::__gfsmith_operation!(@borrowed $name, $op, $method, $name, &$name);
        $crate::__gfsmith_operation!(@borrowed $name, $op, $method, &$name, $name);
        $crate::__gfsmith_operation!(@borrowed $name, $op, $method, &$name, &$name);
        $crate::__gfsmith_operation!(@assign $name, $op, $method, $assign, $assign_method, $name);
        $crate::__gfsmith_operation!(@assign $name, $op, $method, $assign, $assign_method, &$name);
    };
    (@borrowed $name:ident, $op:ident, $method:ident, $left:ty, $right:ty) => {
        impl ::core::ops::$op<$right> for $left {
            type Output = $name;

            #[inline(always)]
            #[track_caller]
            fn $method(self, other: $right) -> $name {
                ::core::ops::$op::$method($name { bits: self.bits }, $name { bits: other.bits })
            }
        }
    };
    (@assign $name:ident, $op:ident, $method:ident, $assign:ident, $assign_method:ident,
        $right:ty
    ) => {
        impl ::core::ops::$assign<$right> for $name {
            #[inline(always)]
            #[track_caller]
            fn $assign_method(&mut self, other: $right) {
                *self = ::core::ops::$op::$method(*self, other);
            }
        }
    };
    (@fold $name:ident, $fold:ident, $method:ident, $identity:ident, $op:tt) => {
        impl ::core::iter::$fold for $name {
            #[inline]
            fn $method<I: ::core::iter::Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::$identity, |result, item| result $op item)
            }
        }

        impl<'a> ::core::iter::$fold<&'a Self> for $name {
            #[inline]
            fn $method<I: ::core::iter::Iterator<Item = &'a Self>>(items: I) -> Self {
                ::core::iter::Iterator::$method(items.copied())
            }
        }
    };
}
