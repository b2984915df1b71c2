//! The functions of a map between two fields. All of them take and give operands of the target's
//! length, in which an element of the source fills the low bits.

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::Field;
use gfsmith_math::formula::Sweep;

use super::catalog::{Catalog, quicker_versions};
use super::planner;
use super::slices::{mixed, pass};
use super::tower::gfni;
use super::values::{add_if, constant};
use crate::program::lanes::{
    Binary, Builder, Half, Program, Wide, Word, apply_map, lanes_for, repeated,
};
use crate::program::{FunctionId, Pass, Signature, Value, Versions};
use crate::strategy::kind::Arithmetic;
use crate::target::Target;

/// Up to this degree, a subfield can scale by one linear map for each of its bits.
const MOST_FOR_MASKS: usize = 8;
/// The most coefficients that are scaled one at a time.
const MOST_COEFFICIENTS: usize = 64;

fn padded_map(
    catalog: &mut Catalog,
    to: &Field,
    name: &str,
    doc: &str,
    map: &LinearMap,
) -> FunctionId {
    apply_map(&mut catalog.program, name, doc, &map.padded(to.degree()))
}

/// The map itself. From a small field, each bit masks its image, which needs no call and no back end.
fn embedding(catalog: &mut Catalog, to: &Field, map: &LinearMap) -> FunctionId {
    let (m, doc) = (to.degree(), "Returns the image of a.");
    let general = padded_map(catalog, to, "embed", doc, map);
    if map.inputs() > 2 * MOST_FOR_MASKS
        || !catalog.program[general].cost.needs_cpu() && catalog.program[general].is_inline()
    {
        return general;
    }
    let by_masks = catalog.program.define(Signature::new("embed", doc, &[m], m), |b, x| {
        b.phase("m", "Each bit of a masks its image.");
        let terms = map.images().iter().enumerate().map(|(i, image)| {
            let byte = b.shift(x[0][0], -((i / 8 * 8) as isize));
            let word =
                (0..3).fold(byte, |copies, _| b.binary(Binary::Zip(Half::Low), copies, copies));
            let copies = b.pack(Word::low(word), Word::low(word));
            let mask = b.by_constant(Binary::Test, copies, repeated(1 << (i % 8), 8));
            Vec::from_iter(constant(b, image, m).into_iter().map(|lane| b.and(lane, mask)))
        });
        let terms: Vec<Vec<Value>> = terms.collect();
        (0..lanes_for(m))
            .map(|lane| b.sum(&Vec::from_iter(terms.iter().map(|term| term[lane]))))
            .collect()
    });
    let program = &catalog.program;
    if program.time(by_masks) < program.time(general) + 2 * program.target.issue.call {
        by_masks
    } else {
        general
    }
}

/// The program of a map between two fields.
pub struct Converter {
    pub program: Program,
    /// The operations of [`of_conversion`](gfsmith_math::formula::of_conversion), in its order.
    pub functions: Vec<Versions<FunctionId>>,
    /// For each sweep, its passes.
    pub passes: Vec<Versions<Pass>>,
}

/// The program of a map and of its way back. `is_lower_level` is whether it is the natural map from a level
/// of the second field. `sweeps` are none, or [`of_subfield`](gfsmith_math::formula::of_subfield).
pub fn conversion(
    fields: [&Field; 2],
    maps: [&LinearMap; 2],
    is_lower_level: bool,
    sweeps: &[Sweep],
    target: &'static Target,
) -> Converter {
    let mut catalog = planner::catalog(true, target);
    let [(functions, passes), (twins, quicker)] = [false, target.cpus.has_gfni()].map(|has_gfni| {
        catalog.program.has_gfni = has_gfni;
        lower(&mut catalog, fields, maps, is_lower_level, sweeps)
    });
    let program = catalog.program;
    let passes = passes.into_iter().zip(quicker);
    let passes = passes.map(|(base, twin)| pass::quicker_versions(&program, base, twin)).collect();
    let functions = functions.into_iter().zip(twins);
    let functions =
        functions.map(|(base, twin)| quicker_versions(&program, base, Some(twin))).collect();
    Converter { program, functions, passes }
}

