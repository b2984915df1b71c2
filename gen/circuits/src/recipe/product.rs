//! Products of polynomials over GF(2), with the best split at each size.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use crate::circuit::{Bit, Circuit, Gates, Tuning, apply, forms};

/// Five products of a third of the size can pay from here.
const LEAST_FOR_TOOM: usize = 24;

/// How a product of n bits is split at the top.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    Schoolbook,
    /// The product of n - 1 bits, and a row and a column.
    OneMore,
    /// Karatsuba on the even and the odd coefficients, which adds the least depth.
    Interleaved,
    /// The refined Karatsuba, at this many bits.
    Halves(usize),
    /// Two levels of that at once, which share more sums.
    Quarters(usize),
    /// Evaluation at 0, 1, x, x + 1 and infinity (Bernstein).
    Thirds(usize),
}

/// A rule for each size.
pub(super) struct Plan {
    name: String,
    rules: Vec<Rule>,
}

impl Plan {
    /// From the shallowest to the smallest.
    pub fn all(n: usize) -> Vec<Self> {
        let levels = (1..).take_while(|&levels| n >> levels >= 3);
        let mut plans = vec![Self::levels(n, 0)];
        plans.extend(levels.map(|levels| Self::levels(n, levels)));
        for plan in [Self::cheapest(n, false), Self::smallest(n)] {
            if plans.iter().all(|other| other.rules != plan.rules) {
                plans.push(plan);
            }
        }
        plans
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn smallest(n: usize) -> Self {
        Self::cheapest(n, true)
    }

    /// One refined Karatsuba step at `low` bits, over the smallest products.
    pub fn split_at(n: usize, low: usize) -> Self {
        let mut plan = Self::smallest(n);
        plan.rules[n] = Rule::Halves(low);
        plan
    }

    fn levels(n: usize, levels: usize) -> Self {
        let leaf = n.div_ceil(1 << levels);
        let rule = |size| if size <= leaf { Rule::Schoolbook } else { Rule::Interleaved };
        let name =
            if levels == 0 { "schoolbook".to_owned() } else { format!("karatsuba-{levels}") };
        Self { name, rules: (0..=n).map(rule).collect() }
    }

    /// A dynamic programme over each rule's count of gates.
    fn cheapest(size: usize, with_toom: bool) -> Self {
        let (mut gates, mut rules) = (vec![0, 1], vec![Rule::Schoolbook; 2]);
        for n in 2..=size {
            let mut options = vec![
                (2 * n * n - 2 * n + 1, Rule::Schoolbook),
                (gates[n - 1] + 4 * (n - 1), Rule::OneMore),
            ];
            for h in n.div_ceil(2)..n {
                let k = n - h;
                // With unequal parts, two of the products share their top coefficient.
                let count = 2 * gates[h] + gates[k] + 4 * k + 3 * h - 3 - usize::from(k < h);
                options.push((count, Rule::Halves(h)));
            }
            for q in n.div_ceil(4)..n.div_ceil(3) {
                let k = n - 3 * q;
                let count = gates[2 * q] + 5 * gates[q] + gates[k] + 19 * q + 8 * k - 8;
                options.push((count, Rule::Quarters(q)));
            }
            for h in (n.div_ceil(3)..n.div_ceil(2)).filter(|_| with_toom && n >= LEAST_FOR_TOOM) {
                let k = n - 2 * h;
                let products = 2 * gates[h] + gates[k] + 2 * gates[(h + 1).max(k + 2)];
                options.push((products + 28 * h + 10 * k - 12, Rule::Thirds(h)));
            }
            let (count, rule) = options.into_iter().min_by_key(|o| o.0).unwrap_or((0, rules[0]));
            gates.push(count);
            rules.push(rule);
        }
        Self { name: if with_toom { "toom" } else { "karatsuba" }.to_owned(), rules }
    }

    /// The 2n - 1 coefficients of the product of two polynomials of n.
    pub fn multiply(&self, b: &mut Gates, x: &[Bit], y: &[Bit]) -> Vec<Bit> {
        let n = x.len();
        let parts = |size: usize| x.chunks(size).zip(y.chunks(size)).map(|(x, y)| [x, y]);
        // The product of a sum of shifted parts of x and the same sum for y.
        let times = |b: &mut Gates, terms: &[([&[Bit]; 2], usize)]| {
            let [x, y] = [0, 1].map(|i| {
                terms.iter().fold(Vec::new(), |sum, (part, shift)| add(b, &sum, part[i], *shift))
            });
            self.multiply(b, &x, &y)
        };
        let mut product = match self.rules[n] {
            Rule::Schoolbook => schoolbook(b, x, y),
            Rule::OneMore => {
                let rest = self.multiply(b, &x[..n - 1], &y[..n - 1]);
                let row = schoolbook(b, &x[n - 1..], y);
                let column = schoolbook(b, &x[..n - 1], &y[n - 1..]);
                let border = add(b, &row, &column, 0);
                add(b, &rest, &border, n - 1)
            }
            Rule::Interleaved => {
                let half = |v: &[Bit], i| v.iter().skip(i).step_by(2).copied().collect::<Vec<_>>();
                let halves = [0, 1].map(|i| [half(x, i), half(y, i)]);
                let [even, odd] = halves.each_ref().map(|[x, y]| [&x[..], &y[..]]);
                let [p0, p2] = [even, odd].map(|part| times(b, &[(part, 0)]));
                let (p1, both) = (times(b, &[(even, 0), (odd, 0)]), add(b, &p0, &p2, 0));
                let halves = [add(b, &p0, &p2, 1), add(b, &p1, &both, 0)];
                (0..2 * n - 1).map(|k| *halves[k % 2].get(k / 2).unwrap_or(&Bit::ZERO)).collect()
            }
            // With t = x^h: (1 + t)(A0 B0 + t A1 B1) + t (A0 + A1)(B0 + B1).
            Rule::Halves(h) => {
                let a: Vec<_> = parts(h).collect();
                let [p0, p2] = [0, 1].map(|i| times(b, &[(a[i], 0)]));
                let (outer, p1) = (add(b, &p0, &p2, h), times(b, &[(a[0], 0), (a[1], 0)]));
                let both = add(b, &outer, &outer, h);
                add(b, &both, &p1, h)
            }
            // With t = x^q: U = (1 + t) sum t^i Ai Bi + t (A0 + A1)(B0 + B1) + t^3 (A2 + A3)(B2 + B3),
            // and the product is (1 + t^2) U + t^2 (Alo + Ahi)(Blo + Bhi).
            Rule::Quarters(q) => {
                let a: Vec<_> = parts(q).collect();
                let diagonal = (0..4).fold(Vec::new(), |sum, i| {
                    let p = times(b, &[(a[i], 0)]);
                    add(b, &sum, &p, i * q)
                });
                let mut u = add(b, &diagonal, &diagonal, q);
                for i in [0, 2] {
                    let p = times(b, &[(a[i], 0), (a[i + 1], 0)]);
                    u = add(b, &u, &p, (i + 1) * q);
                }
                u.truncate(n + n - 2 * q - 1);
                let middle = times(b, &[(a[0], 0), (a[1], q), (a[2], 0), (a[3], q)]);
                let both = add(b, &u, &u, 2 * q);
                add(b, &both, &middle, 2 * q)
            }
            // With t = x^h: U = H(0) + (H(0) + H(1)) t, V = H(x) + (H(x) + H(x + 1))(t + x) and
            // W = (U + V + H(inf)(x^4 + x)) / (x^2 + x), it is U + H(inf)(t^4 + t) + W (t^2 + t).
            Rule::Thirds(h) => {
                let a: Vec<_> = parts(h).collect();
                let slopes = [0, 1].map(|i| add(b, a[1][i], a[2][i], 1));
                let slope = slopes.each_ref().map(Vec::as_slice);
                let all = [(a[0], 0), (a[1], 0), (a[2], 0), (slope, 1)];
                let [h0, h1, hx, hx1, top] =
                    [&all[..1], &all[..3], &[all[0], all[3]], &all, &all[2..3]]
                        .map(|t| times(b, t));
                let (low, high) = (add(b, &h0, &h1, 0), add(b, &hx, &hx1, 0));
                let u = add(b, &h0, &low, h);
                let terms = [(&hx, 0), (&high, h), (&high, 1), (&top, 4), (&top, 1)];
                let multiple = terms.iter().fold(u.clone(), |sum, (p, at)| add(b, &sum, p, *at));
                let w = running_sums(b, &multiple[1..multiple.len() - 1]);
                let terms = [(&top, 4 * h), (&top, h), (&w, 2 * h), (&w, h)];
                terms.iter().fold(u, |sum, (p, at)| add(b, &sum, p, *at))
            }
        };
        product.resize(2 * n - 1, Bit::ZERO);
        product
    }
}

/// `x + y * x^shift`.
fn add(b: &mut Gates, x: &[Bit], y: &[Bit], shift: usize) -> Vec<Bit> {
    let mut sum = x.to_vec();
    sum.resize(x.len().max(y.len() + shift), Bit::ZERO);
    sum[shift..].iter_mut().zip(y).for_each(|(sum, &term)| *sum = b.xor(*sum, term));
    sum
}

pub(super) fn schoolbook(b: &mut Gates, x: &[Bit], y: &[Bit]) -> Vec<Bit> {
    let coefficient = |k: usize| {
        let places = (k + 1).saturating_sub(y.len())..x.len().min(k + 1);
        let terms = places.map(|i| b.and(x[i], y[k - i])).collect();
        b.sum(terms)
    };
    (0..x.len() + y.len() - 1).map(coefficient).collect()
}

/// The quotient by x + 1, in twice the gates of a chain but at logarithmic depth (Brent and Kung).
fn running_sums(b: &mut Gates, x: &[Bit]) -> Vec<Bit> {
    if x.len() < 2 {
        return x.to_vec();
    }
    let pairs: Vec<Bit> = x.chunks_exact(2).map(|pair| b.xor(pair[0], pair[1])).collect();
    let odd = running_sums(b, &pairs);
    let sum = |i: usize| match i {
        0 => x[0],
        _ if i % 2 == 1 => odd[i / 2],
        _ => b.xor(odd[i / 2 - 1], x[i]),
    };
    (0..x.len()).map(sum).collect()
}

/// In a polynomial basis, the map from a product of `length` coefficients to its element.
pub(super) fn reduction(field: &Field, length: usize) -> LinearMap {
    let first = field.mul(&Poly::one(), &Poly::one());
    let images = field.level().flat().modulus.multiples(first).take(length);
    LinearMap::new(images.collect(), field.degree())
}

/// The product in a polynomial basis.
pub(super) fn in_field(field: &Field, plan: &Plan, tuning: Tuning) -> Circuit {
    let m = field.degree();
    Gates::build(tuning, &[m, m], |b, x| {
        apply(&reduction(field, 2 * m - 1), &forms(&plan.multiply(b, &x[0], &x[1])))
    })
}
