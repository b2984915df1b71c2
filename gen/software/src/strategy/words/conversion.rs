//! The functions of a map between two binary fields, on words.

use std::sync::Arc;

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::{Field, Map, Operator};
use gfsmith_math::formula::{Formula, Term};

/// A formula in the target field for each operation of [`of_conversion`](gfsmith_math::formula::of_conversion),
/// in its order. An element of the source fills the low bits of one of the target.
pub fn conversion([from, to]: [&Field; 2], [map, inverse]: [&LinearMap; 2]) -> Vec<Formula> {
    let (n, m) = (from.degree(), to.degree());
    let padded = |map: &LinearMap| Operator::Map(Arc::new(Map::Bits(map.padded(m))));
    let (forward, back) = (padded(map), padded(inverse));
    let mut all = [&forward, &back].map(|map| Formula::of(map.clone(), &[m])).to_vec();
    if n < m {
        all.push(Formula::of(padded(&to.trace_map(from, map)), &[m]));
        all.push(Formula::new(&[m], |f, x| {
            let norm = conjugates(f, x[0], n, m / n);
            vec![f.push(back, &[norm])]
        }));
        all.push(Formula::new(&[m, m], |f, x| {
            let image = f.push(forward, &x[1..]);
            vec![f.push(Operator::Mul, &[x[0], image])]
        }));
    }
    all
}

/// The product of the first `count` conjugates of `a` over the subfield of degree `n`, by halves.
fn conjugates(f: &mut Formula, a: Term, n: usize, count: usize) -> Term {
    if count == 1 {
        return a;
    }
    let (low, shift, high) = match count % 2 {
        0 => {
            let half = conjugates(f, a, n, count / 2);
            (half, count / 2, half)
        }
        _ => (a, 1, conjugates(f, a, n, count - 1)),
    };
    let moved = f.push(Operator::Frobenius(n * shift), &[high]);
    f.push(Operator::Mul, &[low, moved])
}
