//! Fields of odd characteristic, by the products of their basis vectors. Nothing here is shared
//! with the generator.

use num_bigint::BigUint;
use proptest::prelude::{Strategy, any};
use proptest::{collection, sample};

type Vector = Vec<u128>;

/// A field, or a ring that may turn out not to be one.
#[derive(Clone, Debug)]
pub struct Tensor {
    /// The characteristic.
    pub p: u128,
    /// The coordinates of one.
    pub one: Vector,
    /// The coordinates of each product of two basis vectors.
    products: Vec<Vec<Vector>>,
}

impl Tensor {
    fn unit(&self, i: usize) -> Vector {
        (0..self.one.len()).map(|j| u128::from(i == j)).collect()
    }

    /// `a + factor * b`.
    pub fn add(&self, a: &[u128], factor: u128, b: &[u128]) -> Vector {
        a.iter().zip(b).map(|(a, b)| (a + factor * b) % self.p).collect()
    }

    /// The product.
    pub fn mul(&self, a: &[u128], b: &[u128]) -> Vector {
        let mut product = vec![0; a.len()];
        for (x, row) in a.iter().zip(&self.products).filter(|(x, _)| **x != 0) {
            for (y, vector) in b.iter().zip(row).filter(|(y, _)| **y != 0) {
                product = self.add(&product, x * y % self.p, vector);
            }
        }
        product
    }

    /// A power.
    pub fn pow(&self, a: &[u128], exponent: &BigUint) -> Vector {
        (0..exponent.bits()).rev().fold(self.one.clone(), |power, i| {
            let square = self.mul(&power, &power);
            if exponent.bit(i) { self.mul(&square, a) } else { square }
        })
    }

    /// The number of elements.
    pub fn order(&self) -> BigUint {
        BigUint::from(self.p).pow(self.one.len() as u32)
    }

    /// The number whose digits are the coordinates.
    pub fn encode(&self, a: &[u128]) -> BigUint {
        a.iter().rev().fold(BigUint::ZERO, |number, &digit| number * self.p + digit)
    }

    /// The trace of the matrix that multiplies by `a`.
    pub fn trace(&self, a: &[u128]) -> u128 {
        (0..a.len()).map(|i| self.mul(a, &self.unit(i))[i]).sum::<u128>() % self.p
    }

    /// The entries of the products that are not zero.
    pub fn density(&self) -> usize {
        self.products.iter().flatten().flatten().filter(|&&entry| entry != 0).count()
    }

    /// With a root y of y^d + tail, in the basis of its powers.
    fn extended(&self, tail: &[Vector]) -> Self {
        let (n, d) = (self.one.len(), tail.len());
        let product = |i: usize, j: usize| {
            let mut coefficients = vec![vec![0; n]; 2 * d];
            coefficients[i / n + j / n] = self.products[i % n][j % n].clone();
            for k in (d..2 * d).rev() {
                for (e, c) in tail.iter().enumerate() {
                    let term = self.mul(&coefficients[k], c);
                    coefficients[k - d + e] = self.add(&coefficients[k - d + e], self.p - 1, &term);
                }
            }
            coefficients[..d].concat()
        };
        let products = (0..n * d).map(|i| (0..n * d).map(|j| product(i, j)).collect()).collect();
        Self { p: self.p, one: [&self.one[..], &vec![0; n * (d - 1)]].concat(), products }
    }

    /// The rank of some vectors; and if it is full, each unit vector's coordinates over them.
    fn solve(&self, vectors: &[Vector]) -> (usize, Vec<Vector>) {
        let (m, mut rank) = (vectors.len(), 0);
        let mut rows: Vec<Vector> =
            (0..m).map(|i| [&vectors[i][..], &self.unit(i)].concat()).collect();
        for column in 0..m {
            let Some(pivot) = (rank..m).find(|&row| rows[row][column] != 0) else { continue };
            rows.swap(rank, pivot);
            let inverse = BigUint::from(rows[rank][column]).modinv(&self.p.into()).unwrap();
            let pivot = self.add(&vec![0; 2 * m], inverse.try_into().unwrap(), &rows[rank]);
            rows.iter_mut().for_each(|row| *row = self.add(row, self.p - row[column], &pivot));
            (rows[rank], rank) = (pivot, rank + 1);
        }
        (rank, rows.iter().map(|row| row[m..].to_vec()).collect())
    }

