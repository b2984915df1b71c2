//! Products of whole slices. A kernel takes a *group*: a few elements, as they lie in memory.
//!
//! A group's kernels take constant time whatever the spec allows, so that a wider register can run two
//! groups at once.

use crate::program::lanes::{Builder, Program, Word, low_bits};
use crate::program::{FunctionId, Halves, Signature, Value, stored_bits};
use crate::strategy::lanes::catalog::Catalog;

/// How a group of elements lies in lanes while it is worked on, and the arithmetic in that *working form*.
#[derive(Clone, Copy)]
pub struct Layout {
    pub count: usize,
    /// From memory to the working form and back, if those differ.
    pub maps: Option<[FunctionId; 2]>,
    /// For a working form that memory holds as it is, the functions from elements to that and back.
    pub kept: Option<[FunctionId; 2]>,
    /// The products, element by element.
    pub mul: FunctionId,
    /// From an element to the second operand of `scale`, or else of a `mul` that takes only scalars.
    pub prepare: Option<FunctionId>,
    /// The product by a prepared scalar, where `mul` is for two groups and this is quicker.
    pub scale: Option<FunctionId>,
    /// `mul` in two halves, where it has a reduction to put off.
    pub late: Option<Halves>,
    /// `wide` takes two groups, and `reduce` gives the sum of all their products, as it is stored.
    pub dot: Option<Halves>,
    /// The squares, where those are quicker than products.
    pub square: Option<FunctionId>,
    /// The inverses, element by element.
    pub inverse: Option<FunctionId>,
}

impl Layout {
    pub fn new(count: usize, mul: FunctionId, dot: Option<Halves>) -> Self {
        let (maps, kept, prepare, scale, late, square, inverse) = Default::default();
        Self { count, maps, kept, mul, prepare, scale, late, dot, square, inverse }
    }

    /// This layout, for slices that stay in its working form.
    pub fn resident(self) -> Self {
        Self { maps: None, kept: self.maps, ..self }
    }

    /// A group as memory holds it, from its elements.
    pub fn keep(&self, b: &mut Builder, a: &[Value]) -> Vec<Value> {
        self.kept.map_or(a.to_vec(), |[enter, _]| b.call(enter, &[a]))
    }

    /// The elements of a group, from what memory holds. No lanes at all stand for zero.
    pub fn elements(&self, b: &mut Builder, a: &[Value]) -> Vec<Value> {
        self.kept.filter(|_| !a.is_empty()).map_or(a.to_vec(), |[_, leave]| b.call(leave, &[a]))
    }

    /// A group of copies of an element of `m` bits, as memory holds it.
    pub fn copies(&self, b: &mut Builder, a: &[Value], m: usize) -> Vec<Value> {
        let group = broadcast(b, a, m, self.count);
        self.keep(b, &group)
    }

    /// A group in the working form, from one as it lies in memory. No lanes at all stand for zero.
    pub fn enter(&self, b: &mut Builder, a: &[Value]) -> Vec<Value> {
        self.maps.filter(|_| !a.is_empty()).map_or(a.to_vec(), |[enter, _]| b.call(enter, &[a]))
    }

    /// A group as it lies in memory, from one in the working form.
    pub fn leave(&self, b: &mut Builder, a: &[Value]) -> Vec<Value> {
        self.maps.filter(|_| !a.is_empty()).map_or(a.to_vec(), |[_, leave]| b.call(leave, &[a]))
    }

    /// The time of one element's product from memory to memory, in hundredths of a cycle. A factor
    /// that is prepared costs nothing, since that is done once for a slice.
    pub fn time(&self, program: &Program) -> u64 {
        let [enter, leave] = self.maps.map_or([0; 2], |maps| maps.map(|map| program.time(map)));
        let operands = if self.prepare.is_some() { 1 } else { 2 };
        10 * (operands * enter + program.time(self.mul) + leave) / self.count as u64
    }

    /// An element of `m` bits, as the second operand of `mul`.
    pub fn factor(&self, b: &mut Builder, a: &[Value], m: usize) -> Vec<Value> {
        let Some(prepare) = self.prepare else {
            let group = self.copies(b, a, m);
            return self.enter(b, &group);
        };
        b.call(prepare, &[a])
    }
}

/// `count` copies of an element of `m` bits, as they would lie in memory.
pub fn broadcast(b: &mut Builder, a: &[Value], m: usize, count: usize) -> Vec<Value> {
    match stored_bits(m) / 8 {
        size if size >= 16 || count == 1 => a.repeat(count),
        8 => vec![b.pack(Word::low(a[0]), Word::low(a[0])); count / 2],
        size => vec![b.move_bytes(a, |i| Some(i % size)); count * size / 16],
    }
}

pub fn mul_signature(m: usize, group: usize) -> Signature {
    let bits = group * stored_bits(m);
    let doc = format!("Returns the products of {group} pairs of elements of GF(2^{m}).");
    Signature::new(format!("mul{m}x{group}"), doc, &[bits, bits], bits)
}

pub fn dot_signature(m: usize, group: usize, result: usize) -> Signature {
    let bits = group * stored_bits(m);
    let doc = format!("Returns the unreduced sum of {group} products in GF(2^{m}).");
    Signature::new(format!("dot{m}x{group}"), doc, &[bits, bits], result)
}

/// The sum of 16 elements of up to a lane each.
pub fn sum_of_group(catalog: &mut Catalog, m: usize) -> FunctionId {
    let (slot, doc) = (stored_bits(m), "Returns the sum of the 16 elements of a.");
    catalog.program.define(Signature::new(format!("sum{m}x16"), doc, &[16 * slot], m), |b, x| {
        let lane = b.sum(&x[0]);
        let sum = b.fold_bytes(lane, 16, slot / 8);
        vec![b.mask(sum, low_bits(m))]
    })
}
