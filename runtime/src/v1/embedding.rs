//! The traits that `embed!` implements, on top of a generated map between encodings.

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

/// Links two types by the functions of the module `$map`, which take and give little-endian bytes.
#[doc(hidden)]
#[macro_export]
macro_rules! __v1_embedding {
    ($source:ty, $target:ty, $map:ident, isomorphism) => {
        $crate::__v1_embedding!(@from $source, $target, $map::forward);
        $crate::__v1_embedding!(@from $target, $source, $map::back);

        impl $crate::Extension<$source> for $target {
            #[inline]
            fn trace_to(self) -> $source {
                ::core::convert::From::from(self)
            }

            #[inline]
            fn norm_to(self) -> $source {
                ::core::convert::From::from(self)
            }
        }
    };
    ($source:ty, $target:ty, $map:ident, subfield) => {
        $crate::__v1_embedding!(@from $source, $target, $map::forward);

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
                $crate::__v1_embedding!(@read $source, $map::trace(self.to_le_bytes()))
            }

            #[inline]
            fn norm_to(self) -> $source {
                $crate::__v1_embedding!(@read $source, $map::norm(self.to_le_bytes()))
            }
        }
    };
    ($source:ty, $target:ty, $map:ident, mul_by_scale) => {
        $crate::__v1_embedding!(@mul $source, $target, |a, s| {
            $crate::__v1_embedding!(@read $target, $map::scale(a.to_le_bytes(), s.to_le_bytes()))
        });
    };
    ($source:ty, $target:ty, $map:ident, mul_by_product) => {
        $crate::__v1_embedding!(@mul $source, $target, |a, s| {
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
    (@from $from:ty, $to:ty, $function:path) => {
        impl ::core::convert::From<$from> for $to {
            #[inline]
            fn from(value: $from) -> Self {
                $crate::__v1_embedding!(@read $to, $function(value.to_le_bytes()))
            }
        }
    };
    (@read $type:ty, $bytes:expr) => {
        $bytes.and_then(<$type>::from_le_bytes).expect("the map takes elements to elements")
    };
}
