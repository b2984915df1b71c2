//! Slices in any basis: change 16 elements to a polynomial basis at once, by byte shuffles.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::Field;

use super::layout::{Layout, dot_signature, mul_signature};
use crate::program::lanes::{Body, Builder, Loop, Planes, Program, Word, lanes_for};
use crate::program::{FunctionId, Halves, Signature, Value, stored_bits};
use crate::strategy::lanes::basis_change::{self, step_factors};
use crate::strategy::lanes::catalog::{Catalog, Change, reduce_then};
use crate::strategy::lanes::values::constant;
use crate::strategy::signatures::halves_signatures;

/// Above this degree, the tables of byte shuffles would take hundreds of kilobytes.
pub const MOST_FOR_PLANES: usize = 600;

const GROUP: usize = Planes::GROUP;

/// The function that maps a group. Its elements and their images have one size, or fit a lane.
pub fn map_group(program: &mut Program, name: &str, doc: &str, map: &LinearMap) -> FunctionId {
    let [from, to] = [map.inputs(), map.outputs()].map(stored_bits);
    let signature = Signature::new(name, doc, &[GROUP * from], GROUP * to);
    if to <= 128 && (from < to || program.has_gfni || to <= 16) {
        return program.define(signature, |b, x| b.map_group(map, &x[0]));
    }
    program.add(signature, Body::Loop(Loop::Planes(Planes::new(&map.padded(map.outputs())))))
}

/// The functions from a group of elements of `m` bits to its planes, and back.
pub fn transpositions(program: &mut Program, m: usize) -> [FunctionId; 2] {
    let bits = GROUP * stored_bits(m);
    let signature = |name, doc| Signature::new(name, doc, &[bits], bits);
    let to = signature("to_planes", "Returns each byte of 16 elements in a lane of its own.");
    let from = signature("from_planes", "Returns the 16 elements that have these bytes.");
    [
        program.define(to, |b, x| b.planes_of(&x[0])),
        program.define(from, |b, x| b.elements_of(&x[0])),
    ]
}

/// What gives the layout in a polynomial basis.
pub type Inner = fn(&mut Catalog, &Change) -> Layout;

/// A group's way to a polynomial basis and back, and the kernels there.
struct Route {
    maps: [FunctionId; 2],
    inner: Layout,
    dot: Halves,
    /// The lanes of an inner group.
    lanes: usize,
}

impl Route {
    fn new(catalog: &mut Catalog, change: &Change, inner: Inner) -> Self {
        let (m, inner) = (change.field.degree(), inner(catalog, change));
        let maps = [("to", 0), ("from", 1)].map(|(way, i)| {
            let doc = format!("Returns {GROUP} elements, each mapped {way} a polynomial basis.");
            map_group(
                &mut catalog.program,
                &format!("{way}_polynomial{m}x{GROUP}"),
                &doc,
                &change.maps[i],
            )
        });
        Self {
            maps,
            inner,
            dot: inner.dot.expect("products can be summed"),
            lanes: lanes_for(inner.count * stored_bits(m)),
        }
    }

    fn products(&self, b: &mut Builder, [x, y]: &[Vec<Value>; 2]) -> Vec<Value> {
        let product = |(x, y): (&[Value], &[Value])| {
            let [x, y] = [x, y].map(|group| self.inner.enter(b, group));
            let product = b.call(self.inner.mul, &[&x, &y]);
            self.inner.leave(b, &product)
        };
        x.chunks(self.lanes).zip(y.chunks(self.lanes)).flat_map(product).collect()
    }

    /// Their sum, unreduced.
    fn dot(&self, b: &mut Builder, [x, y]: &[Vec<Value>; 2]) -> Vec<Value> {
        x.chunks(self.lanes).zip(y.chunks(self.lanes)).fold(Vec::new(), |sum, (x, y)| {
            let [x, y] = [x, y].map(|group| self.inner.enter(b, group));
            let term = b.call(self.dot.wide, &[&x, &y]);
            b.add(&sum, &term)
        })
    }
}

pub fn whole(catalog: &mut Catalog, field: &Field, inner: Inner) -> Layout {
    let (m, change) = (field.degree(), basis_change::change(catalog, field));
    let route = Route::new(catalog, &change, inner);
    let both = |x: &[Vec<Value>]| [x[0].clone(), x[1].clone()];
    let mul = catalog.program.define(mul_signature(m, GROUP), |b, x| route.products(b, &both(x)));
    let bits = catalog.program[route.dot.wide].signature.result;
    let wide = catalog.program.define(dot_signature(m, GROUP, bits), |b, x| route.dot(b, &both(x)));
    let reduce = reduce_then(catalog, route.dot.reduce, change.lowered[1]);
    Layout { maps: Some(route.maps), ..Layout::new(GROUP, mul, Some(Halves { wide, reduce })) }
}

