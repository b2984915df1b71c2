//! Inverses, square roots and the quadratic solver over a step y^2 = s y + c, by recursion on the
//! field below. An element is l + h y.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use crate::program::lanes::{Builder, Wide, apply_map};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::{Arithmetic, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::signatures::inverse_signature;

pub struct Quadratic {
    pub below: Field,
    /// The arithmetic of the field below.
    pub lower: Arithmetic,
    /// s, 1/s and c, in that field's encoding.
    s: Poly,
    over_s: Poly,
    c: Poly,
}

impl Quadratic {
    /// `None` unless the field's last step is quadratic, and it multiplies by that step's formula.
    pub fn of(catalog: &mut Catalog, field: &Field, arithmetic: &Arithmetic) -> Option<Self> {
        let step = field.level().extension().filter(|_| {
            matches!(arithmetic.strategy, Strategy::Karatsuba | Strategy::Subfield(_))
        })?;
        let ([c, s], below) = (&step.tail[..], field.below()?) else { return None };
        let (c, s, lower) = (below.reorder(c), below.reorder(s), catalog.auto(&below));
        Some(Self { lower, over_s: below.inv(&s)?, s, c, below })
    }

    fn times(&self, b: &mut Builder, factor: &Poly, a: &[Value]) -> Vec<Value> {
        if *factor == self.below.one() {
            return a.to_vec();
        }
        let n = self.below.degree();
        let doc = format!("Returns a times {}, in GF(2^{n}).", factor.to_hex(n));
        let function = apply_map(
            b.program,
            &format!("times_c{n}"),
            &doc,
            &self.below.times(&self.below.reorder(factor)),
        );
        b.call(function, &[a])
    }

    /// Defines the function that takes l + h y to the two halves that `formula` gives.
    fn define(
        &self,
        catalog: &mut Catalog,
        signature: Signature,
        comment: &str,
        formula: impl FnOnce(&mut Builder, Vec<Value>, Vec<Value>) -> [Vec<Value>; 2],
    ) -> FunctionId {
        let n = self.below.degree();
        let starts = if self.below.is_msb() { [n, 0] } else { [0, n] };
        catalog.program.define(signature, |b, operands| {
            b.phase("n", format!("With a = l + h y and y^2 = s y + c: {comment}"));
            let [l, h] = starts.map(|start| Wide::from_lanes(&operands[0]).slice(b, start, n));
            let mut result = Wide::default();
            for (half, start) in formula(b, l, h).iter().zip(starts) {
                result.add_shifted(b, &Wide::from_lanes(half), start as isize);
            }
            result.exact(b, 2 * n)
        })
    }

    /// `inv` inverts in the field below.
    pub fn inverse(&self, catalog: &mut Catalog, inv: FunctionId) -> FunctionId {
        let Arithmetic { mul, square, .. } = self.lower;
        let comment = "the conjugate is t + h y for t = l + s h, and the norm is l t + c h^2.";
        self.define(catalog, inverse_signature(2 * self.below.degree()), comment, |b, l, h| {
            let (scaled, square) = (self.times(b, &self.s, &h), b.call(square, &[&h]));
            let t = b.add(&l, &scaled);
            let (first, second) = (b.call(mul, &[&l, &t]), self.times(b, &self.c, &square));
            let norm = b.add(&first, &second);
            let inverse = b.call(inv, &[&norm]);
            [t, h].map(|half| b.call(mul, &[&half, &inverse]))
        })
    }

    /// `sqrt` takes roots in the field below.
    pub fn sqrt(
        &self,
        catalog: &mut Catalog,
        signature: Signature,
        sqrt: FunctionId,
    ) -> FunctionId {
        self.define(
            catalog,
            signature,
            "the root u + v y has v^2 = h / s and u^2 = l + c v^2.",
            |b, l, h| {
                let v_squared = self.times(b, &self.over_s, &h);
                let scaled = self.times(b, &self.c, &v_squared);
                [b.add(&l, &scaled), v_squared].map(|square| b.call(sqrt, &[&square]))
            },
        )
    }

    /// Of the two v, which differ by 1/s, exactly one leaves an equation for u that has trace 0.
    /// `solve` is the solver of the field below.
    pub fn solve(
        &self,
        catalog: &mut Catalog,
        signature: Signature,
        solve: FunctionId,
    ) -> FunctionId {
        let (below, n) = (&self.below, self.below.degree());
        let if_odd = LinearMap::from_fn(n, |a| {
            if below.trace(a) == 1 { self.over_s.clone() } else { Poly::ZERO }
        });
        let if_odd = apply_map(
            &mut catalog.program,
            &format!("if_odd{n}"),
            "Returns 1 / s times the trace of a.",
            &if_odd,
        );
        let comment = "z = u + v y has (s v)^2 + s v = s h and u^2 + u = l + c v^2.";
        self.define(catalog, signature, comment, |b, l, h| {
            let right_side = |b: &mut Builder, v: &[Value]| {
                let square = b.call(self.lower.square, &[v]);
                let scaled = self.times(b, &self.c, &square);
                b.add(&l, &scaled)
            };
            let scaled = self.times(b, &self.s, &h);
            let root = b.call(solve, &[&scaled]);
            let guess = self.times(b, &self.over_s, &root);
            let first_try = right_side(b, &guess);
            let correction = b.call(if_odd, &[&first_try]);
            let v = b.add(&guess, &correction);
            let right_side = right_side(b, &v);
            [b.call(solve, &[&right_side]), v]
        })
    }
}
