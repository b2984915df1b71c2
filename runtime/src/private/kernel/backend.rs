//! The tokens that let one kernel run on every CPU.

use super::lane::Lane;
use super::portable;

/// Proof that the CPU can multiply carry-lessly in one particular way.
///
/// In a method's name, `l` and `h` pick the low or the high word of each operand.
pub trait Backend: Copy {
    /// The register type.
    type Lane: Lane;

    /// The back end for work that one element can share out over a wide register.
    type Wide: Backend;

    /// This CPU's back end for wide registers.
    fn wide(self) -> Self::Wide;

    /// A wide register with `a` in every part.
    fn spread(self, a: Self::Lane) -> <Self::Wide as Backend>::Lane;

    /// The sum of a wide register's parts.
    fn fold(self, a: <Self::Wide as Backend>::Lane) -> Self::Lane;

    /// Runs `body` in a function of its own, compiled for this back end's CPU features.
    fn outlined<R>(self, body: impl FnOnce() -> R) -> R;

    /// The 127-bit product of the low words.
    fn clmul_ll(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// The product of `a`'s low word and `b`'s high word.
    #[inline(always)]
    fn clmul_lh(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_ll(a, b.pack_hh(b))
    }

    /// The product of `a`'s high word and `b`'s low word.
    #[inline(always)]
    fn clmul_hl(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_lh(b, a)
    }

    /// The product of the high words.
    #[inline(always)]
    fn clmul_hh(self, a: Self::Lane, b: Self::Lane) -> Self::Lane {
        self.clmul_ll(a.pack_hh(a), b.pack_hh(b))
    }

    /// The low word's product with itself: bit i moves to bit 2i.
    #[inline(always)]
    fn square_l(self, a: Self::Lane) -> Self::Lane {
        self.clmul_ll(a, a)
    }

    /// The high word's product with itself.
    #[inline(always)]
    fn square_h(self, a: Self::Lane) -> Self::Lane {
        self.clmul_hh(a, a)
    }

    /// The product of the low word and a constant that has few bits.
    #[inline(always)]
    fn times_l(self, a: Self::Lane, factor: u64) -> Self::Lane {
        self.clmul_ll(a, self.constant(factor.into()))
    }

    /// The product of the high word and a constant that has few bits.
    #[inline(always)]
    fn times_h(self, a: Self::Lane, factor: u64) -> Self::Lane {
        self.clmul_hl(a, self.constant(factor.into()))
    }

    /// Byte i is the byte of `a` that byte i of `from` names, or zero for 0x80. Without a byte
    /// shuffle, addresses depend on `from`.
    #[inline(always)]
    fn permute(self, a: Self::Lane, from: Self::Lane) -> Self::Lane {
        Lane::from_words(portable::permute(a.words(), from.words()))
    }

    /// Replaces each byte of `a` by the entry of `table` that its low four bits name. The table is
    /// linear: the entry for a sum is the sum of the entries.
    #[inline(always)]
    fn lookup(self, a: Self::Lane, table: Self::Lane) -> Self::Lane {
        self.permute(table, a & self.constant(u128::MAX / 0x11))
    }

    /// Replaces each slot of 32 bits by the slot of `table` that its low two bits name. The table is
    /// linear.
    #[inline(always)]
    fn pick(self, a: Self::Lane, table: Self::Lane) -> Self::Lane {
        let low_bytes = self.permute(a, self.constant(0x0c0c0c0c_08080808_04040404_00000000));
        let starts = (low_bytes & self.constant(u128::MAX / 0x55)).shl(2);
        self.permute(table, starts ^ self.constant(0x03020100_03020100_03020100_03020100))
    }

    /// Shifts each word left by the same word of `bits`, which is below 64 and no secret.
    #[inline(always)]
    fn shl_by(self, a: Self::Lane, bits: Self::Lane) -> Self::Lane {
        a.shl(bits.words()[0] as u32).pack_lh(a.shl(bits.words()[1] as u32))
    }

    /// Shifts each word right by the same word of `bits`, which is below 64 and no secret.
    #[inline(always)]
    fn shr_by(self, a: Self::Lane, bits: Self::Lane) -> Self::Lane {
        a.shr(bits.words()[0] as u32).pack_lh(a.shr(bits.words()[1] as u32))
    }

    /// With GFNI: bit i of each byte becomes the parity of its AND with byte 7 - i of the same
    /// word of `matrices`.
    fn affine(self, _a: Self::Lane, _matrices: Self::Lane) -> Self::Lane {
        panic!("{}", portable::NO_GFNI)
    }

    /// With GFNI: the same on the inverse of each byte in the AES field.
    fn affine_inverse(self, _a: Self::Lane, _matrices: Self::Lane) -> Self::Lane {
        panic!("{}", portable::NO_GFNI)
    }

    /// With GFNI: the products of bytes in the AES field.
    fn mul_bytes(self, _a: Self::Lane, _b: Self::Lane) -> Self::Lane {
        panic!("{}", portable::NO_GFNI)
    }

    /// The lane with these bits.
    #[inline(always)]
    fn constant(self, bits: u128) -> Self::Lane {
        Lane::from_words([bits as u64, (bits >> 64) as u64])
    }
}

/// Work that can run on any back end.
pub(crate) trait Task {
    type Output;

    fn run<B: Backend>(self, cpu: B) -> Self::Output;
}

/// The back ends that generated code may use, beside the portable one.
#[derive(Clone, Copy)]
pub struct Cpus(pub u8);

impl Cpus {
    /// None.
    pub const PORTABLE: Self = Self(0);
    /// The back ends of x86-64, up to AVX2 and VPCLMULQDQ.
    pub const X86_64: Self = Self(1);
    /// The back ends of x86-64, with AVX-512.
    pub const AVX512: Self = Self(3);
    /// The back ends of AArch64.
    pub const AARCH64: Self = Self(4);
    /// All.
    pub const ANY: Self = Self(u8::MAX);

    pub(crate) const fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// The items of a back end that has no wider register than its own.
macro_rules! own_width {
    () => {
        type Wide = Self;

        #[inline(always)]
        fn wide(self) -> Self {
            self
        }

        #[inline(always)]
        fn spread(self, a: Self::Lane) -> Self::Lane {
            a
        }

        #[inline(always)]
        fn fold(self, a: Self::Lane) -> Self::Lane {
            a
        }
    };
}
pub(crate) use own_width;

/// The lane `[low, high]`.
#[inline(always)]
pub fn lane<B: Backend>(low: u64, high: u64) -> B::Lane {
    Lane::from_words([low, high])
}

/// Lane `index` of some words.
#[inline(always)]
pub fn lane_at<B: Backend>(words: &[u64], index: usize) -> B::Lane {
    Lane::from_words([words[2 * index], words[2 * index + 1]])
}

/// The low word of a lane for 0, and its high word for 1.
#[inline(always)]
pub fn word_of<B: Backend>(lane: B::Lane, index: usize) -> u64 {
    lane.words()[index]
}
