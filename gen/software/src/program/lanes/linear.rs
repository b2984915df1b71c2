//! Lowering a linear map: by shifts and masks, by bytes, or for a large dense one by a table loop.

use std::collections::BTreeMap;

use gfsmith_math::algebra::LinearMap;

use super::{Body, Builder, Function, Loop, Matrix, Program, lanes_for};
use crate::program::{Cost, FunctionId, Signature, Value};

/// A map with more diagonals than this is applied by a loop.
const MOST_DIAGONALS: usize = 256;

/// Up to these lengths, a dense map has code for each tile; and with GFNI for each pair of bytes.
const MOST_FOR_TILES: usize = 256;
const MOST_FOR_PLANES: usize = 128;

/// The bits that move from one lane to another by the same distance within their words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Diagonal {
    target: usize,
    distance: isize,
    source: usize,
    /// Whether the bits go to the other half of the lane.
    crosses: bool,
}

/// Defines the function that applies `map`.
pub fn apply_map(program: &mut Program, name: &str, doc: &str, map: &LinearMap) -> FunctionId {
    let signature = Signature::new(name, doc, &[map.inputs()], map.outputs());
    let (lanes, target, mut ways) = (lanes_for(map.outputs()), program.target, Vec::new());
    let by_loop = Cost::of_matrix(map.inputs().div_ceil(64), lanes, target).latency_on(target);
    // Code on bytes needs a back end, and the check for that.
    let (longest, is_short) = (map.inputs().max(map.outputs()), map.inputs() <= 16);
    let mut most_diagonals = MOST_DIAGONALS;
    if longest <= MOST_FOR_TILES && !is_sparse(map) {
        ways.push(program.define(signature.clone(), |b, x| b.map_densely(name, map, &x[0])));
        if is_short || program.has_gfni && longest <= MOST_FOR_PLANES {
            ways.push(program.define(signature.clone(), |b, x| {
                b.map_each(&format!("{name}_planes"), map, &x[0], &[[0, 0]])
            }));
        }
        most_diagonals =
            (program.time(ways[0]) + target.issue.call) as usize / target.issue.logic as usize / 2;
    }
    let code = diagonals(map, most_diagonals.min(MOST_DIAGONALS)).and_then(|diagonals| {
        let with_stride = |stride| {
            Builder::build(program, &signature.operands, |b, operands| {
                shift_and_mask(b, &operands[0], &diagonals, stride, lanes)
            })
        };
        [1, 4, 8].map(with_stride).into_iter().min_by_key(|code| code.nodes.len())
    });
    ways.extend(code.map(|code| program.add(signature.clone(), Body::Code(code))));
    let time = |&way: &FunctionId| {
        program.time(way) + u64::from(program[way].cost.needs_cpu()) * target.issue.call / 4
    };
    // Straight-line code is kept unless the loop is clearly faster.
    let best = ways.into_iter().min_by_key(time).filter(|best| 2 * time(best) < 3 * by_loop);
    best.unwrap_or_else(|| program.add(signature, Body::Loop(Loop::Matrix(Matrix::new(map)))))
}

/// For a map that is a loop: the same on two operands, which share each read of its table.
pub fn apply_twice(program: &mut Program, map: FunctionId) -> Option<FunctionId> {
    let Function { signature, body: Body::Loop(Loop::Matrix(matrix)), .. } = &program[map] else {
        return None;
    };
    let signature = Signature::new(
        format!("{}_twice", signature.name),
        format!("{} Then the same for b.", signature.doc),
        &[signature.operands[0]; 2],
        128 * lanes_for(signature.result) + signature.result,
    );
    Some(program.add(signature, Body::Loop(Loop::Matrix(Matrix { vectors: 2, ..matrix.clone() }))))
}

/// Whether a map has so few diagonals that nothing could beat them.
fn is_sparse(map: &LinearMap) -> bool {
    diagonals(map, 3 + map.inputs() / 16).is_some()
}

/// For each diagonal, the bits of the target lane that it reaches; `None` if there are too many.
fn diagonals(map: &LinearMap, most: usize) -> Option<BTreeMap<Diagonal, u128>> {
    let mut diagonals = BTreeMap::new();
    for (from, image) in map.images().iter().enumerate() {
        for to in image.exponents() {
            let diagonal = Diagonal {
                target: to / 128,
                distance: (to % 64) as isize - (from % 64) as isize,
                source: from / 128,
                crosses: (from ^ to) & 64 != 0,
            };
            *diagonals.entry(diagonal).or_default() |= 1 << (to % 128);
        }
        if diagonals.len() > most {
            return None;
        }
    }
    Some(diagonals)
}

/// Splits each shift into a part below `stride`, which diagonals of one source share, and a
/// multiple of it, which those of one target share. Both go the same way, so no bit falls off.
fn shift_and_mask(
    b: &mut Builder,
    operand: &[Value],
    diagonals: &BTreeMap<Diagonal, u128>,
    stride: isize,
    lanes: usize,
) -> Vec<Value> {
    b.phase("d", "Each diagonal of the matrix is a shift and a mask.");
    let mut sums: BTreeMap<(usize, isize), Value> = BTreeMap::new();
    for (diagonal, &mask) in diagonals {
        let (small, large) = (diagonal.distance % stride, diagonal.distance / stride * stride);
        let lane = operand[diagonal.source];
        let lane = if diagonal.crosses { b.swap(lane) } else { lane };
        let (lane, mask) = (b.shift(lane, small), b.constant(mask));
        let mask = b.shift(mask, -large);
        let term = b.and(lane, mask);
        let sum = sums.entry((diagonal.target, large)).or_insert(Builder::ZERO);
        *sum = b.xor(*sum, term);
    }
    let mut result = vec![Builder::ZERO; lanes];
    for ((target, large), sum) in sums {
        let sum = b.shift(sum, large);
        result[target] = b.xor(result[target], sum);
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::lanes::Concrete;
    use crate::target::Target;
    use gfsmith_math::algebra::dense::Prime;
    use gfsmith_math::algebra::{Poly, Random};

    #[test]
    fn every_lowering_applies_the_map() {
        let mut random = Random::new(3);
        for (inputs, outputs) in [(1, 1), (8, 8), (64, 30), (65, 128), (128, 128), (200, 300)] {
            let dense =
                LinearMap::new((0..inputs).map(|_| random.poly(outputs)).collect(), outputs);
            let sparse = LinearMap::from_fn(inputs, |v| v.rotated(5, inputs));
            for map in [dense, sparse] {
                let mut program = Program::new(Prime(2), &Target::ANY);
                let function = apply_map(&mut program, "map", "", &map);
                for vector in [random.poly(inputs), Poly::all_ones(inputs)] {
                    assert_eq!(Concrete::run(&program, function, &[&vector]), map.apply(&vector));
                }
            }
        }
    }
}