/// Where the last step is y^2 = s y + c over a word or a lane, only the field below changes its
/// basis, which takes half the shuffles. By Karatsuba, the product is then
/// p + c r + (k + p + (s + 1) r) y.
pub fn below(catalog: &mut Catalog, field: &Field, inner: Inner) -> Option<Layout> {
    let below = field.below().filter(|below| matches!(below.degree(), 64 | 128))?;
    let (n, factors) = (below.degree(), step_factors(catalog, field, &below)?);
    let (change, pairs) =
        (basis_change::change(catalog, &below), Pairs { words: n / 64, is_msb: field.is_msb() });
    let route = Route::new(catalog, &change, inner);
    let signature =
        |name: &str, doc: &str| Signature::new(name, doc, &[2 * n * GROUP], 2 * n * GROUP);
    let doc = "Returns the coefficients of 1 and then those of y, in a polynomial basis.";
    let enter = catalog.program.define(signature("to_coefficients", doc), |b, x| {
        pairs.split(b, &x[0]).map(|v| b.call(route.maps[0], &[&v])).concat()
    });
    let doc = "Returns the elements that have these coefficients.";
    let leave = catalog.program.define(signature("from_coefficients", doc), |b, x| {
        let (l, h) = x[0].split_at(x[0].len() / 2);
        let coefficients = [l, h].map(|v| b.call(route.maps[1], &[v]));
        pairs.join(b, &coefficients, GROUP)
    });
    // The factors of p, r and k.
    let entered = |b: &mut Builder, operands: &[Vec<Value>]| {
        let [x, y] = [0, 1].map(|i| {
            let (l, h) = operands[i].split_at(operands[i].len() / 2);
            [l.to_vec(), h.to_vec(), b.add(l, h)]
        });
        [0, 1, 2].map(|i| [x[i].clone(), y[i].clone()])
    };
    let mul = catalog.program.define(mul_signature(2 * n, GROUP), |b, operands| {
        let products = entered(b, operands).map(|factors| route.products(b, &factors));
        let coefficients = combine(b, products, &factors, |b, r, factor| {
            let repeated = Poly::concat(&vec![factor.clone(); GROUP], n);
            let factor = constant(b, &repeated, GROUP * n);
            route.products(b, &[r.to_vec(), factor])
        });
        coefficients.concat()
    });
    let lanes = lanes_for(catalog.program[route.dot.wide].signature.result);
    let wide = catalog.program.define(dot_signature(2 * n, GROUP, 384 * lanes), |b, operands| {
        entered(b, operands).map(|factors| route.dot(b, &factors)).concat()
    });
    let [_, signature] = halves_signatures(2 * n, 384 * lanes);
    let reduce = catalog.program.define(signature, |b, x| {
        let sums = [0, 1, 2].map(|i| b.call(route.dot.reduce, &[&x[0][i * lanes..][..lanes]]));
        let coefficients = combine(b, sums, &factors, |b, r, factor| {
            let factor = constant(b, factor, n);
            b.call(change.arithmetic.mul, &[r, &factor])
        });
        let coefficients = coefficients.map(|v| b.call(change.lowered[1], &[&v]));
        pairs.join(b, &coefficients, 1)
    });
    Some(Layout {
        maps: Some([enter, leave]),
        ..Layout::new(GROUP, mul, Some(Halves { wide, reduce }))
    })
}

/// The coefficients of a product, from Karatsuba's three and the step's factors.
fn combine(
    b: &mut Builder,
    [p, r, k]: [Vec<Value>; 3],
    factors: &[Poly; 2],
    times: impl Fn(&mut Builder, &[Value], &Poly) -> Vec<Value>,
) -> [Vec<Value>; 2] {
    let middle = b.add(&k, &p);
    [(p, &factors[0]), (middle, &factors[1])].map(|(sum, factor)| match factor {
        _ if factor.is_zero() => sum,
        _ if factor.is_one() => b.add(&sum, &r),
        _ => {
            let scaled = times(b, &r, factor);
            b.add(&sum, &scaled)
        }
    })
}

/// Elements of two coefficients, each of whole words.
struct Pairs {
    words: usize,
    is_msb: bool,
}

impl Pairs {
    /// The coefficients of 1, and those of y.
    fn split(&self, b: &mut Builder, elements: &[Value]) -> [Vec<Value>; 2] {
        let words = Word::all(elements, 2 * elements.len());
        [self.is_msb, !self.is_msb].map(|is_second| {
            let coefficients = words.chunks(self.words).skip(is_second.into()).step_by(2);
            b.pack_all(&coefficients.flatten().copied().collect::<Vec<_>>())
        })
    }

    /// The `count` elements that have these coefficients.
    fn join(&self, b: &mut Builder, coefficients: &[Vec<Value>; 2], count: usize) -> Vec<Value> {
        let [first, second] = [self.is_msb, !self.is_msb]
            .map(|is_high| Word::all(&coefficients[usize::from(is_high)], count * self.words));
        let pairs = first.chunks(self.words).zip(second.chunks(self.words));
        b.pack_all(&pairs.flat_map(|(first, second)| [first, second].concat()).collect::<Vec<_>>())
    }
}
