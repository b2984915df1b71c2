//! Normal bases by their own table (Massey-Omura), on whole words.
//!
//! a * b is the sum over the ones (i, j) of the table of rot(a, j) & rot(b, j - i). Each rotation
//! is a window into the operand written twice over.

use gfsmith_math::field::Field;

use super::rotations;
use crate::program::lanes::{Body, Builder, Loop, Wide, Windows, lanes_for};
use crate::program::{Signature, Value};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::square::{self, window_of};
use crate::strategy::signatures::mul_signature;

/// A table with more ones than this is not worth calling sparse.
const MOST_WEIGHT: usize = 1 << 15;
/// A product of more operations than this is a loop over the table.
const MOST_UNROLLED: usize = 2000;

pub fn build(catalog: &mut Catalog, field: &Field) -> Result<Arithmetic, Declined> {
    let (n, lanes) = (field.degree(), lanes_for(field.degree()));
    let table = field.level().times(field.level().generator());
    let weight = table.weight();
    if weight > MOST_WEIGHT {
        return Err(Declined(format!("the table has {weight} ones, which is not sparse")));
    }
    let mut groups = vec![Vec::new(); n];
    for (i, row) in table.images().iter().enumerate() {
        for j in row.exponents() {
            groups[window_of(field, j)].push(window_of(field, n + j - i) as u16);
        }
    }
    groups.iter_mut().for_each(|group| group.sort_unstable());

    let mul = catalog.program.define(mul_signature(n), |b, operands| {
        b.phase("d", "Each operand twice over, so that a rotation is a shift.");
        let [x, y] = [0, 1].map(|i| doubled(b, &operands[i], n));
        b.phase("z", "The sum over the ones (i, j) of the table of rot(a, j) & rot(b, j - i).");
        let sum = if lanes * (weight + 7 * n) <= MOST_UNROLLED {
            unrolled(b, &groups, &x, &y)
        } else {
            let doc = "Returns the sum over j of (a >> j) & (the sum of b >> k for k in group j).";
            let signature = Signature::new("table_product", doc, &[256 * lanes; 2], 128 * lanes);
            let function = b.program.add(signature, Body::Loop(Loop::Windows(Windows { groups })));
            b.call(function, &[&x, &y])
        };
        Wide::from_lanes(&sum).low(b, n)
    });
    let others =
        if n <= rotations::MOST_DEGREE { rotations::products(catalog, field) } else { Vec::new() };
    let square = square::by_rotation(&mut catalog.program, field);
    let all = [mul]
        .into_iter()
        .chain(others)
        .map(|mul| Arithmetic::new(Strategy::SparseTable, mul, square));
    let fastest =
        all.min_by_key(|arithmetic| catalog.time(arithmetic)).expect("there is a product");
    catalog.check_size(&[fastest.mul]).map(|()| fastest)
}

fn doubled(b: &mut Builder, a: &[Value], n: usize) -> Vec<Value> {
    let once = Wide::from_lanes(a);
    let mut twice = once.shifted(b, n as isize);
    twice.add_shifted(b, &once, 0);
    twice.unmasked(b, 256 * a.len())
}

/// Grouped by j, the sum takes n ANDs. Bits from n up are left for the caller to mask.
fn unrolled(b: &mut Builder, groups: &[Vec<u16>], x: &[Value], y: &[Value]) -> Vec<Value> {
    let (n, lanes) = (groups.len(), x.len() / 2);
    let window = |b: &mut Builder, doubled: &[Value], start: usize| -> Vec<Value> {
        let word = |i: usize| Wide::from_lanes(doubled).shifted(b, -64 * i as isize).unmasked(b, n);
        let ([here, next], bits) = ([start / 64, start / 64 + 1].map(word), (start % 64) as isize);
        let lane = |(&here, &next): (&Value, &Value)| {
            let low = b.shift(here, -bits);
            let high = if start % 64 + n <= 64 { Builder::ZERO } else { b.shift(next, 64 - bits) };
            b.xor(low, high)
        };
        here.iter().zip(&next).map(lane).collect()
    };
    let mut sum = vec![Builder::ZERO; lanes];
    for (j, group) in groups.iter().enumerate() {
        let right = group.iter().fold(Vec::new(), |right, &start| {
            let term = window(b, y, start.into());
            b.add(&right, &term)
        });
        let left = window(b, x, j);
        let term: Vec<Value> = left.iter().zip(&right).map(|(&l, &r)| b.and(l, r)).collect();
        sum = b.add(&sum, &term);
    }
    sum
}
