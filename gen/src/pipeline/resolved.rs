//! From a spec to a valid field. Here the way forks, by how the field's elements are held.

use super::check::Proof;
use crate::field::{AnyField, Field, odd, validate, with_other_readings};
use crate::spec::{Error, Key, Options, Settings, Spec, words_to_number};

/// A spec that has been validated.
pub struct Resolved<F = Field> {
    pub field: F,
    /// The keys that fix the encoding, with every pick spelt out.
    pub spec: Spec,
    pub options: Options,
}

pub enum AnyResolved {
    Binary(Resolved),
    Odd(Resolved<odd::Field>),
}

/// Runs the same code on either kind.
macro_rules! either {
    ($any:expr, $resolved:ident => $body:expr) => {
        match $any {
            AnyResolved::Binary($resolved) => $body,
            AnyResolved::Odd($resolved) => $body,
        }
    };
}

/// All that can be said of a spec without building its field.
pub fn settings(spec: &Spec) -> Result<Settings, Error> {
    Settings::read(spec).map_err(|error| with_other_readings(spec, error))
}

impl AnyResolved {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        let settings = settings(spec)?;
        let mut options = settings.options.clone();
        options.constants.sort();
        let resolved = match settings.characteristic {
            2 => validate(&settings)
                .map(|(field, spec)| Self::Binary(Resolved { field, spec, options })),
            _ => odd::validate(&settings)
                .map(|(field, spec)| Self::Odd(Resolved { field, spec, options })),
        }
        .map_err(|error| with_other_readings(spec, error))?;
        let (field, constants) = (resolved.field(), &settings.options.constants);
        match constants.iter().position(|(_, words)| words_to_number(words) >= field.order()) {
            None => Ok(resolved),
            Some(i) => Err(Error::new(format!(
                "the constant `{}` is out of range for {}",
                constants[i].0,
                field.title()
            ))
            .help(field.range())
            .at(Key::Constants)
            .item(i)),
        }
    }

    pub fn field(&self) -> AnyField {
        match self {
            Self::Binary(resolved) => AnyField::Binary(resolved.field.clone()),
            Self::Odd(resolved) => AnyField::Odd(resolved.field.clone()),
        }
    }

    pub fn spec(&self) -> &Spec {
        either!(self, resolved => &resolved.spec)
    }

    pub fn options(&self) -> &Options {
        either!(self, resolved => &resolved.options)
    }

    /// The strategy that the spec names, if that applies; or else the one that `auto` picks.
    pub fn strategy(&self) -> Result<String, Error> {
        either!(self, resolved => Ok(resolved.plan()?.name()))
    }

    /// The names of those that apply.
    pub fn strategies(&self) -> Vec<String> {
        either!(self, resolved => resolved.plans().iter().map(|plan| plan.name()).collect())
    }

    /// The proof of the spec's strategy, or of every one if it names none.
    pub fn proofs(&self) -> Result<Vec<Proof<'_>>, Error> {
        either!(self, resolved => {
            let is_pinned = self.options().strategy.is_some();
            let plans = if is_pinned { vec![resolved.plan()?] } else { resolved.plans() };
            let proofs = plans.into_iter().map(|plan| Proof {
                strategy: plan.name(),
                steps: plan.proof_steps(),
                prove: Box::new(move |step| plan.prove(step)),
            });
            Ok(proofs.collect())
        })
    }
}

#[cfg(test)]
impl Resolved {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        match AnyResolved::new(spec)? {
            AnyResolved::Binary(resolved) => Ok(resolved),
            AnyResolved::Odd(_) => panic!("{spec} is not binary"),
        }
    }
}
