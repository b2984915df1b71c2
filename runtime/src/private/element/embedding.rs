//! The traits that `embed!` implements, on top of a generated map between encodings.

use crate::__private::Element;

/// `a == b`, at compile time.
pub const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}

/// The number of coefficients of type `S` in some elements of type `T`.
#[track_caller]
const fn coefficient_count<S: Element, T: Element>(elements: usize) -> usize {
    assert!(
        S::IS_ENCODING && T::IS_ENCODING,
        "a type with `working` storage has no coefficients in memory"
    );
    assert!(align_of::<S>() <= align_of::<T>() && size_of::<T>().is_multiple_of(size_of::<S>()));
    elements * (size_of::<T>() / size_of::<S>())
}

/// Views elements as their coefficients in a level.
#[inline]
#[track_caller]
pub fn coefficients<S: Element, T: Element>(values: &[T]) -> &[S] {
    let count = coefficient_count::<S, T>(values.len());
    // SAFETY: the bytes are the same, they are aligned, and any bits are a value of an element.
    unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), count) }
}

/// Views elements as their coefficients in a level, which can be changed.
#[inline]
#[track_caller]
pub fn coefficients_mut<S: Element, T: Element>(values: &mut [T]) -> &mut [S] {
    let count = coefficient_count::<S, T>(values.len());
    // SAFETY: as above, and the borrow is the only one.
    unsafe { core::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), count) }
}

/// The sum of the images that the bits of an encoding pick.
#[inline]
pub fn by_images<T: Element>(encoding: &[u8], images: &[T]) -> T {
    let mut sum = images[0].masked(encoding[0] & 1);
    for (i, image) in images.iter().enumerate().skip(1) {
        sum += image.masked(encoding[i / 8] >> (i % 8) & 1);
    }
    sum
}

/// The larger factor of a product by a subfield's element.
pub struct Factor<T>(pub T);

/// A factor whose type has `*`.
pub trait HasProduct<T> {
    /// The full product by an image, if the way to the encoding would cost more than that.
    fn unless_encoding(self, image: impl FnOnce() -> T) -> Option<T>;
}

impl<T: Element + core::ops::Mul<Output = T>> HasProduct<T> for Factor<T> {
    #[inline(always)]
    fn unless_encoding(self, image: impl FnOnce() -> T) -> Option<T> {
        (!T::IS_ENCODING).then(|| self.0 * image())
    }
}

/// Any other factor.
pub trait LacksProduct<T>: Sized {
    /// There is no full product.
    fn unless_encoding(self, _image: impl FnOnce() -> T) -> Option<T> {
        None
    }
}

impl<T> LacksProduct<T> for &Factor<T> {}

/// Whether a pass between encodings can run on slices of these two types.
pub const fn are_encodings<S: Element, T: Element>() -> bool {
    S::IS_ENCODING && T::IS_ENCODING
}

