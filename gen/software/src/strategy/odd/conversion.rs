//! The functions of a map between two fields of odd characteristic.

use gfsmith_math::algebra::dense::{Matrix, Prime, Scalars};
use gfsmith_math::field::odd::Field;

use super::Strategy;
use crate::program::residues::{Body, Loop, Program};
use crate::program::{FunctionId, Signature};
use crate::target::Target;

/// The operations of [`of_conversion`](gfsmith_math::formula::of_conversion), in its order, for a map
/// and its way back. If it needs no table, `storage_free` is whether it leads to the normal basis.
pub fn conversion(
    to: &Field,
    [map, restrict]: [&Matrix<Prime>; 2],
    storage_free: Option<bool>,
    target: &'static Target,
) -> (Program, Vec<FunctionId>) {
    let (n, m, k) = (map.rows[0].len(), to.degree(), to.prime());
    let mut program = Program::new(k, target);
    if let Some(to_normal) = storage_free {
        let ways = [
            (
                "to_normal",
                "Returns the values of a at 0, n, 2n, ...: its normal coordinates.",
                Body::Loop(Loop::Evaluation),
            ),
            (
                "to_powers",
                "Returns the polynomial that has the values a at 0, n, 2n, ...",
                Body::Loop(Loop::Interpolation),
            ),
        ];
        let [there, back] =
            ways.map(|(name, doc, body)| program.add(Signature::new(name, doc, &[m], m), body));
        return (program, if to_normal { vec![there, back] } else { vec![back, there] });
    }
    let forward = program.map("embed", "Returns the image of a.", map);
    let back =
        program.map("restrict", "Returns the element whose image is a, if there is one.", restrict);
    if n == m {
        return (program, vec![forward, back]);
    }
    let frobenius = to.frobenius();
    let conjugates = |a: &Vec<u32>| Field::conjugates(&frobenius, a.clone(), n);
    let trace = Matrix::from_fn(&k, m, |a| {
        restrict.apply(&conjugates(a).iter().fold(to.zero(), |s, c| to.add(&s, c)))
    });
    let trace = program.map("sum_conjugates", "Returns the trace of a down to the source.", &trace);
    let next = Matrix::from_fn(&k, m, |a| conjugates(a).swap_remove(1));
    let next =
        program.map("next_conjugate", "Returns a to the power of the source's order.", &next);
    let mul = Strategy::auto(&mut program, to).mul;
    let round =
        Signature::new("norm_round", "Returns the next conjugate of a, times b.", &[m, m], m);
    let round = program.define(round, |b, x| {
        let conjugate = b.call(next, &[&x[0]]);
        b.call(mul, &[&conjugate, &x[1]])
    });
    let norm =
        Signature::new("multiply_conjugates", "Returns the norm of a down to the source.", &[m], n);
    let norm = program.define(norm, |b, x| {
        let product = b.repeat(round, &[&x[0], &x[0]], m / n - 1);
        b.call(back, &[&product])
    });
    let scale = Signature::new("times_subfield", "Returns a times the image of b.", &[m, n], m);
    let scale = program.define(scale, |b, x| {
        let image = b.call(forward, &[&x[1]]);
        b.call(mul, &[&x[0], &image])
    });
    (program, vec![forward, back, trace, norm, scale])
}
