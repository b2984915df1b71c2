//! Light normal bases of one degree: all of them, or Gaussian ones, products and a sample.

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{Field, Gaussian, validate};
use gfsmith_math::spec::{Key, Settings, Spec};

use super::small;

/// How many Gaussian types, and how many bases of each factor of a product, are tried.
const FEW: usize = 3;
/// How many of the lightest bases are kept when they are not all there anyway.
const MOST_SAMPLED: usize = 32;

enum Source {
    /// A modulus and a normal element.
    Element(u64, u64),
    Gaussian(usize, usize),
    /// The first normal element, where nothing better is known.
    First(usize),
    Product(LinearMap),
}

pub struct Base {
    pub weight: usize,
    source: Source,
}

impl Base {
    /// The field, and its resolved spec.
    pub fn build(&self) -> (Field, Spec) {
        let keys = match &self.source {
            Source::Element(modulus, element) => [
                (Key::Modulus, format!("{modulus:#x}")),
                (Key::NormalElement, format!("{element:#x}")),
            ],
            Source::Gaussian(n, t) => {
                [(Key::Degree, n.to_string()), (Key::GaussianType, t.to_string())]
            }
            Source::First(n) => [(Key::Degree, n.to_string()), (Key::Basis, "normal".to_owned())],
            Source::Product(table) => {
                let minimal =
                    Field::from_table(table.clone()).level().flat().modulus.poly().to_hex(0);
                [(Key::Modulus, minimal), (Key::NormalElement, "x".to_owned())]
            }
        };
        let mut spec = Spec::default();
        keys.into_iter().for_each(|(key, value)| spec.set(key, value));
        Settings::read(&spec).and_then(|settings| validate(&settings)).expect("the basis is normal")
    }

    fn table(&self) -> LinearMap {
        let (field, _) = self.build();
        field.times(&field.generator())
    }
}

pub struct Pool {
    /// The lightest first.
    pub bases: Vec<Base>,
    /// Whether every normal basis of the degree is there.
    pub is_complete: bool,
}

impl Pool {
    pub fn new(n: usize, budget: u64) -> Self {
        let gaussian =
            |g: Gaussian| Base { weight: g.table().weight(), source: Source::Gaussian(n, g.kind) };
        let mut bases: Vec<Base> = Gaussian::all(n).take(FEW).map(gaussian).collect();
        let is_complete = n <= small::MOST && 1 << n <= budget;
        if (2..=small::MOST).contains(&n) {
            let modulus = lightest_irreducible(n).word(0);
            let elements =
                small::normal_elements(modulus, if is_complete { None } else { Some(budget) });
            bases.extend(
                elements
                    .into_iter()
                    .map(|(weight, a)| Base { weight, source: Source::Element(modulus, a) }),
            );
        }
        if !is_complete {
            bases.extend(products(n, budget));
        }
        if bases.is_empty() {
            let mut first = Base { weight: 0, source: Source::First(n) };
            first.weight = first.table().weight();
            bases.push(first);
        }
        bases.sort_by_key(|base| base.weight);
        bases.truncate(if is_complete { usize::MAX } else { MOST_SAMPLED });
        Self { bases, is_complete }
    }
}

/// For coprime degrees, the product of two normal elements is normal, and the weights multiply.
fn products(n: usize, budget: u64) -> Vec<Base> {
    let is_coprime =
        |p: usize, q: usize| (2..=p).all(|d| !p.is_multiple_of(d) || !q.is_multiple_of(d));
    let splits = (2..n).filter(|&p| n.is_multiple_of(p) && p * p < n && is_coprime(p, n / p));
    let tables = |degree: usize| -> Vec<LinearMap> {
        Pool::new(degree, budget.min(1 << 16)).bases.iter().take(FEW).map(Base::table).collect()
    };
    let mut bases = Vec::new();
    for p in splits {
        let (q, rights) = (n / p, tables(n / p));
        for (left, right) in
            tables(p).iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
        {
            let has = |i: usize, j: usize| {
                left.images()[i % p].bit(j % p) && right.images()[i % q].bit(j % q)
            };
            let table = LinearMap::new(
                (0..n).map(|i| Poly::from_exponents((0..n).filter(|&j| has(i, j)))).collect(),
                n,
            );
            bases.push(Base { weight: table.weight(), source: Source::Product(table) });
        }
    }
    bases.sort_by_key(|base| base.weight);
    bases.truncate(2 * FEW);
    bases
}
