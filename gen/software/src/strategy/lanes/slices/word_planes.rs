//! Slices in a polynomial basis of several words, where a lane has the same word of two elements. No
//! bit then has to cross the middle of a lane, so shifts can reduce, and the multiplier only multiplies.

use std::ops::RangeInclusive;

use super::layout::Layout;
use crate::program::lanes::{Body, Builder, Pair, Program, can_pair, lanes_for, run_paired};
use crate::program::{FunctionId, Halves, Signature, Value};

/// The planes of a longer element would not stay in registers.
pub const DEGREES: RangeInclusive<usize> = 65..=256;

fn pairs(planes: &[Value]) -> Vec<Pair> {
    planes.as_chunks().0.iter().map(|&words| Pair::of_words(words)).collect()
}

fn planes(pairs: Vec<Pair>) -> Vec<Value> {
    pairs.into_iter().flat_map(|pair| pair.words).collect()
}

/// The signature of a function of single elements, for the planes of two.
fn doubled(program: &Program, function: FunctionId, stem: &str) -> Signature {
    let Signature { name, doc, operands, result } = &program[function].signature;
    let operands = Vec::from_iter(operands.iter().map(|&bits| 256 * lanes_for(bits)));
    let doc = format!("{doc} Each lane has one word of two elements.");
    Signature::new(format!("{name}_{stem}"), doc, &operands, 256 * lanes_for(*result))
}

fn on_planes(program: &mut Program, function: FunctionId) -> FunctionId {
    program.define(doubled(program, function, "planes"), |b, x| {
        planes(run_paired(b, function, &Vec::from_iter(x.iter().map(|x| pairs(x)))))
    })
}

/// The halves of a sum of products on planes, from those of single elements. A lane of the unreduced sum stays
/// two planes until the end, unless it is at hand without a shuffle.
fn summed(program: &mut Program, Halves { wide, reduce }: Halves) -> Halves {
    let (signature, mut widths) = (doubled(program, wide, "sum"), Vec::new());
    let code = Builder::build(program, &signature.operands, |b, x| {
        let products = run_paired(b, wide, &[pairs(&x[0]), pairs(&x[1])]);
        let term =
            |product: Pair| product.plain_sum(b).map_or(product.words.to_vec(), |sum| vec![sum]);
        let terms = Vec::from_iter(products.into_iter().map(term));
        widths.extend(terms.iter().map(Vec::len));
        terms.concat()
    });
    let bits = 128 * code.result.len();
    let wide = program.add(Signature { result: bits, ..signature }, Body::Code(code));
    let signature = Signature { operands: vec![bits], ..program[reduce].signature.clone() };
    let reduce = program.define(signature, |b, x| {
        let mut rest = &x[0][..];
        let lane = |&width: &usize| {
            let own = rest.split_off(..width).unwrap_or_default();
            let lanes = pairs(own).first().map_or(own.to_vec(), |pair| pair.lanes(b).to_vec());
            b.sum(&lanes)
        };
        let lanes = Vec::from_iter(widths.iter().map(lane));
        b.call(reduce, &[&lanes])
    });
    Halves { wide, reduce }
}

/// The time of one element's product in a pass, in hundredths of a cycle.
pub fn time(program: &Program, layout: &Layout) -> u64 {
    let (mut cost, operands) =
        (program[layout.mul].cost, if layout.prepare.is_some() { 1 } else { 2 });
    for (map, times) in layout.maps.into_iter().flatten().zip([operands, 1]) {
        cost.add(&program[map].cost, times);
    }
    let time = 10 * cost.time_in_pass(program.target) / layout.count as u64;
    let spills = layout.count > 1 && program[layout.mul].signature.result > 256;
    time + if spills { time / 16 } else { 0 }
}

/// The quickest layout of two elements of `m` bits, from some layouts of single elements.
pub fn quickest(program: &mut Program, m: usize, singles: &[Layout]) -> Option<Layout> {
    let timed = |single: &Layout| {
        let mul = can_pair(program, single.mul).then(|| on_planes(program, single.mul))?;
        program
            .is_compilable(mul)
            .then(|| (program[mul].cost.time_in_pass(program.target), *single))
    };
    let (_, single) = singles.iter().filter_map(timed).min_by_key(|timed| timed.0)?;
    let halves = single.late?;
    let (lanes, mul) = (lanes_for(m), on_planes(program, single.mul));
    let signature = |name, doc| Signature::new(name, doc, &[256 * lanes], 256 * lanes);
    let to = signature("to_word_planes", "Returns each word of two elements in a lane of its own.");
    let enter = program.define(to, |b, x| {
        planes((0..lanes).map(|i| Pair::of_lanes(b, [x[0][i], x[0][lanes + i]])).collect())
    });
    let from = signature("from_word_planes", "Returns the two elements that have these words.");
    let leave = program.define(from, |b, x| {
        let both = Vec::from_iter(pairs(&x[0]).into_iter().map(|pair| pair.lanes(b)));
        [0, 1].into_iter().flat_map(|i| both.iter().map(move |lanes| lanes[i])).collect()
    });
    let prepare = single.prepare.map(|prepare| {
        let signature = Signature { operands: vec![m], ..doubled(program, prepare, "twice") };
        program.define(signature, |b, x| {
            let prepared = b.call(prepare, &[&x[0]]);
            planes(prepared.into_iter().map(|lane| Pair::of_lanes(b, [lane; 2])).collect())
        })
    });
    let late =
        Halves { wide: on_planes(program, halves.wide), reduce: on_planes(program, halves.reduce) };
    let dot = single.dot.map(|halves| summed(program, halves));
    Some(Layout {
        square: single.square.map(|square| on_planes(program, square)),
        maps: Some([enter, leave]),
        prepare,
        late: Some(late),
        ..Layout::new(2, mul, dot)
    })
}
