//! Facts about a field and its strategies.

use gfsmith_math::algebra::dense::Scalars;
use gfsmith_math::field::{AnyField, Construction, Field, NormalStep, odd};
use gfsmith_math::spec::{Error, Key, Spec};
use gfsmith_software::pipeline::{Plan, Resolved};
use gfsmith_software::program::{Class, Cost};
use gfsmith_software::strategy::choose::Bid;
use gfsmith_software::strategy::{BaseCounts, Grouping};

/// What `gfsmith info` reports.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The spec with every pick spelt out.
    pub spec: Spec,
    /// The characteristic.
    pub characteristic: u32,
    /// The degree over the prime field.
    pub total_degree: usize,
    /// What the bits or digits of an element mean.
    pub encoding: String,
    /// The encoding of one.
    pub one: String,
    /// The entries of the structure tensor that are not zero.
    pub density: u64,
    /// Whether the root of the last step, or else of the modulus, generates all but zero. `None` if
    /// that is not quick to tell.
    pub primitive: Option<bool>,
    /// Facts about the highest level whose basis is normal.
    pub normal: Option<NormalFacts>,
    /// The strategy that the spec names, or that `auto` picks.
    pub strategy: String,
    /// The strategies that apply.
    pub variants: Vec<Variant>,
    /// The operations of a product on a CPU with GFNI, if it has another way there.
    pub with_gfni: Option<Cost>,
    /// An estimate of how many times faster products are with `working` storage, if at least twice.
    pub working_gain: Option<u64>,
    /// The layouts that products of slices could have on each class of CPU. It is empty where slices
    /// are plain loops.
    pub slices: Vec<SliceLayout>,
}

/// A way to lay out the elements of a slice, and what the cost model makes of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SliceLayout {
    /// The layout's name.
    pub name: &'static str,
    /// What it does.
    pub method: &'static str,
    /// Whether this is for a CPU with GFNI.
    pub with_gfni: bool,
    /// Whether it is the cheapest there.
    pub is_chosen: bool,
    /// The estimated cycles of one element's product, in registers of 128 bits.
    pub cycles: f64,
    /// Whether `cycles` is only a lower bound, which ruled it out before it was built.
    pub is_bound: bool,
}

/// Facts about a normal basis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NormalFacts {
    /// The degree of its field.
    pub degree: usize,
    /// The number of entries of its table that are not zero.
    pub weight: usize,
    /// The number of ones in all products of the normal element and two basis vectors, for a
    /// basis over GF(2).
    pub cross_sum: Option<u64>,
    /// Whether it is its own dual under the trace form.
    pub self_dual: bool,
}

/// A strategy, with its operation counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variant {
    /// The value for the key `strategy`.
    pub name: String,
    /// The operations of a product.
    pub mul: Cost,
    /// The operations of a square.
    pub square: Cost,
    /// For a formula over a subfield, a product's operations there.
    pub base: Option<BaseCounts>,
}

/// Works out the facts about a spec's field.
pub fn describe(spec: &Spec) -> Result<Description, Error> {
    description(&Resolved::new(spec)?)
}

/// The names of the strategies that apply to a spec's field.
pub fn strategies(spec: &Spec) -> Result<Vec<String>, Error> {
    Ok(Resolved::new(spec)?.strategies())
}

pub fn description(resolved: &Resolved) -> Result<Description, Error> {
    let mut plan = resolved.plan()?;
    let (field, strategy, mut spec) =
        (&resolved.field, plan.machine.strategy(), resolved.spec.clone());
    if resolved.options.strategy.is_some() {
        spec.set(Key::Strategy, strategy.clone());
    }
    spec.overlay(&resolved.options.typed);
    let variant = |plan: &Plan| {
        let [mul, square] = plan.costs();
        Variant { name: plan.machine.strategy(), mul, square, base: plan.machine.base_counts() }
    };
    Ok(Description {
        spec,
        characteristic: field.characteristic(),
        total_degree: field.degree(),
        encoding: field.legend(),
        one: field.to_hex(&field.integer(1)),
        density: field.density(),
        primitive: field.roots().pop().and_then(|(_, root)| field.is_primitive(&root)),
        normal: match field {
            AnyField::Binary(field) => normal_facts(field),
            AnyField::Odd(field) => odd_normal_facts(field),
        },
        strategy,
        variants: resolved.plans().iter().map(variant).collect(),
        with_gfni: plan.cost_with_gfni(),
        working_gain: plan.working_gain(),
        slices: Class::ALL.into_iter().flat_map(|class| slice_layouts(&mut plan, class)).collect(),
    })
}

fn slice_layouts(plan: &mut Plan, class: Class) -> Vec<SliceLayout> {
    let Some((chosen, bids)) = plan.machine.grouping(class) else { return Vec::new() };
    let layout = |bid: &Bid<Grouping>| {
        let [name, method] = bid.way.describe();
        SliceLayout {
            name,
            method,
            with_gfni: class == Class::Gfni,
            is_chosen: bid.way == chosen,
            cycles: bid.cost as f64 / 100.0,
            is_bound: !bid.is_built,
        }
    };
    bids.iter().map(layout).collect()
}

fn odd_normal_facts(field: &odd::Field) -> Option<NormalFacts> {
    let level = field.levels().find(|level| level.is_normal())?;
    let (weight, self_dual) = level.weight_and_self_duality();
    Some(NormalFacts { degree: level.degree(), weight, cross_sum: None, self_dual })
}

fn normal_facts(field: &Field) -> Option<NormalFacts> {
    match field.level().construction() {
        Construction::Polynomial { .. } | Construction::Vectors(..) => None,
        Construction::Extension(_) => normal_facts(&field.below()?),
        Construction::NormalStep(_) => {
            let (weight, self_dual) = NormalStep::weight_and_self_duality(field.level());
            let cross_sum = (field.below()?.degree() == 1).then(|| field.cross_sum());
            Some(NormalFacts { degree: field.degree(), weight, cross_sum, self_dual })
        }
        Construction::Normal(normal) => Some(NormalFacts {
            degree: field.degree(),
            weight: normal.weight(),
            cross_sum: Some(field.cross_sum()),
            self_dual: normal.is_self_dual(),
        }),
    }
}
