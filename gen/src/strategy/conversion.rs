//! The functions of a map between two fields. All of them take and give operands of the target's
//! length, in which an element of the source fills the low bits.

use super::shift_add::add_if;
use super::{Arithmetic, Workshop};
use crate::algebra::LinearMap;
use crate::field::{Embedding, Field};
use crate::program::{FunctionId, Signature, Wide, apply_map, lanes_for};

/// Up to this degree, a subfield can scale by one linear map for each of its bits.
const MOST_FOR_MASKS: usize = 8;
/// The most coefficients that are scaled one at a time.
const MOST_COEFFICIENTS: usize = 64;

impl Workshop {
    fn padded_map(&mut self, to: &Field, name: &str, doc: &str, map: &LinearMap) -> FunctionId {
        apply_map(&mut self.program, name, doc, &map.padded(to.degree()))
    }

    /// `forward` and `back`; into a larger field also `trace`, `norm` and `scale`. The workshop is
    /// a new one.
    pub fn conversion(
        &mut self,
        from: &Field,
        to: &Field,
        embedding: &Embedding,
    ) -> Vec<(&'static str, FunctionId)> {
        let (n, m) = (from.degree(), to.degree());
        let forward = self.padded_map(to, "embed", "Returns the image of a.", &embedding.map);
        let doc = "Returns the element whose image is a, if there is one.";
        let back = self.padded_map(to, "restrict", doc, &embedding.map.left_inverse());
        let mut functions = vec![("forward", forward), ("back", back)];
        if n == m {
            return functions;
        }
        let doc = format!("Returns the trace of a down to GF(2^{n}).");
        functions.push((
            "trace",
            self.padded_map(to, "sum_conjugates", &doc, &embedding.trace_map(from, to)),
        ));

        let Arithmetic { mul, .. } = self.auto(to);
        let conjugate =
            self.padded_map(to, "conjugate", &format!("Returns a^(2^{n})."), &to.frobenius_map(n));
        let signature = Signature::new("norm_round", format!("Returns a^(2^{n}) * b."), &[m, m], m);
        let round = self.program.define(signature, |b, x| {
            let conjugate = b.call(conjugate, &[&x[0]]);
            b.call(mul, &[&conjugate, &x[1]])
        });
        let doc = format!("Returns the norm of a down to GF(2^{n}).");
        let norm =
            self.program.define(Signature::new("multiply_conjugates", doc, &[m], m), |b, x| {
                let norm = b.repeat(round, &[&x[0], &x[0]], m / n - 1);
                b.call(back, &[&norm])
            });
        functions
            .extend([("norm", norm), ("scale", self.scale(from, to, embedding, forward, mul))]);
        functions
    }

    /// The product of a and the image of b, in the cheapest of three ways.
    fn scale(
        &mut self,
        from: &Field,
        to: &Field,
        embedding: &Embedding,
        forward: FunctionId,
        mul: FunctionId,
    ) -> FunctionId {
        let (n, m) = (from.degree(), to.degree());
        let signature =
            Signature::new("times_subfield", "Returns a times the image of b.", &[m, m], m);
        let mut best = self.program.define(signature.clone(), |b, x| {
            let image = b.call(forward, &[&x[1]]);
            b.call(mul, &[&x[0], &image])
        });
        if n <= MOST_FOR_MASKS && embedding.is_lower_level {
            let by_masks = self.program.define(signature.clone(), |b, x| {
                b.phase("m", "Each bit of b masks the product of a and one basis vector.");
                embedding.map.images().iter().enumerate().fold(
                    vec![b.zero(); lanes_for(m)],
                    |sum, (i, image)| {
                        let doc = format!("Returns a times the image of bit {i}.");
                        let times = apply_map(
                            b.program,
                            &format!("times_bit{i}"),
                            &doc,
                            &to.times(&to.reorder(image)),
                        );
                        let term = b.call(times, &[&x[0]]);
                        add_if(b, &sum, &term, &x[1], i)
                    },
                )
            });
            best = self.cheaper(best, by_masks);
        }
        if embedding.is_lower_level && from.is_msb() == to.is_msb() && m / n <= MOST_COEFFICIENTS {
            let Arithmetic { mul, .. } = self.auto(from);
            let by_coefficients = self.program.define(signature, |b, x| {
                b.phase("c", format!("One product in GF(2^{n}) for each coefficient of a."));
                let mut result = Wide::default();
                for start in (0..m).step_by(n) {
                    let coefficient = Wide::from_lanes(&x[0]).slice(b, start, n);
                    let product = b.call(mul, &[&coefficient, &x[1][..lanes_for(n)]]);
                    result.add_shifted(b, &Wide::from_lanes(&product), start as isize);
                }
                result.exact(b, m)
            });
            best = self.cheaper(best, by_coefficients);
        }
        best
    }
}
