//! The product in a step of degree d, as a formula over the field below.

use super::{Formula, Term};
use crate::algebra::Poly;
use crate::field::{Field, Operator};

/// With e_i the step's basis: x y is the sum of each result times its factor.
pub struct StepProduct {
    /// The product's formula, whose inputs are the coefficients of x and then those of y.
    pub formula: Formula,
    /// The factor of each result, as the pairs (i, j) whose e_i e_j add up to it.
    pub factors: Vec<Vec<[usize; 2]>>,
}

/// A polynomial's coefficients. Those that are known to be zero are `None`.
type Coefficients = Vec<Option<Term>>;

impl StepProduct {
    /// For any basis: x y is the sum of x_i y_i e_i (the sum of all e_j), and of
    /// (x_i - x_j)(y_j - y_i) e_i e_j for i < j.
    pub fn by_pairs(d: usize) -> Self {
        let pairs = || (0..d).flat_map(|j| (0..=j).map(move |i| [i, j]));
        let formula = Formula::new(&vec![1; 2 * d], |f, inputs| {
            let (x, y) = inputs.split_at(d);
            let product = |[i, j]: [usize; 2]| {
                let factors = match i == j {
                    true => [x[i], y[i]],
                    false => [[x[i], x[j]], [y[j], y[i]]].map(|pair| f.push(Operator::Sub, &pair)),
                };
                f.push(Operator::Mul, &factors)
            };
            pairs().map(product).collect()
        });
        let factor = |[i, j]: [usize; 2]| {
            if i == j { (0..d).map(|k| [i, k]).collect() } else { vec![[i, j]] }
        };
        Self { formula, factors: pairs().map(factor).collect() }
    }

    /// For a basis of powers: the coefficients of a product of polynomials. `parts` says how many
    /// parts a polynomial of each length is cut into, where 1 is the schoolbook.
    pub fn by_powers(d: usize, parts: &dyn Fn(usize) -> usize) -> Self {
        let formula = Formula::new(&vec![1; 2 * d], |f, inputs| {
            let inputs: Coefficients = inputs.iter().copied().map(Some).collect();
            karatsuba(f, &inputs[..d], &inputs[d..], parts).into_iter().flatten().collect()
        });
        Self { formula, factors: (0..2 * d - 1).map(|k| vec![[k / 2, k - k / 2]]).collect() }
    }

    /// For p = 2, each product of the field below: the coefficients that are added up for either
    /// operand, and the element that it is a multiple of in the result. Both are in `lsb` order.
    pub fn terms(&self, field: &Field, below: &Field) -> Vec<[Poly; 2]> {
        let (d, mut sums) = (self.formula.inputs.len() / 2, Vec::new());
        let inputs: Vec<Poly> = (0..2 * d).map(Poly::monomial).collect();
        let results = self.formula.run(&inputs, |node, x| {
            if !matches!(node.operator, Operator::Mul) {
                return x.iter().fold(Poly::ZERO, |sum, term| &sum + term);
            }
            sums.push(x[0].clone());
            Poly::monomial(sums.len() - 1)
        });
        let vector = |i: usize| below.level().one().shl(i * below.degree());
        let mut terms: Vec<_> = sums.into_iter().map(|sum| [sum, Poly::ZERO]).collect();
        for (result, pairs) in results.iter().zip(&self.factors) {
            for &[i, j] in pairs {
                let factor = field.level().mul(&vector(i), &vector(j));
                result.exponents().into_iter().for_each(|t| terms[t][1] += &factor);
            }
        }
        terms
    }
}

/// Adds `terms`, or takes them away, from coefficient `start` of `sum` up.
fn accumulate(
    f: &mut Formula,
    sum: &mut Coefficients,
    start: usize,
    sign: Operator,
    terms: &[Option<Term>],
) {
    sum.resize(sum.len().max(start + terms.len()), None);
    for (sum, term) in sum[start..].iter_mut().zip(terms) {
        *sum = match (*sum, *term, &sign) {
            (old, None, _) | (None, old, Operator::Add) => old,
            (None, Some(term), _) => Some(f.push(Operator::Neg, &[term])),
            (Some(old), Some(term), _) => Some(f.push(sign.clone(), &[old, term])),
        };
    }
}

/// With t the place value of a part and p_i = x_i y_i, the product of k parts is
///
/// ```text
/// (1 + t + ... + t^(k-1)) (sum of t^i p_i) - (sum over i < j of t^(i+j) (x_i - x_j)(y_i - y_j))
/// ```
///
/// For two parts -t stands for t, which turns the differences of operands into sums.
fn karatsuba(
    f: &mut Formula,
    x: &[Option<Term>],
    y: &[Option<Term>],
    parts: &dyn Fn(usize) -> usize,
) -> Coefficients {
    let (length, mut product) = (x.len(), Vec::new());
    if length == 1 || parts(length) == 1 {
        for k in 0..2 * length - 1 {
            for i in (k + 1).saturating_sub(length)..length.min(k + 1) {
                let term = x[i].zip(y[k - i]).map(|(a, b)| f.push(Operator::Mul, &[a, b]));
                accumulate(f, &mut product, k, Operator::Add, &[term]);
            }
        }
        return product;
    }
    let size = length.div_ceil(parts(length));
    let cut: Vec<_> = x.chunks(size).zip(y.chunks(size)).collect();
    let sign = |is_negative: bool| if is_negative { Operator::Sub } else { Operator::Add };
    let (is_two, mut diagonal) = (cut.len() == 2, Vec::new());
    for (i, (x, y)) in cut.iter().enumerate() {
        let term = karatsuba(f, x, y, parts);
        accumulate(f, &mut diagonal, i * size, sign(is_two && i == 1), &term);
    }
    for i in 0..cut.len() {
        accumulate(f, &mut product, i * size, sign(is_two && i == 1), &diagonal);
    }
    for (i, j) in (0..cut.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let [x, y] = [[cut[i].0, cut[j].0], [cut[i].1, cut[j].1]].map(|[first, second]| {
            let mut both = first.to_vec();
            accumulate(f, &mut both, 0, sign(!is_two), second);
            both
        });
        let term = karatsuba(f, &x, &y, parts);
        accumulate(f, &mut product, (i + j) * size, sign(!is_two), &term);
    }
    product.truncate(2 * length - 1);
    product
}
