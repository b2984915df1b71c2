//! Products in normal and extended bases, on words.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Construction, Field};

use super::{Workbench, product};
use crate::program::words::{Binary, Builder, Unary};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::{Declined, gaussian};
use crate::strategy::level::{Over, step_terms};
use crate::strategy::ring::{Ring, flat_basis, polynomial_basis, working_basis};
use crate::strategy::signatures::mul_signature;

/// The most operations on words in a sparse table's code.
const MOST_TABLE: usize = 2500;
/// The largest degree whose bits are permuted by straight-line code.
const MOST_PERMUTED: usize = 300;
/// Up to this degree it is worth a root finding to work modulo a sparse polynomial.
const MOST_FOR_ROOTS: usize = 128;

impl Workbench {
    /// Coordinate k of a product is the sum of a_(i+k) b_(j+k), over the entries of one table.
    pub(super) fn sparse_table(&mut self, field: &Field) -> Result<FunctionId, Declined> {
        let (m, Construction::Normal(normal)) = (field.degree(), field.level().construction())
        else {
            unreachable!("only a normal basis has a table")
        };
        if (normal.weight() + 7 * m) * m.div_ceil(32) > MOST_TABLE {
            return Err(Declined("its code would be too long".to_owned()));
        }
        Ok(self.program.define(mul_signature(m), |b, x| {
            b.phase(
                "t",
                "Each rotation of a masks the rotations of b that its row of the table has.",
            );
            let twice = [0, 1].map(|i| b.add_multiple(&x[i], &x[i], &Poly::monomial(m)));
            let rotated = |b: &mut Builder, i: usize, by: usize| {
                let mut words = b.shifted(
                    &twice[i],
                    -((if field.is_msb() { (m - by) % m } else { by }) as isize),
                );
                words.resize(x[i].len(), Builder::ZERO);
                words
            };
            let sum = (0..m).fold(Vec::new(), |sum, i| {
                let row =
                    (0..m).filter(|j| normal.table.images()[(j + m - i) % m].bit((m - i) % m));
                let row = row.fold(Vec::new(), |row, j| {
                    let term = rotated(b, 1, j);
                    b.add(&row, &term)
                });
                let terms = rotated(b, 0, i).into_iter().zip(row);
                let terms: Vec<Value> = terms.map(|(x, y)| b.binary(Binary::And, x, y)).collect();
                b.add(&sum, &terms)
            });
            b.slice(&sum, 0, m)
        }))
    }

    /// A Gaussian basis of type 1 has the powers z^1 to z^m of a root of unity. In one of type 2 an
    /// element is A(z) + A(1/z), so a product is A(z) B(z) + A(z) B(1/z), and the same of 1/z.
    pub(super) fn convolution(&mut self, field: &Field) -> Result<FunctionId, Declined> {
        let (m, gaussian) = (field.degree(), gaussian(field));
        if gaussian.kind > 2 || m > MOST_PERMUTED {
            return Err(Declined(format!(
                "on 32-bit words it is for types 1 and 2, up to degree {MOST_PERMUTED}"
            )));
        }
        let coordinate = |power: usize| match power % gaussian.prime() {
            0 => {
                if gaussian.kind == 1 {
                    field.one()
                } else {
                    Poly::ZERO
                }
            }
            j => field.reorder(&Poly::monomial(gaussian.coset(j))),
        };
        let unsort = |bits: usize, first: usize| {
            LinearMap::new((first..first + bits).map(coordinate).collect(), m)
        };
        let mut map =
            |name: &str, doc: &str, map: &LinearMap| self.program.map(name, doc, map, false);
        let sorted = unsort(m, 1).left_inverse();
        let sort = map("sort", "Returns A / z.", &sorted);
        let leave = map("unsort", "Returns the element for a z^2.", &unsort(2 * m - 1, 2));
        let crossed = (gaussian.kind == 2).then(|| {
            let leave = map(
                "unsort_crossed",
                "Returns the element for a z^(1-m).",
                &unsort(2 * m - 1, m + 2),
            );
            (map("sort_reversed", "Returns A(1/z) z^m.", &sorted.reversed(false, true)), leave)
        });
        let doc = "Returns the carry-less product of a and b.";
        let signature = Signature::new(format!("convolve{m}"), doc, &[m, m], 2 * m - 1);
        let convolve =
            self.program.define(signature, |b, x| product::multiply(b, &x[0], &x[1], true));
        Ok(self.program.define(mul_signature(m), |b, x| {
            let first = b.call(sort, &[&x[0]]);
            [(sort, leave)].into_iter().chain(crossed).fold(Vec::new(), |sum, (enter, leave)| {
                let second = b.call(enter, &[&x[1]]);
                let product = b.call(convolve, &[&first, &second]);
                let term = b.call(leave, &[&product]);
                b.add(&sum, &term)
            })
        }))
    }

