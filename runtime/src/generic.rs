//! The generic clmul path: any binary modulus, given at run time.
//!
//! It multiplies by the schoolbook method and reduces by Barrett's, with loops whose length
//! depends on the degree alone. It is the yardstick for generated code, and the fallback for
//! programs that learn their field late.
//!
//! ```
//! use gfsmith::generic::Field;
//!
//! let aes = Field::from_exponents(&[8, 4, 3, 1, 0])?;
//! let mut product = [0];
//! aes.mul(&mut product, &[0x57], &[0x83]);
//! assert_eq!(product, [0xc1]);
//! # Ok::<(), gfsmith::generic::ModulusError>(())
//! ```

use core::fmt;

use crate::__private::{Backend, Lane, Task, run_task};

/// The largest degree.
pub const MAX_DEGREE: usize = 4096;
const MAX_WORDS: usize = MAX_DEGREE / 64;

/// Why a polynomial cannot be the modulus of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModulusError {
    /// The degree is not between 1 and [`MAX_DEGREE`].
    Degree,
    /// This exponent is listed twice.
    RepeatedExponent(usize),
    /// The polynomial has a proper factor.
    Reducible,
}

impl fmt::Display for ModulusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Degree => write!(f, "the modulus must have a degree from 1 to {MAX_DEGREE}"),
            Self::RepeatedExponent(e) => write!(f, "the modulus has the term x^{e} twice"),
            Self::Reducible => f.write_str("the modulus is not irreducible"),
        }
    }
}

impl core::error::Error for ModulusError {}

/// GF(2^m) in a polynomial basis.
///
/// An element is a slice of [`words`](Self::words) words, least significant first, whose bit i
/// is the coefficient of x^i. Bits from m up must be zero. Every operation panics on a slice of
/// another length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    degree: usize,
    /// The modulus without x^m.
    tail: [u64; MAX_WORDS],
    /// floor(x^(m + 64 words) / modulus) without its leading term.
    reciprocal: [u64; MAX_WORDS],
}

impl Field {
    /// The field whose modulus has these coefficient bits, the leading one included.
    pub fn new(modulus: &[u64]) -> Result<Self, ModulusError> {
        let top = modulus.iter().rposition(|&word| word != 0).ok_or(ModulusError::Degree)?;
        let degree = 64 * top + modulus[top].ilog2() as usize;
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(ModulusError::Degree);
        }
        let words = degree.div_ceil(64);
        let mut field = Self { degree, tail: [0; MAX_WORDS], reciprocal: [0; MAX_WORDS] };
        field.tail[..words].copy_from_slice(&modulus[..words]);
        field.tail[words - 1] &= field.top_mask();
        // Long division: the quotient's bits are the carries out of x^m, x^(m+1), ...
        let mut remainder = field.tail;
        for bit in (0..64 * words).rev() {
            field.reciprocal[bit / 64] |= field.times_x(&mut remainder[..words]) << (bit % 64);
        }
        if field.is_field() { Ok(field) } else { Err(ModulusError::Reducible) }
    }

    /// The field whose modulus has these exponents, in any order.
    pub fn from_exponents(exponents: &[usize]) -> Result<Self, ModulusError> {
        let mut modulus = [0u64; MAX_WORDS + 1];
        for &exponent in exponents {
            let word = modulus.get_mut(exponent / 64).ok_or(ModulusError::Degree)?;
            if (*word >> (exponent % 64)) & 1 == 1 {
                return Err(ModulusError::RepeatedExponent(exponent));
            }
            *word |= 1 << (exponent % 64);
        }
        Self::new(&modulus)
    }

    /// The degree m.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of words in an element.
    #[inline]
    pub fn words(&self) -> usize {
        self.degree.div_ceil(64)
    }

    /// `out = a + b`.
    pub fn add(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        self.check_lengths([out, a, b]);
        for (out, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
            *out = a ^ b;
        }
    }

    /// `out = a * b`.
    #[inline]
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        self.check_lengths([out, a, b]);
        // Scratch space must be cleared on each call, so small fields get less of it.
        match self.words() {
            ..=4 => run_task(&mut Mul::<4> { field: self, out, a, b }),
            5..=16 => run_task(&mut Mul::<16> { field: self, out, a, b }),
            _ => run_task(&mut Mul::<MAX_WORDS> { field: self, out, a, b }),
        }
    }

    /// `out = a * a`.
    pub fn square(&self, out: &mut [u64], a: &[u64]) {
        self.mul(out, a, a);
    }

    /// `out = 1 / a`, or zero for zero.
    pub fn inv_or_zero(&self, out: &mut [u64], a: &[u64]) {
        self.check_lengths([out, a, a]);
        // a^(2^m - 2), as the square of a^(2^(m-1) - 1).
        let mut square = [0; MAX_WORDS];
        let square = &mut square[..self.words()];
        out.copy_from_slice(a);
        for _ in 2..self.degree {
            self.square(square, out);
            self.mul(out, square, a);
        }
        square.copy_from_slice(out);
        self.square(out, square);
    }

    #[inline]
    fn check_lengths(&self, elements: [&[u64]; 3]) {
        let words = self.words();
        assert!(
            elements.iter().all(|element| element.len() == words),
            "an element of this field has {words} words"
        );
    }

    /// The bits of an element's last word.
    #[inline]
    fn top_mask(&self) -> u64 {
        u64::MAX >> (64 * self.words() - self.degree)
    }

    /// Multiplies by x, and returns the bit that was reduced.
    fn times_x(&self, a: &mut [u64]) -> u64 {
        let overflow = (a[a.len() - 1] >> ((self.degree - 1) % 64)) & 1;
        let mut carry = 0;
        for (word, tail) in a.iter_mut().zip(self.tail) {
            (*word, carry) = ((*word << 1) ^ carry ^ (tail & overflow.wrapping_neg()), *word >> 63);
        }
        a[a.len() - 1] &= self.top_mask();
        overflow
    }

    /// Rabin's test: x^(2^m) = x, and x^(2^k) + x is a unit for every proper divisor k of m.
    fn is_field(&self) -> bool {
        let words = self.words();
        let mut one = [0; MAX_WORDS];
        one[0] = 1;
        let mut x = one;
        self.times_x(&mut x[..words]);
        let (mut power, mut unit, mut scratch) = (x, one, one);
        for k in 1..=self.degree {
            let previous = power;
            self.square(&mut power[..words], &previous[..words]);
            if k < self.degree && self.degree.is_multiple_of(k) {
                let product = unit;
                self.add(&mut scratch[..words], &power[..words], &x[..words]);
                self.mul(&mut unit[..words], &product[..words], &scratch[..words]);
            }
        }
        let mut inverse = one;
        self.inv_or_zero(&mut inverse[..words], &unit[..words]);
        self.mul(&mut scratch[..words], &inverse[..words], &unit[..words]);
        power == x && scratch == one
    }
}

