//! A user's formula as one circuit. Sums and constant factors make no gates until a product or a
//! result needs their bits, so all that lies between two rounds of products is one linear layer.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Construction, Field, Map, Operator};
use gfsmith_math::formula::{Formula, Node};

use super::inverse::GOALS;
use super::product::{Plan, reduction};
use super::{Designer, Variant, planes, recipe, working_basis};
use crate::circuit::{Bit, Circuit, Form, Gates, Tuning, apply, forms};

/// The most entries in the matrix of all linear steps together, for them to be merged.
const MOST_MERGED: usize = 1 << 22;
/// The most gates in all products, for any but the smallest multiplier.
const MOST_GATES: usize = 1 << 21;

/// From this many inputs, a matrix of constants may be smaller by planes.
const LEAST_FOR_PLANES: usize = 8;

/// A formula on a field in either bit order, with what each linear node does.
pub struct Datapath<'a> {
    field: &'a Field,
    formula: &'a Formula,
    maps: Vec<Option<LinearMap>>,
}

/// The circuits for a product and an inverse in some basis, and the maps into that and back.
pub struct Units {
    pub maps: [LinearMap; 2],
    pub products: Vec<Variant>,
    pub inverses: Vec<Variant>,
}

/// One way to build the formula.
#[derive(Clone)]
struct Way {
    maps: [LinearMap; 2],
    /// A product, perhaps without its last layer; and that layer.
    product: Option<(Circuit, LinearMap)>,
    inverse: Option<Circuit>,
}

/// Sums of bits in the basis at hand, plus a constant in the field's own.
#[derive(Clone)]
struct Value(Vec<Form>, Poly);

impl<'a> Datapath<'a> {
    pub fn new(field: &'a Field, formula: &'a Formula) -> Self {
        let map = |node: &Node| match &node.operator {
            Operator::Mul if node.is_square() => Some(field.frobenius_map(1)),
            Operator::Sqrt => Some(field.frobenius_map(field.degree() - 1)),
            Operator::TraceTo(n) => {
                Some(LinearMap::from_fn(field.degree(), |a| field.trace_to(a, *n)))
            }
            Operator::Times(factor) => Some(field.times(&field.reorder(factor))),
            Operator::Map(map) => {
                if let Map::Bits(map) = &**map {
                    Some(map.clone())
                } else {
                    None
                }
            }
            _ => None,
        };
        Self { field, formula, maps: formula.nodes().iter().map(map).collect() }
    }

    /// What the circuits leave out of their results: the constants, in one row.
    pub fn constants(&self) -> Poly {
        Poly::concat(
            &self.affine_part(&vec![Poly::ZERO; self.formula.inputs.len()]),
            self.field.degree(),
        )
    }

    /// The results, where every product and inverse counts as zero.
    fn affine_part(&self, inputs: &[Poly]) -> Vec<Poly> {
        let mut maps = self.maps.iter();
        self.formula.run(inputs, |node, x| constant(node, maps.next().and_then(Option::as_ref), x))
    }

    /// If it is a large matrix of constants, the one by which each input goes into each result.
    fn columns(&self) -> Option<Vec<Vec<Poly>>> {
        let Self { field, formula, .. } = *self;
        let is_plain = |node: &Node| {
            matches!(node.operator, Operator::Add | Operator::Times(_) | Operator::Constant(_))
        };
        let (count, sums) = (formula.inputs.len(), formula.results().len() * field.degree());
        if count < LEAST_FOR_PLANES
            || sums > planes::MOST_SUMS
            || !formula.nodes().iter().all(is_plain)
        {
            return None;
        }
        let (zeros, one) =
            (vec![Poly::ZERO; count], field.mul(&Poly::one(), &field.inv(&Poly::one())?));
        let offsets = self.affine_part(&zeros);
        let column = |i: usize| {
            let inputs = [&zeros[..i], std::slice::from_ref(&one), &zeros[i + 1..]].concat();
            self.affine_part(&inputs)
                .iter()
                .zip(&offsets)
                .map(|(result, offset)| result + offset)
                .collect()
        };
        Some((0..count).map(column).collect())
    }

