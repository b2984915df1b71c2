//! From a field to circuits: one file a family. Nothing is picked by a model here: each variant is
//! built, and its gates are counted.
//!
//! A field in this module is in `lsb` order, unless a function says that it may be in either.

mod byte;
mod datapath;
mod formula;
mod interpolation;
mod inverse;
mod matrix;
mod nibble;
mod optimal;
mod planes;
mod product;
mod refine;
mod serial;
mod twist;

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::field::{Construction, Field, Operator};
use gfsmith_math::formula::Formula;
use gfsmith_software::strategy::working_basis;
use rayon::prelude::*;

use crate::circuit::{Bit, Circuit, Counts, Gates, Tuning, apply, forms};

use product::Plan;

pub use datapath::{Datapath, Units};
pub use refine::ANNEALED;

/// Up to this many gates, all the XORs between two rounds of ANDs are minimised together as well.
const MOST_RELAYERED: usize = 800;

/// What the name of a variant ends in if it was built under a bound on depth.
const SHALLOW: &str = "-shallow";

/// What a circuit should have least of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Area,
    Depth,
    Ands,
    /// Lookup tables of so many inputs.
    Luts(usize),
}

impl Goal {
    pub const NAMED: [(&str, Self); 5] = [
        ("area", Self::Area),
        ("depth", Self::Depth),
        ("ands", Self::Ands),
        ("lut4", Self::Luts(4)),
        ("lut6", Self::Luts(6)),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|named| named.1 == self).map_or("", |named| named.0)
    }

    /// The inputs of a lookup table, if those are the goal.
    pub fn table(self) -> Option<usize> {
        if let Self::Luts(width) = self { Some(width) } else { None }
    }

    /// The variant that is best by this goal, and then by the others.
    pub fn best(self, variants: &[Variant]) -> Option<&Variant> {
        variants.iter().min_by_key(|variant| self.key(variant.circuit.counts))
    }

    /// Flip-flops count towards the area, so the least key is never a circuit that another beats all round.
    pub fn key(self, counts: Counts) -> [usize; 3] {
        let (area, depth) = (counts.area(), counts.depth as usize);
        match self {
            Self::Area => [area, depth, counts.and],
            Self::Depth => [depth, area, counts.and],
            Self::Ands => [counts.and, area, depth],
            Self::Luts(_) => [counts.luts, area, depth],
        }
    }
}

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    pub circuit: Circuit,
}

/// A family's way to one circuit, under any tuning.
struct Recipe<'a> {
    name: String,
    build: Box<dyn Fn(Tuning) -> Circuit + Sync + 'a>,
}

fn recipe<'a>(
    name: impl Into<String>,
    build: impl Fn(Tuning) -> Circuit + Sync + 'a,
) -> Recipe<'a> {
    Recipe { name: name.into(), build: Box::new(build) }
}

/// Builds the variants of each operation. The same fields always give the same circuits.
#[derive(Clone, Copy)]
pub struct Designer {
    pub effort: usize,
    /// The depth that `-shallow` variants may reach. They go past it only where they must.
    pub depth: u32,
}

impl Designer {
    fn free(self) -> Tuning {
        Tuning { effort: self.effort, variations: 0, bound: None }
    }

    /// These settings for a part of a circuit, whose depth is not free.
    pub fn inner(self) -> Self {
        Self { depth: 0, ..self }
    }

    /// For lookup tables of `width` inputs: each circuit with its count of those. A flat one has its
    /// trees packed, where that saves some and keeps to the bound on depth.
    pub fn fit_to_tables(self, variants: &mut [Variant], width: usize) {
        variants.par_iter_mut().for_each(|Variant { circuit, .. }| {
            let is_flat = circuit.is_flat();
            circuit.counts.luts = circuit.luts(width, is_flat);
            let packed = is_flat.then(|| circuit.packed(width));
            if let Some(mut packed) =
                packed.filter(|packed| self.depth == 0 || packed.counts.depth <= self.depth)
            {
                packed.counts.luts = packed.luts(width, true);
                if packed.counts.luts < circuit.counts.luts {
                    *circuit = packed;
                }
            }
        });
    }

    /// Each recipe for the fewest gates, and as `-shallow` if a bound makes it less deep.
    fn variants(self, recipes: Vec<Recipe>) -> Vec<Variant> {
        let both = |Recipe { name, build }: &Recipe| {
            let [free, shallow] = [None, Some(self.depth)].map(|bound| {
                let tuning = Tuning { bound, ..self.free() };
                polished(build(tuning), tuning)
            });
            let rank = |circuit: &Circuit| Goal::Area.key(circuit.counts);
            if rank(&shallow) <= rank(&free) {
                return vec![Variant { name: name.clone(), circuit: shallow }];
            }
            let is_shallower = shallow.counts.depth < free.counts.depth;
            let shallow = Variant { name: name.clone() + SHALLOW, circuit: shallow };
            let free = Variant { name: name.clone(), circuit: free };
            [free].into_iter().chain(is_shallower.then_some(shallow)).collect()
        };
        let mut variants: Vec<Variant> = Vec::new();
        for variant in recipes.par_iter().flat_map(both).collect::<Vec<_>>() {
            // In a small field, two recipes of a family can come to the same.
            let family = |variant: &Variant| variant.name.split('-').next().map(str::to_owned);
            let is_like = |other: &Variant| {
                other.circuit.counts == variant.circuit.counts && family(other) == family(&variant)
            };
            if !variants.iter().any(is_like) {
                variants.push(variant);
            }
        }
        variants
    }

