//! Facts about a field and its strategies.

use super::{AnyResolved, Plan};
use crate::algebra::dense::Scalars;
use crate::field::{Construction, Field, NormalStep, odd};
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
    /// What the bits or digits of an element mean.
    pub encoding: String,
    /// The encoding of one.
    pub one: String,
    /// The entries of the structure tensor that are not zero.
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
    AnyResolved::new(spec)?.describe()
}

impl AnyResolved {
    pub fn describe(&self) -> Result<Description, Error> {
        let (field, strategy, mut spec) = (self.field(), self.strategy()?, self.spec().clone());
        if self.options().strategy.is_some() {
            spec.set(Key::Strategy, strategy.clone());
        }
        spec.overlay(&self.options().typed);
        let (encoding, density, normal, variants) = match self {
            Self::Binary(resolved @ super::Resolved { field, .. }) => {
                let variant = |plan: &Plan| Variant {
                    name: plan.name(),
                    mul: plan.program()[plan.arithmetic.mul].cost,
                    square: plan.program()[plan.arithmetic.square].cost,
                    base: plan.arithmetic.base_counts,
                };
                let variants = resolved.plans().iter().map(variant).collect();
                (super::header::encoding(field), field.density(), normal_facts(field), variants)
            }
            Self::Odd(resolved @ super::Resolved { field, .. }) => {
                let variant = |plan: &super::odd::Plan| {
                    let [mul, square] = plan.costs();
                    Variant { name: plan.name(), mul, square, base: None }
                };
                let variants = resolved.plans().iter().map(variant).collect();
                (super::odd::encoding(field), field.density(), odd_normal_facts(field), variants)
            }
        };
        Ok(Description {
            spec,
            characteristic: field.characteristic(),
            total_degree: field.degree(),
            encoding,
            one: field.to_hex(&field.integer(&1u8.into())),
            density,
            normal,
            strategy,
            variants,
        })
    }
}

fn odd_normal_facts(field: &odd::Field) -> Option<NormalFacts> {
    let level = field.levels().find(|level| level.is_normal())?;
    let (weight, self_dual) = level.weight_and_self_duality();
    Some(NormalFacts { degree: level.degree(), weight, cross_sum: None, self_dual })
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
