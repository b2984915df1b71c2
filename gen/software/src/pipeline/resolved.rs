//! From a spec to a valid field.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Calculator, check_modulus_reading, with_other_readings};
use gfsmith_math::formula::UserFormula;
use gfsmith_math::spec::{
    Error, Key, Named, Number, Op, Options, Settings, Spec, check_readings, quoted, suggestion,
};

use crate::target::Target;

/// A spec that has been validated.
#[derive(Clone)]
pub struct Resolved {
    pub field: AnyField,
    /// The keys that fix the encoding, with every pick spelt out.
    pub spec: Spec,
    /// Whether the modulus was given as `conway`.
    pub says_conway: bool,
    pub options: Options,
    pub target: &'static Target,
    /// The spec's constants, in the order of their names.
    pub constants: Vec<(String, Poly)>,
    pub formulas: Vec<UserFormula>,
    /// It has the spec's letters, constants and generator.
    pub calculator: Calculator,
}

/// All that can be said of a spec without building its field.
pub fn settings(spec: &Spec) -> Result<Settings, Error> {
    let settings = Settings::read(spec).map_err(|error| with_other_readings(spec, error))?;
    check_modulus_reading(spec, &settings)?;
    check_readings(spec, &settings).map(|()| settings)
}

impl Resolved {
    pub fn new(typed: &Spec) -> Result<Self, Error> {
        let settings = settings(typed)?;
        let name = &settings.options.target;
        let target = Target::ALL.iter().find(|target| target.name == name).ok_or_else(|| {
            let names: Vec<&str> = Target::ALL.iter().map(|target| target.name).collect();
            Error::new(format!("unknown target {}", quoted(name)))
                .help(suggestion(name, &names))
                .at(Key::Target)
        })?;
        let (field, spec) =
            AnyField::new(&settings).map_err(|error| with_other_readings(typed, error))?;
        let (mut options, mut calculator) =
            (settings.options, Calculator::new(&field, &settings.letters));
        let constants = super::constants::read(&field, &mut calculator, typed, &mut options)?;
        let typed = options.formulas.clone();
        let formulas = super::formulas::read(&field, calculator.clone(), &constants, &mut options)?;
        if options.formulas != typed {
            options.typed.replace(Key::Formulas, options.formulas.clone());
        }
        let says_conway = settings.named == Some(Named::Conway);
        let resolved =
            Self { field, spec, says_conway, options, target, constants, formulas, calculator };
        Ok(resolved.with_product())
    }

    /// An element, from its encoding or from an expression.
    pub fn read(&self, text: &str) -> Result<Poly, Error> {
        if Number::parse(text).is_some() {
            self.field.read(text)
        } else {
            self.calculator.clone().value(text)
        }
    }

    /// On words and on residues, slices and unreduced products are built on `mul`. A header has the same
    /// functions on every CPU, so it has `mul` wherever one of its parts is on words.
    fn with_product(mut self) -> Self {
        let (target, is_small) = (self.target, self.options.is_small);
        let is_plain = self.field.binary().is_none()
            || target.takes_words(is_small)
            || target.for_small_cpus(is_small).is_some();
        let ops = &mut self.options.ops;
        let needs_it = ops.contains(&Op::Slices) || ops.contains(&Op::Wide);
        ops.extend((needs_it && is_plain).then_some(Op::Mul));
        self
    }

    /// This spec with `auto`, for another target and perhaps another storage.
    pub(super) fn on(&self, target: &'static Target, working: bool) -> Self {
        let options = Options { strategy: None, working, ..self.options.clone() };
        Self { target, options, ..self.clone() }
    }
}