    pub fn products(self, field: &Field) -> Vec<Variant> {
        let m = field.degree();
        let is_polynomial = matches!(field.level().construction(), Construction::Polynomial { .. });
        let working = (!is_polynomial && m > 1).then(|| working_basis(field));
        let lower = field.below().map(|below| self.inner().products(&below)).unwrap_or_default();

        let mut recipes = matrix::recipes(field);
        recipes.extend(formula::recipes(field, &lower));
        if is_polynomial {
            recipes.extend(Plan::all(m).into_iter().map(|plan| {
                recipe(plan.name().to_owned(), move |tuning| {
                    product::in_field(field, &plan, tuning)
                })
            }));
        }
        let optimal = optimal::recipes(field);
        if let Some((inner, [enter, leave])) = working.as_ref().filter(|_| optimal.is_empty()) {
            recipes.push(recipe("basis-change", move |tuning| {
                let product = product::in_field(inner, &Plan::smallest(m), tuning);
                between(enter, &product, leave, tuning)
            }));
        }
        recipes.extend(optimal);
        let fewest = interpolation::Fewest::default();
        recipes.push(recipe("interpolation", move |tuning| fewest.product(field, tuning)));
        let mut variants = self.variants(recipes);
        variants.extend(twist::search(field, &variants, self.free()));
        variants
    }

    /// The circuits for a linear map.
    pub fn maps(self, map: &LinearMap) -> Vec<Variant> {
        self.variants(vec![recipe("network", |tuning| {
            Gates::build(tuning, &[map.inputs()], |_, x| apply(map, &forms(&x[0])))
        })])
    }

    /// Each variant between each pair of maps, and the best of those for each.
    pub fn surrounded(self, variants: &[Variant], pairs: &[[LinearMap; 2]]) -> Vec<Variant> {
        let families = variants.chunk_by(|free, next| next.name == free.name.clone() + SHALLOW);
        let recipes = families.map(|family| {
            recipe(&family[0].name, move |tuning: Tuning| {
                let circuit = &family[tuning.bound.map_or(0, |_| family.len() - 1)].circuit;
                // A quick look at each pair, and then the full effort on the best.
                let quick = Tuning { effort: 1, ..tuning };
                let with = |[enter, leave]: &[LinearMap; 2], tuning| {
                    between(enter, circuit, leave, tuning)
                };
                let goal = if tuning.bound.is_some() { Goal::Depth } else { Goal::Area };
                let rank = |pair: &&_| goal.key(polished(with(pair, quick), quick).counts);
                let best =
                    if let [only] = pairs { Some(only) } else { pairs.iter().min_by_key(rank) };
                with(best.expect("there is a pair of maps"), tuning)
            })
        });
        self.variants(recipes.collect())
    }
}

/// A formula in which each node is the linear map that `linear` gives, or else a use of `circuit`.
fn compose(
    formula: &Formula,
    circuit: &Circuit,
    tuning: Tuning,
    linear: impl Fn(&Operator) -> Option<LinearMap>,
) -> Circuit {
    Gates::build(tuning, &formula.inputs, |b, x| {
        let inputs: Vec<_> = x.iter().map(|bits| forms(bits)).collect();
        let results = formula.run(&inputs, |node, operands| match linear(&node.operator) {
            Some(map) => apply(&map, operands[0]),
            None => {
                let bits: Vec<Bit> =
                    operands.iter().flat_map(|sums| b.settle(sums.to_vec())).collect();
                forms(&b.call(circuit, &[&bits]))
            }
        });
        results.concat()
    })
}

/// `leave(circuit(enter(a), ...))`, for a product or an inverse.
fn between(enter: &LinearMap, circuit: &Circuit, leave: &LinearMap, tuning: Tuning) -> Circuit {
    let inputs = vec![enter.inputs(); circuit.operands.len()];
    let meaning =
        Formula::of(if inputs.len() == 2 { Operator::Mul } else { Operator::Inverse }, &inputs);
    compose(&meaning.in_other_basis(), circuit, tuning, |operator| match operator {
        Operator::Enter => Some(enter.clone()),
        Operator::Leave => Some(leave.clone()),
        _ => None,
    })
}

/// The better of a circuit and the same with its layers merged.
fn polished(circuit: Circuit, tuning: Tuning) -> Circuit {
    if circuit.counts.gates() > MOST_RELAYERED {
        return circuit;
    }
    let merged = circuit.relayered(tuning);
    std::cmp::min_by_key(circuit, merged, |Circuit { counts, .. }| {
        (tuning.bound.map(|bound| counts.depth.max(bound)), Goal::Area.key(*counts))
    })
}
