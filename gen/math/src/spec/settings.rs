//! Reading each value of a spec, and the rules between keys.

use super::number::Number;
use super::{
    Basis, Error, Key, Letters, Named, Options, Spec, Step, Terms, Value, Vectors, fold_name,
    integer, modulus, quoted, suggestion,
};

/// The largest total degree.
pub const MAX_DEGREE: usize = 4096;
/// The most items that `extension` can have.
const MAX_STEPS: usize = 12;

/// Which end of the encoding holds coordinate 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// Coordinate i is bit i.
    Lsb,
    /// Coordinate i is bit m - 1 - i.
    Msb,
}

/// A spec whose values have all been read, and are within the limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub characteristic: u32,
    /// The degree of the base field.
    pub degree: usize,
    /// The modulus, if one was given. It is monic.
    pub modulus: Option<Terms>,
    pub named: Option<Named>,
    pub basis: Basis,
    pub steps: Vec<Step>,
    pub letters: Letters,
    /// A further basis, for the field that all those give.
    pub vectors: Option<Vectors>,
    /// How many of the steps came from a preset.
    pub preset_steps: usize,
    pub bit_order: BitOrder,
    pub options: Options,
}

impl Settings {
    pub fn total_degree(&self) -> usize {
        self.steps.iter().map(|step| step.degree(self.characteristic)).product::<usize>()
            * self.degree
    }

    /// Whether the field's one has the encoding 1.
    pub fn has_plain_one(&self) -> bool {
        let is_plain = matches!(self.basis, Basis::Polynomial { shift: 0 } | Basis::Tower(_));
        (is_plain || self.degree == 1)
            && self.vectors.is_none()
            && (self.bit_order == BitOrder::Lsb || self.total_degree() == 1)
            && !self.steps.iter().any(Step::is_normal)
    }

    pub fn read(typed: &Spec) -> Result<Self, Error> {
        let mut spec = text(typed, Key::Preset)?.map_or(Ok(Spec::default()), Spec::of_preset)?;
        let preset_steps = spec.get(Key::Extension).map_or(0, |steps| steps.items().len());
        let is_binary = spec.get(Key::Characteristic).is_none();
        spec.overlay(typed);

        let characteristic = characteristic(&spec)?;
        if characteristic != 2 {
            refuse_binary_keys(
                &if is_binary { typed.clone() } else { typed.without(Key::Preset) },
                &spec,
            )?;
        }
        let typed = &modulus::from_coefficients(typed, characteristic)?;
        typed.get(Key::Modulus).inspect(|&modulus| spec.set(Key::Modulus, modulus.clone()));
        let (degree, modulus) = modulus::read(&spec, typed, characteristic)?;
        let mut letters = Letters::new(modulus::letter(&spec), degree);
        let orders = [("lsb", BitOrder::Lsb), ("msb", BitOrder::Msb)];
        Ok(Self {
            characteristic,
            degree,
            basis: Basis::read(&spec, degree, characteristic, &letters)?,
            modulus,
            named: modulus::named(&spec),
            steps: steps(&spec, degree, characteristic, preset_steps, &mut letters)?,
            letters,
            vectors: Vectors::read(&spec, typed)?,
            preset_steps,
            bit_order: choice(&spec, Key::BitOrder, &orders)?.unwrap_or(BitOrder::Lsb),
            options: Options::read(&spec, characteristic)?,
        })
    }
}

pub(super) fn text(spec: &Spec, key: Key) -> Result<Option<&str>, Error> {
    match spec.get(key) {
        None => Ok(None),
        Some(Value::Text(text)) => Ok(Some(text)),
        Some(Value::List(_)) => Err(Error::new(format!("`{key}` takes one value, not a list"))
            .help("remove the brackets")
            .at(key)),
    }
}

pub(super) fn choice<T: Copy>(
    spec: &Spec,
    key: Key,
    choices: &[(&str, T)],
) -> Result<Option<T>, Error> {
    let Some(text) = text(spec, key)? else { return Ok(None) };
    let chosen = choices.iter().find(|(name, _)| *name == fold_name(text));
    chosen.map(|(_, value)| Some(*value)).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        Error::new(format!("`{key}` cannot be {}", quoted(text)))
            .help(suggestion(text, &names))
            .at(key)
    })
}

