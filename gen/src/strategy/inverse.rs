//! Inversion: by powering in any basis, or through the norm over a quadratic step.

use super::Workshop;
use crate::algebra::Poly;
use crate::field::Field;
use crate::program::{Builder, FunctionId, Program, Signature, Value, Wide, apply_map};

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

/// Over y^2 = s y + c, the conjugate of l + h y is t + h y with t = l + s h, and the norm is
/// l t + c h^2. So an inverse is one in the field below, and three products there.
pub(super) fn by_norm(shop: &mut Workshop, field: &Field) -> Option<FunctionId> {
    let (tail, below) = (&field.level().extension()?.tail, field.below()?);
    let ([c, s], n) = (&tail[..], below.degree()) else { return None };
    let lower = shop.auto(&below);
    let lower = shop.finish(&below, lower);
    let times = |b: &mut Builder, factor: &Poly, a: &[Value]| {
        if factor == below.level().one() {
            return a.to_vec();
        }
        let doc = format!("Returns a times {}, in GF(2^{n}).", below.reorder(factor).to_hex(n));
        let function = apply_map(b.program, &format!("times_c{n}"), &doc, &below.times(factor));
        b.call(function, &[a])
    };
    let starts = if field.is_msb() { [n, 0] } else { [0, n] };
    Some(shop.program.define(signature(2 * n), |b, operands| {
        b.phase("n", format!("The conjugate over the norm, which lies in GF(2^{n})."));
        let [l, h] = starts.map(|start| Wide::from_lanes(&operands[0]).slice(b, start, n));
        let (scaled, square) = (times(b, s, &h), b.call(lower.square, &[&h]));
        let t = b.add(&l, &scaled);
        let (first, second) = (b.call(lower.mul, &[&l, &t]), times(b, c, &square));
        let norm = b.add(&first, &second);
        let (inverse, mut result) = (b.call(lower.inv, &[&norm]), Wide::default());
        for (part, start) in [t, h].iter().zip(starts) {
            let product = b.call(lower.mul, &[part, &inverse]);
            result.add_shifted(b, &Wide::from_lanes(&product), start as isize);
        }
        result.exact(b, 2 * n)
    }))
}