fn lower(
    catalog: &mut Catalog,
    [from, to]: [&Field; 2],
    [map, inverse]: [&LinearMap; 2],
    is_lower_level: bool,
    sweeps: &[Sweep],
) -> (Vec<FunctionId>, Vec<Option<Pass>>) {
    let forward = embedding(catalog, to, map);
    let doc = "Returns the element whose image is a, if there is one.";
    let back = padded_map(catalog, to, "restrict", doc, inverse);
    let mut functions = vec![forward, back];
    if from.degree() < to.degree() {
        let doc = format!("Returns the trace of a down to GF(2^{}).", from.degree());
        functions.push(padded_map(catalog, to, "sum_conjugates", &doc, &to.trace_map(from, map)));
        functions.push(norm(catalog, from, to, back));
        functions.push(scale(catalog, [from, to], is_lower_level.then_some(map), forward));
    }
    let passes = match sweeps {
        [embed, restrict] => {
            vec![
                mixed::map(catalog, embed, map, forward),
                mixed::map(catalog, restrict, inverse, back),
            ]
        }
        [embed, dot, mul_add] => {
            let bytes = mixed::ByBytes::new(catalog, [from, to], map, is_lower_level);
            vec![
                mixed::map(catalog, embed, map, forward),
                bytes.as_ref().map(|bytes| bytes.dot(catalog, dot, functions[4])),
                bytes.as_ref().map(|bytes| bytes.mul_add(catalog, mul_add, functions[4])),
            ]
        }
        _ => Vec::new(),
    };
    (functions, passes)
}

fn norm(catalog: &mut Catalog, from: &Field, to: &Field, back: FunctionId) -> FunctionId {
    let (n, m) = (from.degree(), to.degree());
    let Arithmetic { mul, .. } = catalog.auto(to);
    let conjugate =
        padded_map(catalog, to, "conjugate", &format!("Returns a^(2^{n})."), &to.frobenius_map(n));
    let signature = Signature::new("norm_round", format!("Returns a^(2^{n}) * b."), &[m, m], m);
    let round = catalog.program.define(signature, |b, x| {
        let conjugate = b.call(conjugate, &[&x[0]]);
        b.call(mul, &[&conjugate, &x[1]])
    });
    let doc = format!("Returns the norm of a down to GF(2^{n}).");
    catalog.program.define(Signature::new("multiply_conjugates", doc, &[m], m), |b, x| {
        let norm = b.repeat(round, &[&x[0], &x[0]], m / n - 1);
        b.call(back, &[&norm])
    })
}

/// The product of a and the image of b, in the cheapest of three ways.
fn scale(
    catalog: &mut Catalog,
    [from, to]: [&Field; 2],
    natural: Option<&LinearMap>,
    forward: FunctionId,
) -> FunctionId {
    let mul = catalog.auto(to).mul;
    let (n, m) = (from.degree(), to.degree());
    let signature = Signature::new("times_subfield", "Returns a times the image of b.", &[m, m], m);
    let mut best = catalog.program.define(signature.clone(), |b, x| {
        let image = b.call(forward, &[&x[1]]);
        b.call(mul, &[&x[0], &image])
    });
    if let Some(map) = natural.filter(|_| n <= MOST_FOR_MASKS) {
        let by_masks = catalog.program.define(signature.clone(), |b, x| {
            b.phase("m", "Each bit of b masks the product of a and one basis vector.");
            map.images().iter().enumerate().fold(
                vec![Builder::ZERO; lanes_for(m)],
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
        best = catalog.program.cheaper(best, by_masks);
    }
    let has_coefficients = natural.is_some() && from.is_msb() == to.is_msb();
    let has_bytes = has_coefficients && n == 8 && catalog.program.has_gfni;
    if let Some([enter, leave]) = has_bytes.then(|| gfni::in_aes(from)).flatten() {
        return catalog.program.define(signature, |b, x| {
            b.phase("c", "Each coefficient of a times b, as bytes of the AES field.");
            let spread = b.move_bytes(&x[1], |_| Some(0));
            let factor = b.map_bytes(&enter, spread);
            let lane = |&lane| {
                let bytes = b.map_bytes(&enter, lane);
                let product = b.binary(Binary::MulBytes, bytes, factor);
                b.map_bytes(&leave, product)
            };
            x[0].iter().map(lane).collect()
        });
    }
    if has_coefficients && m / n <= MOST_COEFFICIENTS {
        let Arithmetic { mul, .. } = catalog.auto(from);
        let by_coefficients = catalog.program.define(signature, |b, x| {
            b.phase("c", format!("One product in GF(2^{n}) for each coefficient of a."));
            let mut result = Wide::default();
            for start in (0..m).step_by(n) {
                let coefficient = Wide::from_lanes(&x[0]).slice(b, start, n);
                let product = b.call(mul, &[&coefficient, &x[1][..lanes_for(n)]]);
                result.add_shifted(b, &Wide::from_lanes(&product), start as isize);
            }
            result.exact(b, m)
        });
        best = catalog.program.cheaper(best, by_coefficients);
    }
    best
}
