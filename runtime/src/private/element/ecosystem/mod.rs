//! The traits of other crates. Each has a feature, without which its macro does nothing.
//!
//! Generated code is the same with and without a feature, so a checked-in file needs no change.

#[cfg(feature = "serde")]
pub mod serde;

#[cfg(feature = "bytemuck")]
pub use ::bytemuck;
#[cfg(feature = "num-traits")]
pub use ::num_traits;
#[cfg(feature = "rand")]
pub use ::rand;
#[cfg(feature = "subtle")]
pub use ::subtle;
#[cfg(feature = "zeroize")]
pub use ::zeroize;

/// Defines a macro that keeps its items if this crate has the feature, and else drops them. After
/// `needed` or `listed`, the feature's absence is an error.
macro_rules! gate {
    ($d:tt $($gate:ident $feature:literal)*) => {$(
        #[cfg(feature = $feature)]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $gate {
            (needed) => {};
            (listed) => {};
            ($d($d item:item)*) => { $d($d item)* };
        }

        #[cfg(not(feature = $feature))]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $gate {
            (needed) => {
                ::core::compile_error!(::core::concat!(
                    "gfsmith implements this derive itself\n= help: turn on its feature `",
                    $feature,
                    "`"
                ));
            };
            (listed) => {
                ::core::compile_error!(::core::concat!(
                    "`traits` has `",
                    $feature,
                    "`, whose feature is off\n= help: turn on gfsmith's feature `",
                    $feature,
                    "`"
                ));
            };
            ($d($d item:item)*) => {};
        }
    )*};
}

gate!($
    __gfsmith_if_bytemuck "bytemuck"
    __gfsmith_if_num_traits "num-traits"
    __gfsmith_if_rand "rand"
    __gfsmith_if_serde "serde"
    __gfsmith_if_subtle "subtle"
    __gfsmith_if_zeroize "zeroize"
);

/// Gives `$name` the traits of one crate, or all that follow from one group of its operations.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_ecosystem {
    ($name:ident, serde) => {
        $crate::__gfsmith_if_serde! {
            impl $crate::__private::ecosystem::serde::Serialize for $name {
                fn serialize<GfsmithFormat>(&self, format: GfsmithFormat)
                -> ::core::result::Result<GfsmithFormat::Ok, GfsmithFormat::Error>
                where
                    GfsmithFormat: $crate::__private::ecosystem::serde::Serializer,
                {
                    $crate::__private::ecosystem::serde::write(format, self, &self.to_le_bytes())
                }
            }

            impl<'de> $crate::__private::ecosystem::serde::Deserialize<'de> for $name {
                fn deserialize<GfsmithFormat>(format: GfsmithFormat)
                -> ::core::result::Result<Self, GfsmithFormat::Error>
                where
                    GfsmithFormat: $crate::__private::ecosystem::serde::Deserializer<'de>,
                {
                    $crate::__private::ecosystem::serde::read(format, Self::from_le_bytes)
                }
            }
        }
    };
    ($name:ident, rand, $bits:expr) => {
        $crate::__gfsmith_if_rand! {
            impl $crate::__private::ecosystem::rand::distr::Distribution<$name>
                for $crate::__private::ecosystem::rand::distr::StandardUniform
            {
                fn sample<GfsmithRng>(&self, rng: &mut GfsmithRng) -> $name
                where
                    GfsmithRng: $crate::__private::ecosystem::rand::Rng + ?::core::marker::Sized,
                {
                    // More than half of the numbers of this many bits are elements.
                    loop {
                        let mut bytes = [0; $name::BYTES];
                        rng.fill_bytes(&mut bytes);
                        bytes[0] >>= 8 * $name::BYTES - $bits;
                        if let ::core::option::Option::Some(value) = $name::from_be_bytes(bytes) {
                            return value;
                        }
                    }
                }
            }
        }
    };
    ($name:ident, zero) => {
        $crate::__gfsmith_if_num_traits! {
            impl $crate::__private::ecosystem::num_traits::Zero for $name {
                #[inline]
                fn zero() -> Self {
                    $name::ZERO
                }

                #[inline]
                fn is_zero(&self) -> bool {
                    $name::is_zero(*self)
                }
            }

            impl $crate::__private::ecosystem::num_traits::ConstZero for $name {
                const ZERO: Self = $name::ZERO;
            }
        }
    };
    ($name:ident, subtle) => {
        $crate::__gfsmith_if_subtle! {
            impl $crate::__private::ecosystem::subtle::ConstantTimeEq for $name {
                #[inline]
                fn ct_eq(&self, other: &Self) -> $crate::__private::ecosystem::subtle::Choice {
                    ::core::convert::From::from($name::is_zero(*self - *other) as u8)
                }
            }

            impl $crate::__private::ecosystem::subtle::ConditionallySelectable for $name {
                #[inline]
                fn conditional_select(
                    a: &Self,
                    b: &Self,
                    choice: $crate::__private::ecosystem::subtle::Choice,
                ) -> Self {
                    a.__select(*b, choice.unwrap_u8())
                }
            }
        }
    };
    ($name:ident, zeroize) => {
        $crate::__gfsmith_if_zeroize! {
            impl $crate::__private::ecosystem::zeroize::DefaultIsZeroes for $name {}
        }
    };
    ($name:ident, mul) => {
        $crate::__gfsmith_if_num_traits! {
            impl $crate::__private::ecosystem::num_traits::One for $name {
                #[inline]
                fn one() -> Self {
                    $name::ONE
                }
            }

            impl $crate::__private::ecosystem::num_traits::ConstOne for $name {
                const ONE: Self = $name::ONE;
            }
        }
    };
    ($name:ident, inv) => {
        $crate::__gfsmith_if_num_traits! {
            impl $crate::__private::ecosystem::num_traits::Inv for $name {
                type Output = Self;

                #[inline]
                #[track_caller]
                fn inv(self) -> Self {
                    $name::inv(self).expect("division by zero")
                }
            }
        }
    };
    ($name:ident, pow) => {
        $crate::__gfsmith_if_num_traits! {
            impl $crate::__private::ecosystem::num_traits::Pow<u64> for $name {
                type Output = Self;

                #[inline]
                fn pow(self, exponent: u64) -> Self {
                    $name::pow(self, exponent)
                }
            }
        }
    };
    ($name:ident, zeroable) => {
        $crate::__gfsmith_if_bytemuck! {
            // SAFETY: the generator's storage is plain integers, and all zeros is the element zero.
            unsafe impl $crate::__private::ecosystem::bytemuck::Zeroable for $name {}
        }
    };
    ($name:ident, plain_bytes) => {
        $crate::__gfsmith_if_bytemuck! {
            const _: () = ::core::assert!(
                <$name as $crate::__private::Element>::DEGREE == 8 * ::core::mem::size_of::<$name>()
            );

            // SAFETY: an `Element` is plain integers with no padding.
            unsafe impl $crate::__private::ecosystem::bytemuck::Zeroable for $name {}

            // SAFETY: the same, and by the assertion every bit pattern is an element.
            unsafe impl $crate::__private::ecosystem::bytemuck::Pod for $name {}
        }
    };
}