/// One product, in a field of at most `N` words.
struct Mul<'a, const N: usize> {
    field: &'a Field,
    out: &'a mut [u64],
    a: &'a [u64],
    b: &'a [u64],
}

impl<const N: usize> Task for &mut Mul<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend>(self, cpu: B) {
        cpu.outlined(
            #[inline(always)]
            move || self.multiply(cpu),
        );
    }
}

impl<const N: usize> Mul<'_, N> {
    #[inline(always)]
    fn multiply<B: Backend>(&mut self, cpu: B) {
        let (field, out, a, b) = (self.field, &mut *self.out, self.a, self.b);
        let words = out.len();
        let (mut product, mut scratch, mut quotient) = ([[0; N]; 2], [[0; N]; 2], [0; N]);
        let product = &mut product.as_flattened_mut()[..2 * words];
        let scratch = &mut scratch.as_flattened_mut()[..2 * words];
        let quotient = &mut quotient[..words];

        schoolbook::<B, N>(cpu, product, 0, a, b);
        // With H = product / x^m, the quotient by the modulus is H + H * reciprocal / x^(64 words).
        let shift = field.degree - 64 * (words - 1);
        for (high, pair) in quotient.iter_mut().zip(product[words - 1..].windows(2)) {
            *high = (pair[0] >> 1 >> (shift - 1)) | (pair[1] << (64 - shift));
        }
        schoolbook::<B, N>(cpu, scratch, words - 1, quotient, &field.reciprocal[..words]);
        for (high, correction) in quotient.iter_mut().zip(&scratch[words..]) {
            *high ^= correction;
        }
        schoolbook::<B, N>(cpu, out, 0, quotient, &field.tail[..words]);
        for (out, low) in out.iter_mut().zip(product) {
            *out ^= *low;
        }
        out[words - 1] &= field.top_mask();
    }
}

/// Writes the words of `a * b` from `start` to the end of `out`, a column of partial products at a
/// time. Word `start` lacks any carry from below.
#[inline(always)]
fn schoolbook<B: Backend, const N: usize>(
    cpu: B,
    out: &mut [u64],
    start: usize,
    a: &[u64],
    b: &[u64],
) {
    let zero = cpu.constant(0);
    let mut sum = zero;
    for (column, out) in out.iter_mut().enumerate().skip(start) {
        let first = (column + 1).saturating_sub(b.len());
        let last = (column + 1).min(a.len());
        let (mut x, mut y) = (&a[first..last], &b[column + 1 - last..column + 1 - first]);
        // Two words to a load, except in short operands: their words were stored a moment ago, one
        // at a time, and a wider load would wait for them.
        while N > 4
            && let (Some((&p, after)), Some((before, &q))) =
                (x.split_first_chunk(), y.split_last_chunk())
        {
            let (p, q) = (Lane::from_words(p), Lane::from_words(q));
            sum = sum ^ cpu.clmul_lh(p, q) ^ cpu.clmul_hl(p, q);
            (x, y) = (after, before);
        }
        for (&p, &q) in x.iter().zip(y.iter().rev()) {
            sum = sum ^ cpu.clmul_ll(Lane::from_words([p, 0]), Lane::from_words([q, 0]));
        }
        *out = sum.words()[0];
        sum = sum.pack_hl(zero);
    }
}