    /// Each circuit has a further operand of one bit, which stands for one.
    fn build(&self, way: &Way, merges: bool, tuning: Tuning) -> Circuit {
        let (m, [enter, leave]) = (self.field.degree(), &way.maps);
        let operands = [&self.formula.inputs[..], &[1]].concat();
        let effort = (tuning.effort * 64 / self.maps.len().max(64)).max(1);
        Gates::build(Tuning { effort, ..tuning }, &operands, |b, x| {
            let (one, x) = (x[x.len() - 1][0], &x[..x.len() - 1]);
            let input =
                |bits: &Vec<Bit>| Value(forms(&b.settle(apply(enter, &forms(bits)))), Poly::ZERO);
            let inputs: Vec<Value> = x.iter().map(input).collect();
            let mut steps = self.maps.iter().zip(self.formula.readers());
            let results = self.formula.run(&inputs, |node, x| {
                let (map, readers) = steps.next().expect("each node has an entry");
                let mut bits = |Value(sums, constant): &Value| {
                    let mut sums = sums.clone();
                    enter.apply(constant).exponents().into_iter().for_each(|i| sums[i].push(one));
                    settled(b, sums)
                };
                let sums = match (&node.operator, map, &way.product, &way.inverse) {
                    (_, Some(map), ..) if merges => apply(&leave.then(map).then(enter), &x[0].0),
                    (_, Some(map), ..) => {
                        apply(&leave.then(map).then(enter), &forms(&settled(b, x[0].0.clone())))
                    }
                    (Operator::Mul, _, Some((product, last)), _) => {
                        let operands = [bits(x[0]), bits(x[1])].concat();
                        apply(last, &forms(&b.call(product, &[&operands])))
                    }
                    (Operator::Inverse, .., Some(inverse)) => {
                        let operand = bits(x[0]);
                        forms(&b.call(inverse, &[&operand]))
                    }
                    (Operator::IfZero, ..) => {
                        let (tested, value) = (bits(x[0]), bits(x[1]));
                        let is_zero = all_clear(b, &tested, one);
                        value.into_iter().map(|bit| vec![b.and(bit, is_zero)]).collect()
                    }
                    _ => (0..m)
                        .map(|i| x.iter().flat_map(|term| term.0[i].clone()).collect())
                        .collect(),
                };
                let sums =
                    if readers > 1 && !merges { forms(&settled(b, sums)) } else { cancelled(sums) };
                Value(
                    sums,
                    constant(
                        node,
                        map.as_ref(),
                        &x.iter().map(|value| &value.1).collect::<Vec<_>>(),
                    ),
                )
            });
            let sums = grouped(b, results.into_iter().flat_map(|value| value.0).collect());
            let sums = if leave.weight() > m { forms(&b.settle(sums)) } else { sums };
            sums.chunks(m).flat_map(|result| apply(leave, result)).collect()
        })
    }
}

/// The constant part of a node's value, from those of its operands.
fn constant(node: &Node, map: Option<&LinearMap>, x: &[&Poly]) -> Poly {
    match (&node.operator, map) {
        (_, Some(map)) => map.apply(x[0]),
        (Operator::Constant(value), _) => value.clone(),
        (Operator::Add, _) => x[0] + x[1],
        _ => Poly::ZERO,
    }
}

/// Whether no bit is set, by a balanced tree. `one` is the bit that stands for one.
fn all_clear(b: &mut Gates, bits: &[Bit], one: Bit) -> Bit {
    if let [bit] = *bits {
        return b.xor(bit, one);
    }
    let (low, high) = bits.split_at(bits.len() / 2);
    let [low, high] = [low, high].map(|half| all_clear(b, half, one));
    b.and(low, high)
}

fn cancelled(sums: Vec<Form>) -> Vec<Form> {
    apply(&LinearMap::identity(sums.len()), &sums)
}

