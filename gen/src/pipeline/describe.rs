//! Facts about a field and its strategies.

use super::{Plan, Resolved};
use crate::field::{Construction, Field, NormalStep};
use crate::program::Cost;
use crate::spec::{Error, Key, Spec};
use crate::strategy::BaseCounts;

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
    /// What the bits of an element mean.
    pub encoding: String,
    /// The encoding of one.
    pub one: String,
    /// The number of ones in the structure tensor.
    pub density: u64,
    /// Facts about the highest level whose basis is normal.
    pub normal: Option<NormalFacts>,
    /// The strategy that the spec names, or that `auto` picks.
    pub strategy: String,
    /// The strategies that apply.
    pub variants: Vec<Variant>,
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
    Resolved::new(spec)?.describe()
}

impl Resolved {
    pub fn describe(&self) -> Result<Description, Error> {
        let (field, strategy) = (&self.field, self.plan()?.name());
        let mut spec = self.spec.clone();
        if self.options.strategy.is_some() {
            spec.set(Key::Strategy, strategy.clone());
        }
        spec.overlay(&self.options.typed);
        let variant = |plan: &Plan| Variant {
            name: plan.name(),
            mul: plan.program()[plan.arithmetic.mul].cost,
            square: plan.program()[plan.arithmetic.square].cost,
            base: plan.arithmetic.base_counts,
        };
        Ok(Description {
            spec,
            characteristic: field.characteristic(),
            total_degree: field.degree(),
            encoding: super::header::encoding(field),
            one: field.one().to_hex(field.degree()),
            density: field.density(),
            normal: normal_facts(field),
            strategy,
            variants: self.plans().iter().map(variant).collect(),
        })
    }
}

fn normal_facts(field: &Field) -> Option<NormalFacts> {
    match field.level().construction() {
        Construction::Polynomial { .. } => None,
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
