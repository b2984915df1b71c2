//! Inversion by powering, in any basis.

use crate::program::{FunctionId, Program, Signature};

pub(super) fn signature(m: usize) -> Signature {
    Signature::new(format!("inv{m}"), format!("Returns 1 / a in GF(2^{m}), and 0 for 0."), &[m], m)
}

/// With b_k = a^(2^k - 1): b_(j+k) = b_j^(2^k) * b_k, and 1/a = b_(m-1)^2.
pub(super) fn itoh_tsujii(
    program: &mut Program,
    mul: FunctionId,
    square: FunctionId,
) -> FunctionId {
    let m = program[mul].signature.result;
    program.define(signature(m), |b, operands| {
        let a = &operands[0];
        let Some(top) = (m - 1).checked_ilog2() else { return a.clone() };
        let (mut power, mut k) = (a.clone(), 1);
        for bit in (0..top).rev() {
            let mut steps = vec![(power.clone(), k)];
            steps.extend((((m - 1) >> bit) & 1 == 1).then(|| (a.clone(), 1)));
            for (factor, j) in steps {
                k += j;
                b.phase("e", format!("a^(2^{k} - 1)"));
                let raised = b.repeat(square, &[&power], j);
                power = b.call(mul, &[&raised, &factor]);
            }
        }
        b.phase("e", format!("a^(2^{m} - 2)"));
        b.call(square, &[&power])
    })
}
