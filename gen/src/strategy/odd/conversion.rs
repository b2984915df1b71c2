//! The functions of a map between two fields of odd characteristic.

use super::Strategy;
use crate::algebra::dense::{Matrix, Scalars};
use crate::field::odd::{Embedding, Field};
use crate::program::Signature;
use crate::program::residues::{Body, Program};

/// `forward` and `back`; into a larger field also `trace`, `norm` and `scale`.
pub fn conversion(
    program: &mut Program,
    to: &Field,
    embedding: &Embedding,
) -> Vec<(&'static str, usize)> {
    let (n, m, k) = (embedding.map.rows[0].len(), to.degree(), to.prime());
    if let Some(to_normal) = embedding.storage_free {
        let ways = [
            (
                "to_normal",
                "Returns the values of a at 0, n, 2n, ...: its normal coordinates.",
                Body::Evaluation,
            ),
            (
                "to_powers",
                "Returns the polynomial that has the values a at 0, n, 2n, ...",
                Body::Interpolation,
            ),
        ];
        let [there, back] =
            ways.map(|(name, doc, body)| program.add(Signature::new(name, doc, &[m], m), body));
        let [forward, back] = if to_normal { [there, back] } else { [back, there] };
        return vec![("forward", forward), ("back", back)];
    }
    let restrict = embedding.map.left_inverse();
    let forward = program.map("embed", "Returns the image of a.", &embedding.map);
    let back = program.map(
        "restrict",
        "Returns the element whose image is a, if there is one.",
        &restrict,
    );
    let mut functions = vec![("forward", forward), ("back", back)];
    if n == m {
        return functions;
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
    let mul = Strategy::auto(program, to).mul;
    let round =
        Signature::new("norm_round", "Returns the next conjugate of a, times b.", &[m, m], m);
    let round = program.calls(round, &[(next, &[0], 1), (mul, &[2, 1], 1)]);
    let norm =
        Signature::new("multiply_conjugates", "Returns the norm of a down to the source.", &[m], n);
    let norm = program.calls(norm, &[(round, &[0, 0], m / n - 1), (back, &[1], 1)]);
    let scale = Signature::new("times_subfield", "Returns a times the image of b.", &[m, n], m);
    let scale = program.calls(scale, &[(forward, &[1], 1), (mul, &[0, 2], 1)]);
    functions.extend([("trace", trace), ("norm", norm), ("scale", scale)]);
    functions
}
