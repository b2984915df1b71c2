//! A strategy's program for a binary field.

use super::Resolved;
use crate::algebra::{LinearMap, Poly};
use crate::field::Field;
use crate::program::Program;
use crate::spec::{Error, Key, quoted, suggestion};
use crate::strategy::{Arithmetic, Declined, Strategy, Workshop, working_basis};

/// The error for a strategy that has declined, or that is none of `names`.
pub(super) fn unknown_strategy(
    name: &str,
    declined: Option<Declined>,
    mut names: Vec<String>,
) -> Error {
    names.insert(0, "auto".to_owned());
    let error = match declined {
        Some(Declined(reason)) => {
            Error::new(format!("the strategy `{name}` declines this field: {reason}"))
                .help(format!("choose from {}", names.join(", ")))
        }
        None => Error::new(format!("this field has no strategy {}", quoted(name)))
            .help(suggestion(name, &names)),
    };
    error.at(Key::Strategy)
}

impl Resolved {
    fn workshop(&self) -> Workshop {
        Workshop::new(self.options.constant_time)
    }

    /// The strategies that could apply. One that is not allowed declines.
    fn candidates(&self) -> impl Iterator<Item = Strategy> {
        Strategy::candidates(&self.field).into_iter().chain(Strategy::LEAKY)
    }

    /// With `working` storage, a change of basis happens on the way in and out, and not in each product.
    fn working_plan(&self) -> Option<Plan<'_>> {
        let applies = self.options.working
            && Strategy::candidates(&self.field).contains(&Strategy::BasisChange);
        let (stored, maps) = applies.then(|| working_basis(&self.field))?;
        let mut shop = self.workshop();
        let arithmetic = shop.auto(&stored);
        Some(Plan { resolved: self, stored, storage: Some(maps), shop, arithmetic })
    }

    fn plan_in(&self, shop: &Workshop, arithmetic: Arithmetic) -> Plan<'_> {
        let shop = shop.clone();
        Plan { resolved: self, stored: self.field.clone(), storage: None, shop, arithmetic }
    }

    /// The program for the spec's strategy.
    pub fn plan(&self) -> Result<Plan<'_>, Error> {
        let (mut shop, name) = (self.workshop(), self.options.strategy.as_ref());
        let changes_basis = name.is_none_or(|name| Strategy::BasisChange.answers_to(name));
        if let Some(plan) = changes_basis.then(|| self.working_plan()).flatten() {
            return Ok(plan);
        }
        let Some(name) = name else {
            let arithmetic = shop.auto(&self.field);
            return Ok(self.plan_in(&shop, arithmetic));
        };
        let named = self.candidates().filter(|s| s.answers_to(name));
        let built: Vec<_> = named.map(|strategy| shop.build(&self.field, strategy)).collect();
        if let Some(arithmetic) =
            built.iter().flatten().min_by_key(|arithmetic| shop.time(arithmetic))
        {
            return Ok(self.plan_in(&shop, *arithmetic));
        }
        let declined = built.into_iter().find_map(Result::err);
        Err(unknown_strategy(name, declined, self.plans().iter().map(Plan::name).collect()))
    }

    /// The program of every strategy that applies.
    pub fn plans(&self) -> Vec<Plan<'_>> {
        let mut shop = self.workshop();
        let plan = |strategy| {
            let working =
                (strategy == Strategy::BasisChange).then(|| self.working_plan()).flatten();
            working.or_else(|| {
                shop.build(&self.field, strategy).ok().map(|built| self.plan_in(&shop, built))
            })
        };
        self.candidates().filter_map(plan).collect()
    }
}

/// One strategy's program for a field.
#[derive(Clone)]
pub struct Plan<'a> {
    pub resolved: &'a Resolved,
    /// The field as elements are stored.
    pub stored: Field,
    /// The maps from encodings to that and back, if they differ.
    pub storage: Option<[LinearMap; 2]>,
    pub shop: Workshop,
    pub arithmetic: Arithmetic,
}

impl Plan<'_> {
    pub fn name(&self) -> String {
        self.storage.as_ref().map_or(self.arithmetic.strategy, |_| Strategy::BasisChange).name()
    }

    pub fn program(&self) -> &Program {
        &self.shop.program
    }

    /// What is stored for an encoding.
    pub fn store(&self, a: &Poly) -> Poly {
        self.storage.as_ref().map_or_else(|| a.clone(), |[enter, _]| enter.apply(a))
    }

    /// The encoding of what is stored.
    pub fn load(&self, a: &Poly) -> Poly {
        self.storage.as_ref().map_or_else(|| a.clone(), |[_, leave]| leave.apply(a))
    }
}