/// A whole number from `least` to `most`.
pub(super) fn count(
    spec: &Spec,
    key: Key,
    least: usize,
    most: usize,
) -> Result<Option<usize>, Error> {
    let Some(text) = text(spec, key)? else { return Ok(None) };
    let digits = text.trim().trim_start_matches('+');
    let number = Number::parse(digits.strip_suffix(".0").unwrap_or(digits));
    let number = number.map(|number| number.map_or(usize::MAX, |n| n.saturated()));
    let computed = || integer::whole(text).map(|value| value.try_into().unwrap_or(usize::MAX));
    let problem = match number.or_else(|| computed().filter(|_| key == Key::Characteristic)) {
        Some(number) if (least..=most).contains(&number) => return Ok(Some(number)),
        Some(number) if number > most => format!("is past the limit of {most}"),
        Some(_) => "is too small".to_owned(),
        None => "is not a whole number".to_owned(),
    };
    Err(Error::new(format!("the {key} {} {problem}", quoted(text)))
        .help(format!("`{key}` takes a number from {least} to {most}"))
        .at(key))
}

pub(super) fn characteristic(spec: &Spec) -> Result<u32, Error> {
    let p = count(spec, Key::Characteristic, 2, u32::MAX as usize)?.unwrap_or(2);
    let Some(divisor) = (2..=p.isqrt()).find(|&divisor| p.is_multiple_of(divisor)) else {
        return Ok(p as u32);
    };
    let help = match p.ilog(divisor) {
        power if divisor.pow(power) == p => {
            format!("for GF({p}), give `characteristic = {divisor}` and `degree = {power}`")
        }
        _ => "a finite field has p^m elements: give the prime p, and `degree = m`".to_owned(),
    };
    Err(Error::new(format!("the characteristic {p} is not prime: {divisor} divides it"))
        .help(help)
        .at(Key::Characteristic))
}

fn refuse_binary_keys(typed: &Spec, spec: &Spec) -> Result<(), Error> {
    let is = |key: Key, value: &str| matches!(text(spec, key), Ok(Some(text)) if fold_name(text) == value);
    let mut keys = [Key::Preset, Key::GaussianType, Key::Tower].into_iter();
    let given = keys.find(|&key| typed.get(key).is_some()).map(|key| (key, key.to_string()));
    let mut values = [(Key::BitOrder, "msb"), (Key::Basis, "gaussian")].into_iter();
    let given = given.or(values
        .find(|&(key, value)| is(key, value))
        .map(|(k, v)| (k, format!("{k} = \"{v}\""))));
    given.map_or(Ok(()), |(key, what)| {
        Err(Error::new(format!("`{what}` is for characteristic 2 only"))
            .help("remove it; an odd characteristic has polynomial, normal and self-dual bases")
            .at(key))
    })
}

fn steps(
    spec: &Spec,
    mut degree: usize,
    p: u32,
    preset_steps: usize,
    letters: &mut Letters,
) -> Result<Vec<Step>, Error> {
    let items = spec.get(Key::Extension).map_or(&[][..], Value::items);
    if items.len() > MAX_STEPS {
        return Err(Error::new(format!("{} steps are past the limit of {MAX_STEPS}", items.len()))
            .help("use fewer steps, of higher degree")
            .at(Key::Extension));
    }
    let mut read = |item: &str| {
        let step = Step::parse(item, letters)?;
        degree = degree.saturating_mul(step.degree(p));
        letters.add(&step, degree);
        if degree > MAX_DEGREE {
            let message = format!("the total degree {degree} is past the limit of {MAX_DEGREE}");
            return Err(Error::new(message).help("use a smaller base field, or fewer steps"));
        }
        Ok(step)
    };
    let place =
        |error: Error, i: usize| error.at(Key::Extension).item(i.saturating_sub(preset_steps));
    items.iter().enumerate().map(|(i, item)| read(item).map_err(|e| place(e, i))).collect()
}
