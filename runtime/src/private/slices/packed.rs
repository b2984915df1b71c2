//! What a packed type is made of. A block's memory is *cells*: values of the element's type, whose bits
//! only the type's own passes can read. Sums are the exception, since every layout is linear.

use core::marker::PhantomData;

use super::stream::Stream;
use crate::Field;

/// The work on the cells of whole blocks. By default a cell is just an element.
///
/// # Safety
/// The type has the layout of an array of `E`, with no padding, and any such array is a value.
pub unsafe trait Cells<E: Field>: Copy {
    /// Replaces elements by the cells that hold them.
    #[inline]
    fn __pack(_values: &mut [E]) {}

    /// Sets `cells` to those that hold `values`.
    #[inline]
    fn __pack_from(cells: &mut [E], values: &[E]) {
        cells.copy_from_slice(values);
    }

    /// Sets `values` to the elements that `cells` hold.
    #[inline]
    fn __unpack_from(values: &mut [E], cells: &[E]) {
        values.copy_from_slice(cells);
    }

    /// Adds one element to all.
    #[inline]
    fn __offset(cells: &mut [E], scalar: E) {
        cells.iter_mut().for_each(|cell| *cell += scalar);
    }

    /// The sum of all elements.
    #[inline]
    fn __total(cells: &[E]) -> E {
        cells.iter().sum()
    }

    /// `acc[i] += b[i]`.
    #[inline]
    fn __add(acc: &mut [E], b: &[E]) {
        E::add_assign_slice(acc, b);
    }

    /// `acc[i] -= b[i]`.
    #[inline]
    fn __subtract(acc: &mut [E], b: &[E]) {
        if E::CHARACTERISTIC == 2 {
            return Self::__add(acc, b);
        }
        acc.iter_mut().zip(b).for_each(|(acc, b)| *acc -= b);
    }

    /// `out[i] = a[i] * b[i]`.
    #[inline]
    fn __products(out: &mut [E], a: &[E], b: &[E]) {
        E::mul_slices(out, a, b);
    }

    /// `acc[i] *= b[i]`.
    #[inline]
    fn __multiply(acc: &mut [E], b: &[E]) {
        E::mul_assign_slice(acc, b);
    }

    /// `cells[i] *= scalar`.
    #[inline]
    fn __scale(cells: &mut [E], scalar: E) {
        E::scale_slice(cells, scalar);
    }

    /// `acc[i] += src[i] * scalar`.
    #[inline]
    fn __add_multiple(acc: &mut [E], src: &[E], scalar: E) {
        E::mul_add_slice(acc, src, scalar);
    }

    /// The sum of `a[i] * b[i]`.
    #[inline]
    fn __sum_of_products(a: &[E], b: &[E]) -> E {
        E::dot(a, b)
    }

    /// Inverts each element that is not zero.
    #[inline]
    fn __invert(cells: &mut [E]) {
        E::inv_slice(cells);
    }
}

/// The cells of some blocks.
#[inline(always)]
pub fn cells<E: Field, P: Cells<E>>(blocks: &[P]) -> &[E] {
    // SAFETY: each block is an array of cells.
    unsafe {
        core::slice::from_raw_parts(blocks.as_ptr().cast(), size_of_val(blocks) / size_of::<E>())
    }
}

/// The cells of some blocks, which can be changed.
#[inline(always)]
pub fn cells_mut<E: Field, P: Cells<E>>(blocks: &mut [P]) -> &mut [E] {
    let count = size_of_val(blocks) / size_of::<E>();
    // SAFETY: each block is an array of cells, and any such array is a block.
    unsafe { core::slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), count) }
}

/// The cells of some blocks, as a stream that is only read.
#[inline(always)]
pub fn read_blocks<E: Field, P: Cells<E>>(blocks: &[P]) -> Stream<'_, E> {
    Stream::of(cells(blocks))
}

/// The cells of some blocks, as a stream that can be written.
#[inline(always)]
pub fn write_blocks<E: Field, P: Cells<E>>(blocks: &mut [P]) -> Stream<'_, E> {
    Stream::of_mut(cells_mut(blocks))
}

