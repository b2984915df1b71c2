//! The names and postconditions of the functions that several strategies define.

use gfsmith_math::algebra::LinearMap;

use crate::program::{FunctionId, Signature};

pub fn mul_signature(m: usize) -> Signature {
    Signature::new(format!("mul{m}"), format!("Returns a * b in GF(2^{m})."), &[m, m], m)
}

pub fn square_signature(m: usize) -> Signature {
    Signature::new(format!("square{m}"), format!("Returns a^2 in GF(2^{m})."), &[m], m)
}

/// Defines the maps into the basis that is called `name` and back. `basis` describes it, and
/// `lower` defines a map from its name and its postcondition.
pub fn basis_maps(
    name: &str,
    basis: &str,
    [enter, leave]: &[LinearMap; 2],
    mut lower: impl FnMut(&str, &str, &LinearMap) -> FunctionId,
) -> [FunctionId; 2] {
    let [to, from] = ["to", "from"].map(|way| format!("{way}_{name}{}", enter.inputs()));
    [
        lower(&to, &format!("Returns a in {basis}."), enter),
        lower(&from, &format!("Returns a, which is in {basis}, in the field's own."), leave),
    ]
}

/// A field in another basis calls these functions from its own, which have the plain names.
pub fn named_apart(signature: Signature) -> Signature {
    Signature { name: signature.name + "_polynomial", ..signature }
}

pub fn inverse_signature(m: usize) -> Signature {
    Signature::new(format!("inv{m}"), format!("Returns 1 / a in GF(2^{m}), and 0 for 0."), &[m], m)
}

/// The signature of either root of z^2 + z = a.
pub fn either_root(m: usize) -> Signature {
    Signature::new(format!("root{m}"), "Returns a z with z^2 + z = a, if a has trace 0.", &[m], m)
}

/// The signatures of a product's two halves, for an unreduced product of `bits` bits.
pub fn halves_signatures(m: usize, bits: usize) -> [Signature; 2] {
    let doc = format!("Returns the element of GF(2^{m}) for a, a sum of unreduced products.");
    [
        Signature::new(format!("wide{m}"), "Returns a * b, unreduced.", &[m, m], bits),
        Signature::new(format!("reduce{m}"), doc, &[bits], m),
    ]
}
