//! Fields by their definitions, one bit at a time. Nothing here is shared with the generator.

use num_bigint::BigUint;

/// A field, or a ring that may turn out not to be one. Elements are `lsb` encodings.
#[derive(Clone, Debug)]
pub enum Naive {
    /// Coordinate i multiplies x^(i - shift).
    Polynomial {
        /// With its top bit.
        modulus: BigUint,
        /// 0 for a plain basis.
        shift: u64,
    },
    /// Coordinate i multiplies `conjugates[i]`.
    Normal {
        /// With its top bit.
        modulus: BigUint,
        /// The basis, as polynomials in x.
        conjugates: Vec<BigUint>,
        /// The coordinates of each power of x.
        powers: Vec<BigUint>,
    },
    /// Polynomials over `below`, modulo y^d + tail.
    Step {
        /// The field of the coefficients.
        below: Box<Naive>,
        /// The coefficients of 1 to y^(d-1).
        tail: Vec<BigUint>,
    },
}

/// 2^`index`.
pub fn bit(index: u64) -> BigUint {
    BigUint::from(1u8) << index
}

fn mul_mod(a: &BigUint, b: &BigUint, modulus: &BigUint) -> BigUint {
    let mut product = BigUint::ZERO;
    for i in (0..b.bits()).rev() {
        product <<= 1;
        if product.bits() == modulus.bits() {
            product ^= modulus;
        }
        if b.bit(i) {
            product ^= a;
        }
    }
    product
}

fn combine(vectors: &[BigUint], choice: &BigUint) -> BigUint {
    (0..).zip(vectors).filter(|(i, _)| choice.bit(*i)).fold(BigUint::ZERO, |sum, (_, v)| sum ^ v)
}

impl Naive {
    /// The basis of `element`'s conjugates, if they are one.
    pub fn normal(modulus: &BigUint, element: &BigUint) -> Option<Self> {
        let n = modulus.bits() as usize - 1;
        let square = |a: &BigUint| Some(mul_mod(a, a, modulus));
        let conjugates: Vec<BigUint> =
            std::iter::successors(Some(element.clone()), square).take(n).collect();
        let mut rows: Vec<(BigUint, BigUint)> =
            conjugates.iter().cloned().zip((0..).map(bit)).collect();
        for column in 0..n {
            let pivot = (column..n).find(|&row| rows[row].0.bit(column as u64))?;
            rows.swap(column, pivot);
            let pivot = rows[column].clone();
            for (_, row) in rows
                .iter_mut()
                .enumerate()
                .filter(|(i, row)| *i != column && row.0.bit(column as u64))
            {
                *row = (&row.0 ^ &pivot.0, &row.1 ^ &pivot.1);
            }
        }
        Some(Self::Normal {
            modulus: modulus.clone(),
            conjugates,
            powers: rows.into_iter().map(|row| row.1).collect(),
        })
    }

    /// This field with a root of y^d + tail.
    pub fn extended(&self, tail: Vec<BigUint>) -> Self {
        Self::Step { below: self.clone().into(), tail }
    }

    /// The degree over GF(2).
    pub fn degree(&self) -> u64 {
        match self {
            Self::Polynomial { modulus, .. } | Self::Normal { modulus, .. } => modulus.bits() - 1,
            Self::Step { below, tail } => below.degree() * tail.len() as u64,
        }
    }

    /// One.
    pub fn one(&self) -> BigUint {
        match self {
            Self::Polynomial { modulus, shift } => mul_mod(&bit(0), &bit(*shift), modulus),
            Self::Normal { powers, .. } => powers[0].clone(),
            Self::Step { below, .. } => below.one(),
        }
    }

    /// x, the normal element, or the last root.
    pub fn generator(&self) -> BigUint {
        match self {
            Self::Polynomial { modulus, .. } => mul_mod(&self.one(), &bit(1), modulus),
            Self::Normal { .. } => bit(0),
            Self::Step { below, .. } => below.one() << below.degree(),
        }
    }

    /// The product.
    pub fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        match self {
            Self::Polynomial { modulus, shift } => {
                let halve = |v: BigUint, _| if v.bit(0) { (v ^ modulus) >> 1 } else { v >> 1 };
                (0..*shift).fold(mul_mod(a, b, modulus), halve)
            }
            Self::Normal { modulus, conjugates, powers } => {
                combine(powers, &mul_mod(&combine(conjugates, a), &combine(conjugates, b), modulus))
            }
            Self::Step { below, tail } => {
                let (n, d) = (below.degree() as usize, tail.len());
                let part = |v: &BigUint, i: usize| (v >> (n * i)) % bit(n as u64);
                let mut product = vec![BigUint::ZERO; 2 * d];
                for (i, j) in (0..d).flat_map(|i| (0..d).map(move |j| (i, j))) {
                    product[i + j] ^= below.mul(&part(a, i), &part(b, j));
                }
                for k in (d..2 * d - 1).rev() {
                    for (i, coefficient) in tail.iter().enumerate() {
                        let term = below.mul(&product[k], coefficient);
                        product[k - d + i] ^= term;
                    }
                }
                product[..d].iter().rev().fold(BigUint::ZERO, |whole, part| (whole << n) ^ part)
            }
        }
    }

    /// A power.
    pub fn pow(&self, a: &BigUint, exponent: &BigUint) -> BigUint {
        (0..exponent.bits()).rev().fold(self.one(), |power, i| {
            let square = self.mul(&power, &power);
            if exponent.bit(i) { self.mul(&square, a) } else { square }
        })
    }

    /// a^(2^m - 2), and zero for zero.
    pub fn inv(&self, a: &BigUint) -> BigUint {
        if *a == BigUint::ZERO { BigUint::ZERO } else { self.pow(a, &(bit(self.degree()) - 2u8)) }
    }

    fn conjugates(&self, a: &BigUint) -> impl Iterator<Item = BigUint> {
        std::iter::successors(Some(a.clone()), |v| Some(self.mul(v, v)))
    }

    /// The sum of the conjugates.
    pub fn trace(&self, a: &BigUint) -> bool {
        self.conjugates(a).take(self.degree() as usize).fold(BigUint::ZERO, |sum, v| sum ^ v)
            == self.one()
    }

    /// Rabin's test, given that any level below is a field.
    pub fn is_field(&self) -> bool {
        let n = if let Self::Step { below, .. } = self { below.degree() } else { 1 };
        let (m, root) = (self.degree(), self.generator());
        let powers: Vec<BigUint> = self.conjugates(&root).take(m as usize + 1).collect();
        let is_unit = |v: BigUint| self.mul(&v, &self.inv(&v)) == self.one();
        let mut divisors = (1..m / n).filter(|k| (m / n).is_multiple_of(*k));
        powers[m as usize] == root && divisors.all(|k| is_unit(&powers[(k * n) as usize] ^ &root))
    }
}