/// Adds up first the bits that are in just the same sums. So a sum of products is reduced once.
fn grouped(b: &mut Gates, sums: Vec<Form>) -> Vec<Form> {
    let mut places = BTreeMap::<Bit, Vec<usize>>::new();
    for (i, sum) in sums.iter().enumerate() {
        sum.iter().for_each(|&bit| places.entry(bit).or_default().push(i));
    }
    let mut groups = BTreeMap::<Vec<usize>, Form>::new();
    places.into_iter().for_each(|(bit, places)| groups.entry(places).or_default().push(bit));
    let mut sums = vec![Form::new(); sums.len()];
    for (places, bits) in groups {
        let bits = if places.len() > 1 { vec![b.sum(bits)] } else { bits };
        places.into_iter().for_each(|i| sums[i].extend(&bits));
    }
    sums
}

fn settled(b: &mut Gates, sums: Vec<Form>) -> Vec<Bit> {
    let sums = grouped(b, sums);
    b.settle(sums)
}

impl Designer {
    /// The circuits on `units`, and on products that are reduced only when they must be.
    pub fn datapaths(self, path: &Datapath, units: &Units, may_change_basis: bool) -> Vec<Variant> {
        let (m, formula) = (path.field.degree(), path.formula);
        let products = formula.nodes().iter().filter(|node| node.is_product()).count();
        let is_linear = units.products.is_empty() && units.inverses.is_empty();
        let mut ways: Vec<(String, Way)> = Vec::new();
        for (suffix, goal) in &GOALS[..if is_linear { 1 } else { GOALS.len() }] {
            let [product, inverse] = [&units.products, &units.inverses]
                .map(|all| goal.best(all).map(|best| best.circuit.clone()));
            let way = Way {
                maps: units.maps.clone(),
                product: product.map(|p| (p, LinearMap::identity(m))),
                inverse,
            };
            ways.push((format!("{}{suffix}", if is_linear { "network" } else { "composed" }), way));
        }
        if may_change_basis && products > 0 && units.inverses.is_empty() && m > 1 {
            let (field, reorder) =
                (path.field.in_lsb_order(), LinearMap::from_fn(m, |v| path.field.reorder(v)));
            let (inner, [enter, leave]) = match field.level().construction() {
                Construction::Polynomial { .. } => {
                    (field.clone(), [LinearMap::identity(m), LinearMap::identity(m)])
                }
                _ => working_basis(&field),
            };
            let (maps, plans) = ([reorder.then(&enter), leave.then(&reorder)], Plan::all(m));
            for plan in [plans.len() - 1, plans.len() / 3, 0].map(|i| &plans[i]) {
                let product = Gates::build(self.free(), &[m, m], |b, x| {
                    forms(&plan.multiply(b, &x[0], &x[1]))
                });
                let product = Some((product, reduction(&inner, 2 * m - 1)));
                ways.push((
                    format!("unreduced-{}", plan.name()),
                    Way { maps: maps.clone(), product, inverse: None },
                ));
            }
        }
        let size = |way: &Way| {
            products * way.product.as_ref().map_or(0, |(product, _)| product.counts.gates())
        };
        let most = ways.iter().map(|(_, way)| size(way)).min().unwrap_or(0).max(MOST_GATES);
        ways.retain(|(_, way)| size(way) <= most);
        ways.dedup_by(|a, b| a.0 == b.0);

        let entries =
            [formula.inputs.len(), formula.results().len()].map(|ends| (ends + 2 * products) * m);
        let modes = [(true, ""), (false, "-stepwise")];
        let modes = &modes[usize::from(entries[0] * entries[1] > MOST_MERGED)..];
        let both = ways.iter().flat_map(|(name, way)| {
            modes.iter().map(move |&(merges, suffix)| {
                recipe(format!("{name}{suffix}"), move |tuning| path.build(way, merges, tuning))
            })
        });
        let columns = may_change_basis.then(|| path.columns()).flatten();
        let by_planes = columns
            .iter()
            .map(|columns| recipe("planes", |tuning| planes::circuit(path.field, columns, tuning)));
        self.variants(both.chain(by_planes).collect())
    }
}
