//! The values of a spec's `constants` and `generator`, and the names that they put in doubt.

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Calculator};
use gfsmith_math::spec::{ALPHA, Error, Key, Number, Options, Spec};

use crate::emit::taken_name;

/// Reads them into `calculator`, and returns the constants in the order of their names. A value
/// that is an expression is spelt out in `options`.
pub(super) fn read(
    field: &AnyField,
    calculator: &mut Calculator,
    typed: &Spec,
    options: &mut Options,
) -> Result<Vec<(String, Poly)>, Error> {
    let is_taken =
        |(name, _): &(String, _)| taken_name(&format!("mul_{}", name.to_lowercase())).is_some();
    if let Some(i) = options.constants.iter().position(is_taken) {
        let name = &options.constants[i].0;
        let error = Error::new(format!(
            "the constant `{name}` has a name that is taken: the field has a `mul_{name}`"
        ));
        return Err(error.help("choose another").at(Key::Constants).item(i));
    }
    let mut constants = read_constants(field, calculator, &options.constants)?;
    if options.constants.iter().any(|(_, text)| Number::parse(text).is_none()) {
        let items = constants.iter().map(|(name, value)| format!("{name}={}", field.to_hex(value)));
        options.typed.replace(Key::Constants, items.collect());
    }
    for (name, value) in &constants {
        let letter = letter_for(name);
        let others = options.constants.iter().enumerate().filter(|(_, other)| other.0 != *name);
        calculator.scope.add_rival(&letter, value, &format!("the constant `{name}`"));
        for (i, (_, text)) in others {
            calculator.check_name(text, &letter).map_err(|e| e.at(Key::Constants).item(i))?;
        }
    }
    if let Some(text) = &options.generator {
        let generator = calculator.value(text).and_then(|element| primitive(field, element));
        let generator = generator.map_err(|error| error.at(Key::Generator))?;
        options.typed.set(Key::Generator, field.to_hex(&generator));
        calculator.set_generator(generator);
        let is_constant = constants.iter().any(|(name, _)| letter_for(name) == "g");
        for (i, (_, text)) in options.constants.iter().enumerate().filter(|_| !is_constant) {
            calculator.check_name(text, "g").map_err(|e| e.at(Key::Constants).item(i))?;
        }
        let of_basis = typed.get(Key::DualOf).filter(|_| !is_constant);
        of_basis
            .map_or(Ok(()), |value| calculator.check_name(&value.element(), "g"))
            .map_err(|error| error.at(Key::DualOf))?;
    }
    constants.sort();
    Ok(constants)
}

/// The letter that an expression would take a constant's name for.
fn letter_for(name: &str) -> String {
    if name.eq_ignore_ascii_case("alpha") { ALPHA.to_owned() } else { name.to_lowercase() }
}

/// A number is an encoding. Any other value is an expression, which may use other constants. One
/// that cannot be read yet waits for the next round, since a table's keys have no order.
fn read_constants(
    field: &AnyField,
    calculator: &mut Calculator,
    texts: &[(String, String)],
) -> Result<Vec<(String, Poly)>, Error> {
    let mut values: Vec<Result<Poly, Error>> = vec![Err(Error::new("")); texts.len()];
    loop {
        let mut has_gained = false;
        for ((name, text), value) in texts.iter().zip(&mut values).filter(|pair| pair.1.is_err()) {
            *value = match Number::parse(text) {
                Some(number) => number.and_then(|number| {
                    let message =
                        format!("the constant `{name}` is out of range for {}", field.title());
                    field.decode(&number.value()).ok_or(Error::new(message).help(field.range()))
                }),
                None => calculator.value(text),
            };
            let Ok(value) = value else { continue };
            has_gained = true;
            if !calculator.scope.is_letter(&name.to_lowercase()) {
                calculator.scope.define(name, value);
            }
        }
        if !has_gained {
            let named = |(i, (value, (name, _))): (usize, (Result<Poly, Error>, &(String, _)))| {
                Ok((name.clone(), value.map_err(|error| error.at(Key::Constants).item(i))?))
            };
            return values.into_iter().zip(texts).enumerate().map(named).collect();
        }
    }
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