    /// It is one exactly when the p-th power is one to one, and fixes only the prime field.
    fn is_field(&self) -> bool {
        let m = self.one.len();
        let powers: Vec<Vector> = (0..m).map(|i| self.pow(&self.unit(i), &self.p.into())).collect();
        let moves: Vec<Vector> =
            (0..m).map(|i| self.add(&powers[i], self.p - 1, &self.unit(i))).collect();
        self.solve(&powers).0 == m && self.solve(&moves).0 == m - 1
    }

    /// Over `below`, in the basis of an element's conjugates, if they are one.
    fn normal(&self, below: &Self, element: &[u128]) -> Option<Self> {
        let (m, n) = (self.one.len(), below.one.len());
        let conjugates =
            std::iter::successors(Some(element.to_vec()), |c| Some(self.pow(c, &below.order())));
        let scaled = |c: Vector| (0..n).map(move |i| self.mul(&c, &self.unit(i)));
        let basis: Vec<Vector> = conjugates.take(m / n).flat_map(scaled).collect();
        let (rank, units) = self.solve(&basis);
        let convert = |a: &[u128]| {
            a.iter().zip(&units).fold(vec![0; m], |sum, (&c, unit)| self.add(&sum, c, unit))
        };
        let products =
            basis.iter().map(|a| basis.iter().map(|b| convert(&self.mul(a, b))).collect());
        (rank == m).then(|| Self {
            p: self.p,
            one: convert(&self.one),
            products: products.collect(),
        })
    }
}

/// A random spec, with its field if it has one: a base in either basis, and up to `steps` steps.
pub fn twins(steps: usize) -> impl Strategy<Value = (String, Option<Tensor>)> {
    let primes = vec![3, 5, 7, 13, 251, 257, 65521, 65537, 2013265921, 2147483659, 4294967291];
    let level = (any::<bool>(), collection::vec(any::<u64>(), 40));
    (sample::select(primes), 1..=5usize, collection::vec(level, 1..=1 + steps)).prop_map(
        |(p, degree, levels)| {
            let mut field = Some(Tensor { p, one: vec![1], products: vec![vec![vec![1]]] });
            let (mut text, mut steps) = (format!("characteristic = {p}"), Vec::new());
            for (i, (is_normal, random)) in levels.iter().enumerate() {
                let Some(below) = field.clone().filter(|below| below.one.len() <= 6) else { break };
                let digits: Vector = random.iter().map(|&r| u128::from(r) % p).collect();
                let (n, d) =
                    (below.one.len(), if i == 0 { degree } else { 2 + random[39] as usize % 2 });
                let tail: Vec<Vector> = digits.chunks(n).take(d).map(<[u128]>::to_vec).collect();
                let terms = |letter: char, coefficients: &[Vector]| -> String {
                    let term =
                        |(e, c): (usize, &Vector)| format!("{:#x}*{letter}^{e}", below.encode(c));
                    coefficients.iter().enumerate().map(term).collect::<Vec<_>>().join(" + ")
                };
                let above = Some(below.extended(&tail)).filter(Tensor::is_field);
                let mut element = [vec![0; n], below.one.clone(), vec![0; n * d]].concat();
                if i > 0 {
                    let step = format!("y^{d} + {}", terms('y', &tail));
                    steps.push(if *is_normal { format!("normal({step})") } else { step });
                } else {
                    text += &format!(", modulus = \"x^{d} + {}\"", terms('x', &tail));
                    element = digits[20..].to_vec();
                    let singles: Vec<Vector> = element[..d].iter().map(|&c| vec![c]).collect();
                    text.extend(
                        is_normal
                            .then(|| format!(", normal_element = \"{}\"", terms('x', &singles))),
                    );
                }
                field = if *is_normal {
                    above.and_then(|a| a.normal(&below, &element[..n * d]))
                } else {
                    above
                };
            }
            (format!("{text}, extension = {steps:?}"), field)
        },
    )
}
