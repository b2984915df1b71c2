//! From a spec to a valid field.

use crate::algebra::Poly;
use crate::field::{AnyField, Calculator, with_other_readings};
use crate::formula::UserFormula;
use crate::spec::{Error, Key, Number, Op, Options, Settings, Spec, quoted, suggestion};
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
    /// It has the spec's letters, constants and generator.
    pub calculator: Calculator,
}

/// All that can be said of a spec without building its field.
pub fn settings(spec: &Spec) -> Result<Settings, Error> {
    Settings::read(spec).map_err(|error| with_other_readings(spec, error))
}

/// A number is an encoding. Any other value is an expression, which may use earlier constants, and
/// which the resolved spec spells out.
fn read_constants(
    field: &AnyField,
    calculator: &mut Calculator,
    options: &mut Options,
) -> Result<Vec<(String, Poly)>, Error> {
    let mut constants = Vec::new();
    for (i, (name, text)) in options.constants.iter().enumerate() {
        let value = match Number::parse(text) {
            Some(number) => number.and_then(|number| {
                let message =
                    format!("the constant `{name}` is out of range for {}", field.title());
                field.decode(&number.value()).ok_or_else(|| Error::new(message).help(field.range()))
            }),
            None => calculator.value(text),
        };
        let value = value.map_err(|error| error.at(Key::Constants).item(i))?;
        // In an expression, the field's own letters come first.
        calculator.names.entry(name.to_lowercase()).or_insert(value.clone());
        constants.push((name.clone(), value));
    }
    if options.constants.iter().any(|(_, text)| Number::parse(text).is_none()) {
        let items = constants.iter().map(|(name, value)| format!("{name}={}", field.to_hex(value)));
        options.typed.replace(Key::Constants, items.collect());
    }
    Ok(constants)
}

fn primitive(field: &AnyField, element: Poly) -> Result<Poly, Error> {
    let (order, group) = (field.order_of(&element)?, field.order() - 1u8);
    if order == group {
        return Ok(element);
    }
    Err(Error::new(format!(
        "{} is not primitive: its order is {order}, and not {group}",
        field.to_hex(&element)
    ))
    .help("give an element of that order; `gfsmith eval SPEC -e 'order(...)'` tests one"))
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
        let letters = calculator.clone();
        let mut constants = read_constants(&field, &mut calculator, &mut options)?;
        constants.sort();
        let generator =
            options.generator.as_deref().map(|text| primitive(&field, calculator.value(text)?));
        calculator.generator = generator.transpose().map_err(|error| error.at(Key::Generator))?;
        calculator
            .generator
            .as_ref()
            .inspect(|generator| options.typed.set(Key::Generator, field.to_hex(generator)));
        let typed = options.formulas.clone();
        let formulas = super::formulas::read(&field, letters, &constants, &mut options.formulas)?;
        if options.formulas != typed {
            options.typed.replace(Key::Formulas, options.formulas.clone());
        }
        let resolved = Self { field, spec, options, target, constants, formulas, calculator };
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
        let Self { field, spec, options, target, constants, formulas, calculator } = self;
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
                calculator: calculator.clone(),
            }
            .with_product()
        })
    }
}