    /// Karatsuba's formula for the last step.
    pub(super) fn karatsuba(&mut self, field: &Field) -> FunctionId {
        let below = field.below().expect("an extension has a field below");
        let (over, mul) = (Over::new(field, below.degree()), self.auto(&below).mul);
        let (n, is_small) = (over.n, self.is_small);
        self.program.define(mul_signature(field.degree()), |b, x| {
            b.phase(
                "t",
                format!("Karatsuba: products in GF(2^{n}), each of a sum of coefficients."),
            );
            let mut by_factor = vec![BTreeMap::<Poly, Vec<Value>>::new(); over.count];
            for [sum, factor] in step_terms(field, &below) {
                let [x, y] = [0, 1].map(|k| {
                    sum.exponents().into_iter().fold(Vec::new(), |sum, i| {
                        let coefficient = b.slice(&x[k], over.start(i), n);
                        b.add(&sum, &coefficient)
                    })
                });
                let product = b.call(mul, &[&x, &y]);
                for (all, factor) in by_factor.iter_mut().zip(over.coefficients(&factor)) {
                    let sum = all.entry(factor).or_default();
                    *sum = b.add(sum, &product);
                }
            }
            let terms = by_factor
                .into_iter()
                .enumerate()
                .flat_map(|(i, all)| all.into_iter().map(move |term| (i, term)));
            terms.filter(|(_, (factor, _))| !factor.is_zero()).fold(
                Vec::new(),
                |result, (i, (factor, mut sum))| {
                    if factor != below.one() {
                        let doc = format!("Returns a times {}.", factor.to_hex(n));
                        let times = b.program.map(
                            &format!("times{n}"),
                            &doc,
                            &below.times(&below.reorder(&factor)),
                            is_small,
                        );
                        sum = b.call(times, &[&sum]);
                    }
                    b.add_multiple(&result, &sum, &Poly::monomial(over.start(i)))
                },
            )
        })
    }

    /// The coefficients over a level, side by side in one word and in a polynomial basis. For e_j the
    /// basis over the level, a product is the sum of a_j (e_j b), by Horner's rule on the bits of a_j.
    pub(super) fn side_by_side(&mut self, field: &Field, n: usize) -> Result<FunctionId, Declined> {
        let (m, over) = (field.degree(), Over::new(field, n));
        if m > 32 {
            return Err(Declined("on 32-bit words it is for elements of one word".to_owned()));
        }
        let (modulus, maps) = polynomial_basis(over.level());
        let each = |map: &LinearMap| {
            LinearMap::new((0..m).map(|i| map.images()[i % n].shl(i / n * n)).collect(), m)
        };
        let [enter, leave] = maps.each_ref().map(each);
        let starts = (0..m).step_by(n).fold(0u32, |bits, start| bits | 1 << start);
        Ok(self.program.define(mul_signature(m), |b, x| {
            b.phase("t", format!("The coefficients over GF(2^{n}), in a polynomial basis."));
            let [x, y] = [0, 1].map(|i| b.map(&enter, &x[i]));
            b.phase("t", "b times each basis vector over that field.");
            let column = |place: usize| {
                let vector = over.level().level().one().shl(over.start(place));
                b.map(&leave.then(&field.times(&vector)).then(&enter), &y)
            };
            let columns: Vec<_> = (0..over.count).map(column).collect();
            b.phase("t", "From the top bit of each coefficient of a down: times x, and add.");
            let sum = (0..n).rev().fold(Builder::ZERO, |sum, bit| {
                let (low, top) = (b.mask(sum, !(starts << (n - 1))), b.shift(sum, 1 - n as isize));
                let top = b.mask(top, starts);
                let (moved, carried) = (
                    b.unary(Unary::Shl(1), low),
                    b.spread(top, modulus.slice(0, n).word(0) as u32),
                );
                columns.iter().enumerate().fold(b.xor(moved, carried), |sum, (j, column)| {
                    let term = b.if_bit(column, &x, j * n + bit)[0];
                    b.xor(sum, term)
                })
            });
            b.phase("t", "Back to their own basis.");
            b.map(&leave, &[sum])
        }))
    }

    pub(super) fn basis_change(&mut self, field: &Field) -> FunctionId {
        let m = field.degree();
        let (flat, maps) =
            if m <= MOST_FOR_ROOTS { working_basis(field) } else { flat_basis(field) };
        let (mul, basis) = (
            self.auto(&flat).mul,
            format!("the polynomial basis modulo {}", Ring::of(&flat).modulus.to_hex(0)),
        );
        let lower = |name: &str, doc: &str, map: &LinearMap| {
            self.program.map(name, doc, map, self.is_small)
        };
        let [enter, leave] =
            crate::strategy::signatures::basis_maps("polynomial", &basis, &maps, lower);
        self.program.define(mul_signature(m), |b, x| {
            b.phase("t", "Change the basis, multiply there, and change back.");
            let [x, y] = [0, 1].map(|i| b.call(enter, &[&x[i]]));
            let product = b.call(mul, &[&x, &y]);
            b.call(leave, &[&product])
        })
    }
}
