//! The twist that completes a power 2^k in an extension of a normal basis, by products in that basis.

use gfsmith_math::formula::{Factor, Twist};

use crate::program::lanes::Wide;
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::lanes::catalog::Catalog;

pub fn build(catalog: &mut Catalog, signature: Signature, twist: &Twist) -> FunctionId {
    let (m, n, mul) = (signature.result, twist.base.degree(), catalog.auto(&twist.base).mul);
    catalog.program.define(signature, |b, x| {
        b.phase(
            "t",
            "Each coefficient of a, times the coefficients of its basis vector's conjugate.",
        );
        let (mut row, mut sums) = (x[1..].iter(), vec![Vec::<Value>::new(); m / n]);
        for (j, column) in twist.columns.iter().enumerate() {
            let coefficient = Wide::from_lanes(&x[0]).slice(b, j * n, n);
            let given = column.contains(&Factor::Varying).then(|| row.next()).flatten();
            for (i, (sum, factor)) in sums.iter_mut().zip(column).enumerate() {
                let term = match (factor, given) {
                    (Factor::Varying, Some(given)) => {
                        let entry = Wide::from_lanes(given).slice(b, i * n, n);
                        b.call(mul, &[&coefficient, &entry])
                    }
                    (Factor::One, _) => coefficient.clone(),
                    _ => continue,
                };
                *sum = b.add(sum, &term);
            }
        }
        let mut result = Wide::default();
        for (i, sum) in sums.iter().enumerate() {
            result.add_shifted(b, &Wide::from_lanes(sum), (i * n) as isize);
        }
        result.exact(b, m)
    })
}
