//! Vectors of residues. A `const fn` cannot be generic over its integer
//! type, so there is a module for each width.

/// `for $i in $start..$end`, in a `const fn`.
macro_rules! each {
    ($i:ident in $start:expr, $end:expr => $body:expr) => {{
        let mut $i = $start;
        while $i < $end {
            $body;
            $i += 1;
        }
    }};
}

macro_rules! residues {
    ($($module:ident $word:ident),*) => {$(
        #[doc = concat!("Residues that fit a `", stringify!($word), "`.")]
        #[allow(clippy::unnecessary_cast)]
        pub mod $module {
            use core::cmp::Ordering;

            use crate::__private::{Bits, are_equal, order};
            use crate::__private::odd::modulo::{of_sum, quotient};
            pub use crate::__private::odd::modulo::{full, long, short};
            pub use crate::__private::odd::product::{Multiplier, Prime, scaled, times};
            use crate::__private::opaque;

            /// The type of a residue.
            pub type Word = $word;

            /// An element's coordinates.
            #[derive(Clone, Copy, PartialEq, Eq, Hash)]
            #[repr(transparent)]
            pub struct Vector<const M: usize>([$word; M]);

            impl<const M: usize> Vector<M> {
                /// From reduced residues.
                #[inline(always)]
                pub const fn new(array: [$word; M]) -> Self {
                    Self(array)
                }

                /// The residues.
                #[inline(always)]
                pub const fn array(&self) -> &[$word; M] {
                    &self.0
                }

                /// Itself, under the name that a binary element's storage has.
                #[inline(always)]
                pub const fn bits(&self) -> &Self {
                    self
                }

                /// The sum.
                #[inline]
                pub fn plus<P: Prime>(mut self, other: &Self) -> Self {
                    each!(i in 0, M => self.0[i] = of_sum::<P>(self.0[i] as u64 + other.0[i] as u64) as $word);
                    self
                }

                /// The difference.
                #[inline]
                pub fn minus<P: Prime>(mut self, other: &Self) -> Self {
                    each!(i in 0, M => {
                        self.0[i] = of_sum::<P>(self.0[i] as u64 + P::P - other.0[i] as u64) as $word
                    });
                    self
                }

                /// `other` if `mask` is all ones, and `self` if it is zero.
                #[inline(always)]
                pub fn blend(&self, other: &Self, mask: u64) -> Self {
                    let mask = mask as $word;
                    Self(core::array::from_fn(|i| self.0[i] ^ ((self.0[i] ^ other.0[i]) & mask)))
                }

                /// 1 if all are zero and else 0, having looked at all of them.
                #[inline]
                pub fn zero_bit(&self) -> u8 {
                    let any = self.0.iter().fold(0, |any, &residue| any | residue);
                    (opaque((any as u64).wrapping_sub(1)) >> 63) as u8
                }

                /// `self == other`, having looked at all residues.
                #[inline]
                pub fn equals(&self, other: &Self) -> bool {
                    are_equal(&self.0, &other.0)
                }

                /// Compares as encodings.
                #[inline]
                pub fn compare(&self, other: &Self) -> Ordering {
                    order(&self.0, &other.0)
                }

                /// `None` unless all are below `P`.
                #[inline]
                pub fn from_coords<P: Prime>(coords: [u32; M]) -> Option<Self> {
                    let excess = coords.iter().fold(0, |any, &c| any | (P::P - 1).wrapping_sub(c.into()));
                    (excess >> 63 == 0).then_some(Self(coords.map(|c| c as $word)))
                }

                /// The digits of a number in base `P`; `None` if it has more.
                pub const fn decode<P: Prime, const L: usize>(mut number: Bits<L>) -> Option<Self> {
                    let (words, mut digits, mut excess) = (number.0.as_flattened_mut(), [0; M], 0);
                    each!(i in 0, M => {
                        let mut rest = 0;
                        each!(j in 0, 2 * L => {
                            let word = &mut words[2 * L - 1 - j];
                            let upper = rest << 32 | *word >> 32;
                            let lower = full::<P>(upper) << 32 | (*word & 0xffff_ffff);
                            (*word, rest) = (quotient::<P>(upper) << 32 | quotient::<P>(lower), full::<P>(lower));
                        });
                        digits[i] = rest as $word;
                    });
                    each!(j in 0, 2 * L => excess |= words[j]);
                    if excess == 0 { Some(Self(digits)) } else { None }
                }

                /// The number that has these digits in base `P`.
                pub const fn encode<P: Prime, const L: usize>(&self) -> Bits<L> {
                    let mut number = Bits::ZERO;
                    let words = number.0.as_flattened_mut();
                    each!(i in 0, M => {
                        let mut carry = self.0[M - 1 - i] as u64;
                        each!(j in 0, 2 * L => {
                            let lower = scaled::<P>(words[j] & 0xffff_ffff, P::P) + carry;
                            let upper = scaled::<P>(words[j] >> 32, P::P) + (lower >> 32);
                            (words[j], carry) = (upper << 32 | (lower & 0xffff_ffff), upper >> 32);
                        });
                    });
                    number
                }
            }
        }
    )*};
}

residues!(residues8 u8, residues16 u16, residues32 u32);
