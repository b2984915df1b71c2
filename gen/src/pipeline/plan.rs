//! A valid field, and a strategy's program for it.

use crate::algebra::{LinearMap, Poly};
use crate::field::{Field, validate};
use crate::program::Program;
use crate::spec::{Error, Key, Options, Settings, Spec, quoted, suggestion};
use crate::strategy::{Arithmetic, Declined, Strategy, Workshop, working_basis};

/// A spec that has been validated.
pub struct Resolved {
    pub field: Field,
    /// The keys that fix the encoding, with every pick spelt out.
    pub spec: Spec,
    pub options: Options,
}

impl Resolved {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        let settings = Settings::read(spec)?;
        let (field, spec) = validate(&settings)?;
        let m = field.degree();
        let mut constants = settings.options.constants.iter();
        if let Some(i) = constants.position(|(_, words)| Poly::from_words(words.clone()).bits() > m)
        {
            let name = &settings.options.constants[i].0;
            return Err(Error::new(format!("the constant `{name}` is out of range for GF(2^{m})"))
                .help(format!("an element has at most {m} bits"))
                .at(Key::Constants)
                .item(i));
        }
        Ok(Self { field, spec, options: settings.options })
    }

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
        let names: Vec<String> =
            ["auto".to_owned()].into_iter().chain(self.plans().iter().map(Plan::name)).collect();
        let error = match built.first() {
            Some(Err(Declined(reason))) => {
                Error::new(format!("the strategy `{name}` declines this field: {reason}"))
                    .help(format!("choose from {}", names.join(", ")))
            }
            _ => Error::new(format!("this field has no strategy {}", quoted(name)))
                .help(suggestion(name, &names)),
        };
        Err(error.at(Key::Strategy))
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

    /// The spec's strategy, or every one if it names none.
    pub fn plans_to_prove(&self) -> Result<Vec<Plan<'_>>, Error> {
        if self.options.strategy.is_some() { Ok(vec![self.plan()?]) } else { Ok(self.plans()) }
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