/// Links two types by the functions of the module `$map`, which take and give little-endian bytes.
///
/// The lists name its passes in either direction, and give the images of a small source's bits.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_embedding {
    ($source:ty, $target:ty, $map:ident, isomorphism, $forth:tt, $back:tt, []) => {
        $crate::__gfsmith_embedding!(@equal $source, $target, $map, forward, $forth);
        $crate::__gfsmith_embedding!(@equal $target, $source, $map, back, $back);
    };
    (@equal $source:ty, $target:ty, $map:ident, $function:ident, [$($kind:ident $pass:ident),*]) => {
        $crate::__gfsmith_embedding!(@from $source, $target, $map::$function, []);

        impl $crate::Extension<$source> for $target {
            #[inline]
            fn trace_to(self) -> $source {
                ::core::convert::From::from(self)
            }

            #[inline]
            fn norm_to(self) -> $source {
                ::core::convert::From::from(self)
            }

            $($crate::__gfsmith_embedding!(@pass embed, $source, $map::$pass);)*
        }
    };
    ($source:ty, $target:ty, $map:ident, subfield, [$($kind:ident $pass:ident),*], [], $images:tt) => {
        $crate::__gfsmith_embedding!(@from $source, $target, $map::forward, $images);

        impl ::core::convert::TryFrom<$target> for $source {
            type Error = $crate::NotInSubfield;

            #[inline]
            fn try_from(value: $target) -> ::core::result::Result<Self, Self::Error> {
                $map::back(value.to_le_bytes()).and_then(Self::from_le_bytes).ok_or($crate::NotInSubfield)
            }
        }

        impl $crate::Extension<$source> for $target {
            #[inline]
            fn trace_to(self) -> $source {
                $crate::__gfsmith_embedding!(@read $source, $map::trace(self.to_le_bytes()))
            }

            #[inline]
            fn norm_to(self) -> $source {
                $crate::__gfsmith_embedding!(@read $source, $map::norm(self.to_le_bytes()))
            }

            $($crate::__gfsmith_embedding!(@pass $kind, $source, $map::$pass);)*
        }
    };
    (@pass embed, $source:ty, $pass:path) => {
        #[inline]
        fn __embed(out: &mut [Self], src: &[$source]) -> bool {
            let slices = [$crate::__private::Stream::of_mut(out).bytes(), $crate::__private::Stream::of(src).bytes()];
            $crate::__private::are_encodings::<$source, Self>() && $pass(slices, src.len()).is_some()
        }
    };
    (@pass dot, $source:ty, $pass:path) => {
        #[inline]
        fn __dot_subfield(a: &[Self], b: &[$source]) -> ::core::option::Option<Self> {
            let slices = [$crate::__private::Stream::of(a).bytes(), $crate::__private::Stream::of(b).bytes()];
            let sum = $crate::__private::are_encodings::<$source, Self>().then(|| $pass(slices, b.len()))??;
            Self::from_le_bytes(sum.to_bytes(false))
        }
    };
    (@pass mul_add, $source:ty, $pass:path) => {
        #[inline]
        fn __mul_add_subfield(acc: &mut [Self], src: &[$source], scalar: &Self) -> bool {
            let acc = $crate::__private::Stream::of_mut(acc).bytes();
            $crate::__private::are_encodings::<$source, Self>()
                && $crate::__private::Bits::from_bytes(scalar.to_le_bytes(), Self::DEGREE, false)
                    .and_then(|scalar| $pass([acc, acc, $crate::__private::Stream::of(src).bytes()], src.len(), &scalar))
                    .is_some()
        }
    };
    ($source:ty, $target:ty, coefficients) => {
        #[cfg(target_endian = "little")]
        impl $crate::Coefficients<$source> for $target {
            #[inline]
            #[track_caller]
            fn coefficients(values: &[Self]) -> &[$source] {
                $crate::__private::coefficients(values)
            }

            #[inline]
            #[track_caller]
            fn coefficients_mut(values: &mut [Self]) -> &mut [$source] {
                $crate::__private::coefficients_mut(values)
            }
        }
    };
    ($source:ty, $target:ty, ops) => {
        $crate::__gfsmith_embedding!(@sum $source, $target, Add, add, AddAssign, add_assign);
        $crate::__gfsmith_embedding!(@sum $source, $target, Sub, sub, SubAssign, sub_assign);

        impl ::core::ops::Mul<$target> for $source {
            type Output = $target;

            #[inline]
            fn mul(self, other: $target) -> $target {
                other * self
            }
        }
    };
    (@sum $source:ty, $target:ty, $op:ident, $method:ident, $assign:ident, $assign_method:ident) => {
        impl ::core::ops::$op<$source> for $target {
            type Output = Self;

            #[inline]
            fn $method(self, other: $source) -> Self {
                ::core::ops::$op::$method(self, <Self as ::core::convert::From<$source>>::from(other))
            }
        }

        impl ::core::ops::$op<$target> for $source {
            type Output = $target;

            #[inline]
            fn $method(self, other: $target) -> $target {
                ::core::ops::$op::$method(<$target as ::core::convert::From<Self>>::from(self), other)
            }
        }

        impl ::core::ops::$assign<$source> for $target {
            #[inline]
            fn $assign_method(&mut self, other: $source) {
                *self = ::core::ops::$op::$method(*self, other);
            }
        }
    };
    ($source:ty, $target:ty, $map:ident, mul_by_scale) => {
        $crate::__gfsmith_embedding!(@mul $source, $target, |a, s| {
            // The target may lack `*`, and then takes the method that needs a reference.
            #[allow(unused_imports)]
            use $crate::__private::{HasProduct as _, LacksProduct as _};
            let image = || <$target as ::core::convert::From<$source>>::from(s);
            if let ::core::option::Option::Some(product) = $crate::__private::Factor(a).unless_encoding(image) {
                return product;
            }
            $crate::__gfsmith_embedding!(@read $target, $map::scale(a.to_le_bytes(), s.to_le_bytes()))
        });
    };
    ($source:ty, $target:ty, $map:ident, mul_by_product) => {
        $crate::__gfsmith_embedding!(@mul $source, $target, |a, s| {
            a * <$target as ::core::convert::From<$source>>::from(s)
        });
    };
    (@mul $source:ty, $target:ty, |$a:ident, $s:ident| $product:block) => {
        impl ::core::ops::Mul<$source> for $target {
            type Output = Self;

            #[inline]
            fn mul(self, $s: $source) -> Self {
                let $a = self;
                $product
            }
        }

        impl ::core::ops::MulAssign<$source> for $target {
            #[inline]
            fn mul_assign(&mut self, scalar: $source) {
                *self = *self * scalar;
            }
        }
    };
    (@from $from:ty, $to:ty, $function:path, [$($($image:literal),+)?]) => {
        impl ::core::convert::From<$from> for $to {
            #[inline]
            fn from(value: $from) -> Self {
                $(if !<$to as $crate::__private::Element>::IS_ENCODING {
                    return $crate::__private::by_images(&value.to_le_bytes(), &const { [$(<$to>::from_hex($image)),+] });
                })?
                $crate::__gfsmith_embedding!(@read $to, $function(value.to_le_bytes()))
            }
        }
    };
    (@read $type:ty, $bytes:expr) => {
        $bytes.and_then(<$type>::from_le_bytes).expect("the map takes elements to elements")
    };
}
