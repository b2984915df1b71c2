//! Passes over slices of a field and of a subfield together.

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::Field;
use gfsmith_math::formula::Sweep;

use super::layout::broadcast;
use super::pass;
use super::planes::{self, MOST_FOR_PLANES};
use crate::program::lanes::{Binary, Builder, low_bits, repeated};
use crate::program::{FunctionId, Pass, Signature, Value, stored_bits};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::tower::gfni;
use crate::strategy::lanes::values::constant;

const GROUP: usize = 16;

/// The pass that applies a map, as `single` does to one element.
pub fn map(
    catalog: &mut Catalog,
    sweep: &Sweep,
    map: &LinearMap,
    single: FunctionId,
) -> Option<Pass> {
    let (program, [from, to]) =
        (&mut catalog.program, [map.inputs(), map.outputs()].map(stored_bits));
    (to <= 128 || from == to && to <= MOST_FOR_PLANES).then(|| {
        let doc = format!("Returns {}, for groups of {GROUP}.", sweep.operation.result);
        let step = planes::map_group(program, &format!("step_{}", sweep.name), &doc, map);
        pass::join(program, sweep, GROUP, (None, step, None), single)
    })
}

/// Products of elements that fit a lane, by those of a subfield that fit a byte.
///
/// A product is a sum of *parts*. Each bit of the byte masks the element for one part, which stands
/// for its product with that bit's image. With GFNI, and an element whose bytes are its
/// coefficients, there is one part: the product of the bytes in the AES field.
pub struct ByBytes<'a> {
    map: &'a LinearMap,
    mul: FunctionId,
    in_aes: Option<[LinearMap; 2]>,
    /// The target's degree, and the bytes of its elements.
    m: usize,
    size: usize,
}

impl<'a> ByBytes<'a> {
    pub fn new(
        catalog: &mut Catalog,
        [from, to]: [&Field; 2],
        map: &'a LinearMap,
        is_lower_level: bool,
    ) -> Option<Self> {
        let (n, m) = (from.degree(), to.degree());
        let has_bytes = is_lower_level && n == 8 && from.is_msb() == to.is_msb();
        let in_aes = (has_bytes && catalog.program.has_gfni).then(|| gfni::in_aes(from)).flatten();
        (n <= 8 && m <= 128).then(|| Self {
            map,
            mul: catalog.auto(to).mul,
            in_aes,
            m,
            size: stored_bits(m) / 8,
        })
    }

    fn parts(&self) -> usize {
        if self.in_aes.is_some() { 1 } else { self.map.inputs() }
    }

    /// Into the AES field for 0 and out of it for 1, if the product is taken there.
    fn moved(&self, b: &mut Builder, way: usize, a: Value) -> Value {
        self.in_aes.as_ref().map_or(a, |maps| b.map_bytes(&maps[way], a))
    }

    /// An element's product with what a part stands for.
    fn weighted(&self, b: &mut Builder, part: usize, a: Value) -> Value {
        if self.in_aes.is_some() {
            return a;
        }
        let image = constant(b, &self.map.images()[part], self.m);
        b.call(self.mul, &[&[a], &image])[0]
    }

    /// One part of the products of lane `lane` of a group, which is `a`, by the group `bytes`.
    fn part(&self, b: &mut Builder, part: usize, (lane, a): (usize, Value), bytes: Value) -> Value {
        let factors = match self.in_aes {
            Some(_) => self.moved(b, 0, bytes),
            None => b.by_constant(Binary::Test, bytes, repeated(1 << part, 8)),
        };
        let spread = b.move_bytes(&[factors], |i| Some((16 * lane + i) / self.size));
        if self.in_aes.is_some() { b.binary(Binary::MulBytes, a, spread) } else { b.and(a, spread) }
    }

    fn step(&self, sweep: &Sweep, operands: &[usize], lanes: usize) -> Signature {
        let doc = format!("Returns {}, for groups of {GROUP}.", sweep.operation.result);
        Signature::new(format!("step_{}", sweep.name), doc, operands, 128 * lanes)
    }

    pub fn dot(&self, catalog: &mut Catalog, sweep: &Sweep, single: FunctionId) -> Pass {
        let (program, parts) = (&mut catalog.program, self.parts());
        let step = program.define(self.step(sweep, &[128 * self.size, 128], parts), |b, x| {
            let mut sums = vec![Builder::ZERO; parts];
            for (lane, &a) in x[0].iter().enumerate() {
                let a = self.moved(b, 0, a);
                for (part, sum) in sums.iter_mut().enumerate() {
                    let term = self.part(b, part, (lane, a), x[1][0]);
                    *sum = b.xor(*sum, term);
                }
            }
            sums
        });
        let doc = "Returns the sum that these parts stand for.";
        let finish =
            program.define(Signature::new("finish_dot", doc, &[128 * parts], 128), |b, x| {
                let term = |(part, &lane): (usize, &Value)| {
                    let sum = b.fold_bytes(lane, 16, self.size);
                    let sum = self.moved(b, 1, sum);
                    let sum = b.mask(sum, low_bits(self.m));
                    self.weighted(b, part, sum)
                };
                let terms: Vec<Value> = x[0].iter().enumerate().map(term).collect();
                vec![b.sum(&terms)]
            });
        pass::join(program, sweep, GROUP, (None, step, Some(finish)), single)
    }

    pub fn mul_add(&self, catalog: &mut Catalog, sweep: &Sweep, single: FunctionId) -> Pass {
        let (program, parts) = (&mut catalog.program, self.parts());
        let doc = "Returns the scalar as each part of a product takes it.";
        let signature = Signature::new("prepare_mul_add", doc, &[self.m], 128 * parts);
        let prepare = program.define(signature, |b, x| {
            let factor = |part: usize| {
                let weighted = self.weighted(b, part, x[0][0]);
                let lane = broadcast(b, &[weighted], self.m, 16 / self.size)[0];
                self.moved(b, 0, lane)
            };
            (0..parts).map(factor).collect()
        });
        let signature = self.step(sweep, &[128 * self.size, 128, 128 * parts], self.size);
        let step = program.define(signature, |b, x| {
            let sum = |(lane, &acc): (usize, &Value)| {
                let terms: Vec<Value> = (0..parts)
                    .map(|part| self.part(b, part, (lane, x[2][part]), x[1][0]))
                    .collect();
                let product = b.sum(&terms);
                let product = self.moved(b, 1, product);
                b.xor(acc, product)
            };
            x[0].iter().enumerate().map(sum).collect()
        });
        pass::join(program, sweep, GROUP, (Some(prepare), step, None), single)
    }
}