/// Whether two blocks have the same cells. It reads them all.
#[inline]
pub fn are_equal_cells<E: Field>(a: &[E], b: &[E]) -> bool {
    let differences = a.iter().zip(b).map(|(a, b)| crate::__private::mask(u64::from(a != b)));
    differences.fold(0, |all, each| all | each) == 0
}

impl<'a, P> Stream<'a, P> {
    /// The cells of a stream of blocks.
    #[inline(always)]
    pub fn cells<E: Field>(self) -> Stream<'a, E>
    where
        P: Cells<E>,
    {
        let count = self.count * (size_of::<P>() / size_of::<E>());
        Stream { start: self.start.cast(), count, is_output: self.is_output, borrow: PhantomData }
    }
}

/// Completes `struct $name { cells: [$element; $lanes] }`. With `lanes` or `words`, the element's type has the
/// hidden twins of its loops, on that kind of value.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_packed {
    ($name:ident, $element:ident, $lanes:literal, $($passes:ident)?) => {
        const _: () = ::core::assert!(::core::mem::size_of::<$name>() == ::core::mem::size_of::<[$element; $lanes]>());

        // SAFETY: the struct has one field, and the assertion leaves no room for padding.
        unsafe impl $crate::__private::Cells<$element> for $name {
            $($crate::__gfsmith_packed!(@passes $element);
            $crate::__gfsmith_packed!(@invert $passes $element);)?
        }

        $($crate::__gfsmith_packed!(@primitives $passes $element);)?

        impl $crate::Packed for $name {
            type Element = $element;

            const LANES: usize = $lanes;
            const ZERO: Self = $name::ZERO;
        }

        impl $name {
            /// The elements in a block.
            pub const LANES: usize = $lanes;
            /// Zero in every lane.
            pub const ZERO: Self = Self { cells: [$element::ZERO; $lanes] };

            $crate::__gfsmith_packed! { @forward
                splat(value: $element) -> Self;
                pack_slice(out: &mut [Self], values: &[$element]) -> ();
                unpack_slice(out: &mut [$element], blocks: &[Self]) -> ();
                mul_slices(out: &mut [Self], a: &[Self], b: &[Self]) -> ();
                mul_assign_slice(acc: &mut [Self], b: &[Self]) -> ();
                add_assign_slice(acc: &mut [Self], b: &[Self]) -> ();
                scale_slice(values: &mut [Self], scalar: $element) -> ();
                mul_add_slice(acc: &mut [Self], src: &[Self], scalar: $element) -> ();
                dot(a: &[Self], b: &[Self]) -> $element;
                inv_slice(values: &mut [Self]) -> ();
            }

            /// The sum of the lanes.
            #[inline]
            #[must_use]
            pub fn sum(self) -> $element {
                $crate::Packed::sum(self)
            }

            /// The square of each lane.
            #[inline]
            #[must_use]
            pub fn square(self) -> Self {
                $crate::Packed::square(self)
            }

            /// The inverse of each lane; zero for zero.
            #[inline]
            #[must_use]
            pub fn inv_or_zero(self) -> Self {
                $crate::Packed::inv_or_zero(self)
            }
        }

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::ZERO
            }
        }

        impl ::core::convert::From<$element> for $name {
            #[inline]
            fn from(value: $element) -> Self {
                Self::splat(value)
            }
        }

        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__private::are_equal_cells(&self.cells, &other.cells)
            }
        }

        impl ::core::cmp::Eq for $name {}

        impl ::core::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let mut values = self.cells;
                Self::unpack_slice(&mut values, ::core::slice::from_ref(self));
                f.debug_tuple(::core::stringify!($name)).field(&values).finish()
            }
        }

        impl ::core::ops::Neg for $name {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                Self { cells: self.cells.map(::core::ops::Neg::neg) }
            }
        }

        impl ::core::iter::Sum for $name {
            #[inline]
            fn sum<I: ::core::iter::Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::ZERO, ::core::ops::Add::add)
            }
        }

        $crate::__gfsmith_packed! { @operators $name, $element
            Add add AddAssign add_assign(&$name) |a, b| __add(a, &b.cells);
            Sub sub SubAssign sub_assign(&$name) |a, b| __subtract(a, &b.cells);
            Mul mul MulAssign mul_assign(&$name) |a, b| __multiply(a, &b.cells);
            Add add AddAssign add_assign(&$element) |a, b| __offset(a, *b);
            Sub sub SubAssign sub_assign(&$element) |a, b| __offset(a, -*b);
            Mul mul MulAssign mul_assign(&$element) |a, b| __scale(a, *b);
        }
    };
    (@forward $($function:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = ::core::concat!("As `Packed::", ::core::stringify!($function), "`.")]
        #[inline]
        #[track_caller]
        #[allow(clippy::unused_unit)]
        pub fn $function($($argument: $type),*) -> $result {
            <Self as $crate::Packed>::$function($($argument),*)
        }
    )*};
    (@operators $name:ident, $element:ident
        $($op:ident $method:ident $assign:ident $assign_method:ident(&$right:ident) |$a:ident, $b:ident| $work:ident $arguments:tt;)*
    ) => {$(
        impl ::core::ops::$assign<&$right> for $name {
            #[inline(always)]
            fn $assign_method(&mut self, $b: &$right) {
                let $a = &mut self.cells;
                <Self as $crate::__private::Cells<$element>>::$work $arguments;
            }
        }

        impl ::core::ops::$assign<$right> for $name {
            #[inline(always)]
            fn $assign_method(&mut self, other: $right) {
                ::core::ops::$assign::$assign_method(self, &other);
            }
        }

        impl ::core::ops::$op<&$right> for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: &$right) -> Self {
                ::core::ops::$assign::$assign_method(&mut self, other);
                self
            }
        }

        impl ::core::ops::$op<$right> for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: $right) -> Self {
                ::core::ops::$op::$method(self, &other)
            }
        }
    )*};
    (@passes $element:ident) => {
        $crate::__gfsmith_packed! { @twins $element
            __pack(&mut a) = __packed_pack[a, a];
            __pack_from(&mut a, &b) = __packed_pack[a, b];
            __unpack_from(&mut a, &b) = __packed_unpack[a, b];
            __offset(&mut a; scalar) = __packed_offset[a, a];
            __add(&mut a, &b) = __packed_add[a, a, b];
            __products(&mut a, &b, &c) = __packed_mul[a, b, c];
            __multiply(&mut a, &b) = __packed_mul[a, a, b];
            __scale(&mut a; scalar) = __packed_scale[a, a];
            __add_multiple(&mut a, &b; scalar) = __packed_mul_add[a, a, b];
        }

        #[inline]
        fn __total(cells: &[$element]) -> $element {
            $element::__packed_total([$crate::__private::Stream::of(cells)])
        }

        #[inline]
        fn __sum_of_products(a: &[$element], b: &[$element]) -> $element {
            $element::__packed_dot([a, b].map($crate::__private::Stream::of))
        }
    };
    (@invert words $element:ident) => {
        $crate::__gfsmith_packed! { @twins $element __invert(&mut a) = __packed_inv[a, a]; }
    };
    (@invert lanes $element:ident) => {
        #[inline]
        fn __invert(cells: &mut [$element]) {
            $element::__packed_inv_slice(cells);
        }
    };
    (@twins $element:ident
        $($function:ident(&mut $out:ident $(, &$read:ident)* $(; $scalar:ident)?) = $twin:ident $slices:tt;)*
    ) => {$(
        #[inline]
        fn $function($out: &mut [$element] $(, $read: &[$element])* $(, $scalar: $element)?) {
            let $out = $crate::__private::Stream::of_mut($out);
            $(let $read = $crate::__private::Stream::of($read);)*
            $element::$twin($slices $(, $scalar)?);
        }
    )*};
    (@primitives words $element:ident) => {};
    (@primitives lanes $element:ident) => {
        impl $element {
            $crate::__gfsmith_packed! { @twins $element
                __pack_into(&mut a, &b) = __packed_pack[a, b];
                __unpack_into(&mut a, &b) = __packed_unpack[a, b];
                __mark_packed_zeros(&mut a, &b) = __packed_zeros[a, b];
                __packed_products(&mut a, &b, &c) = __packed_mul[a, b, c];
            }
        }
    };
}
