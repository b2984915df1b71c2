//! A field as a vector space over one of its levels.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::Field;
use gfsmith_math::formula::StepProduct;

pub struct Over {
    /// From the field down to the level.
    pub chain: Vec<Field>,
    /// The level's degree, and the coefficients of an element.
    pub n: usize,
    pub count: usize,
}

/// The field, and each level below it.
pub fn levels(field: &Field) -> impl Iterator<Item = Field> + use<> {
    std::iter::successors(Some(field.clone()), Field::below)
}

/// Karatsuba's products for one step, as in [`Over::terms`].
pub fn step_terms(field: &Field, below: &Field) -> Vec<[Poly; 2]> {
    let d = field.degree() / below.degree();
    let by_pairs = d <= 3 || field.level().extension().is_none();
    if by_pairs { StepProduct::by_pairs(d) } else { step_product(d) }.terms(field, below)
}

impl Over {
    pub fn new(field: &Field, n: usize) -> Self {
        Self {
            chain: levels(field).take_while(|level| level.degree() >= n).collect(),
            n,
            count: field.degree() / n,
        }
    }

    pub fn field(&self) -> &Field {
        &self.chain[0]
    }

    pub fn level(&self) -> &Field {
        &self.chain[self.chain.len() - 1]
    }

    /// The bit of an encoding at which a coefficient starts.
    pub fn start(&self, index: usize) -> usize {
        self.n * if self.field().is_msb() { self.count - 1 - index } else { index }
    }

    /// The encodings of the coefficients of an element that is in `lsb` order.
    pub fn coefficients(&self, a: &Poly) -> Vec<Poly> {
        a.split(self.n, self.count).iter().map(|c| self.level().reorder(c)).collect()
    }

    /// Karatsuba's products in the level, through every step: the coefficients that are added up
    /// for either operand, and the element that the product is a multiple of in the result.
    pub fn terms(&self) -> Vec<[Poly; 2]> {
        let start = vec![[Poly::one(), self.level().level().one().clone()]];
        self.chain.windows(2).rev().fold(start, |inner, pair| {
            let (level, n) = (pair[0].level(), pair[1].degree());
            let both = |[outer, factor]: &[Poly; 2], [sum, lower]: &[Poly; 2]| {
                let sums = outer.exponents().into_iter().map(|i| sum.shl(i * n / self.n));
                [
                    sums.fold(Poly::ZERO, |all, sum| &all + &sum),
                    level.mul(factor, &level.lift(lower, n)),
                ]
            };
            step_terms(&pair[0], &pair[1])
                .iter()
                .flat_map(|outer| inner.iter().map(|term| both(outer, term)))
                .collect()
        })
    }

    /// About how many of those there are.
    pub fn products(&self) -> usize {
        self.chain
            .windows(2)
            .map(|pair| pair[0].degree() / pair[1].degree())
            .map(|d| d * (d + 1) / 2)
            .product()
    }
}

/// Cuts polynomials in three where that is even, and else in two.
pub fn step_product(d: usize) -> StepProduct {
    StepProduct::by_powers(d, &|length| if length.is_multiple_of(3) { 3 } else { 2 })
}
