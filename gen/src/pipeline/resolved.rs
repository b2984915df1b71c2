//! From a spec to a valid field.

use crate::algebra::Poly;
use crate::field::{AnyField, with_other_readings};
use crate::formula::UserFormula;
use crate::spec::{Error, Key, Op, Options, Settings, Spec, quoted, suggestion, words_to_number};
use crate::target::Target;

/// A spec that has been validated.
pub struct Resolved {
    pub field: AnyField,
    /// The keys that fix the encoding, with every pick spelt out.
    pub spec: Spec,
    pub options: Options,
    pub target: &'static Target,
    /// The spec's constants, in the order of their names.
    pub constants: Vec<(String, Poly)>,
    pub formulas: Vec<UserFormula>,
}

/// All that can be said of a spec without building its field.
pub fn settings(spec: &Spec) -> Result<Settings, Error> {
    Settings::read(spec).map_err(|error| with_other_readings(spec, error))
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
        let constant = |(i, (name, words)): (usize, &(String, Vec<u64>))| {
            let value = field.decode(&words_to_number(words)).ok_or_else(|| {
                let message =
                    format!("the constant `{name}` is out of range for {}", field.title());
                Error::new(message).help(field.range()).at(Key::Constants).item(i)
            })?;
            Ok((name.clone(), value))
        };
        let mut constants = settings
            .options
            .constants
            .iter()
            .enumerate()
            .map(constant)
            .collect::<Result<Vec<_>, Error>>()?;
        constants.sort();
        let formulas = super::formulas::read(&field, &constants, &settings.options.formulas)?;
        let resolved = Self { field, spec, options: settings.options, target, constants, formulas };
        Ok(resolved.with_product())
    }

    /// On words, slices and unreduced products are built on `mul`.
    fn with_product(mut self) -> Self {
        let ops = &mut self.options.ops;
        let needs_it = ops.contains(&Op::Slices) || ops.contains(&Op::Wide);
        ops.extend((needs_it && self.target.takes_words(self.options.is_small)).then_some(Op::Mul));
        self
    }

    /// What a header for any CPU uses on a 32-bit one, if it has such a part. That is `working`
    /// exactly where the rest is.
    #[cfg(feature = "templates")]
    pub fn for_small_cpus(&self, working: bool) -> Option<Self> {
        /// Past this degree a second set of tables would take megabytes.
        const MOST_DEGREE: usize = 600;
        let Self { field, spec, options, target, constants, formulas } = self;
        let applies = **target == Target::ANY && !options.is_small && field.binary().is_some();
        (applies && field.degree() <= MOST_DEGREE).then(|| {
            let options = Options { strategy: None, working, ..options.clone() };
            let (field, spec, constants) = (field.clone(), spec.clone(), constants.clone());
            Self {
                field,
                spec,
                options,
                target: &Target::RV32I,
                constants,
                formulas: formulas.clone(),
            }
            .with_product()
        })
    }
}
