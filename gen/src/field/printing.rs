//! What `eval` prints for an expression.

use super::calculator::{at, refuse};
use super::odd::polynomial_text;
use super::{AnyField, Calculator, Operator};
use crate::algebra::Poly;
use crate::algebra::dense::Prime;
use crate::spec::syntax::Kind;
use crate::spec::{Error, Warning};

/// How an element is printed.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Hex,
    Decimal,
    Binary,
    Polynomial,
    Coords,
}

impl Calculator {
    /// The value of an expression as it is printed. `warn` gets each part that has a second
    /// ordinary reading.
    pub fn evaluate(
        &mut self,
        text: &str,
        format: Format,
        warn: &dyn Fn(&Warning),
    ) -> Result<String, Error> {
        let expression = self.parse(text)?;
        let (name, arguments) = match &expression.kind {
            Kind::Call(name, arguments)
                if ["order", "trace", "log", "minpoly"].contains(&&**name) =>
            {
                (&**name, &arguments[..])
            }
            _ => ("", std::slice::from_ref(&expression)),
        };
        if let Some(extra) = arguments.get(if name == "log" { 2 } else { 1 }) {
            return Err(refuse(
                extra,
                format!("{name}() has one argument too many"),
                "only log() takes a second, its base",
            ));
        }
        let values: Vec<Poly> =
            arguments.iter().map(|part| self.element(part, warn)).collect::<Result<_, _>>()?;
        let (a, field) =
            (&values[0], self.field(values.iter().map(Poly::bits).max().unwrap_or(1))?);
        let printed = match name {
            "order" => field.order_of(a).map(|order| order.to_string()),
            "log" => {
                let base = values.get(1).or(self.generator.as_ref()).cloned();
                let base = base.map_or_else(|| field.least_primitive(), Ok);
                base.and_then(|base| field.logarithm(a, &base)).map(|log| log.to_string())
            }
            "minpoly" => Ok(polynomial_text(
                &Prime(field.characteristic()),
                &field.relation(field.powers(a)),
                'x',
            )),
            // A trace lies in the prime field, and is printed as an element of that in every basis.
            "trace" => {
                let trace = field.apply(&Operator::Trace, &[a]).unwrap_or_default().word(0);
                Ok(match format {
                    Format::Hex => format!("{trace:#x}"),
                    Format::Binary => format!("{trace:#b}"),
                    _ => trace.to_string(),
                })
            }
            _ => Ok(match format {
                Format::Hex => field.to_hex(a),
                Format::Decimal => field.encoding(a).to_string(),
                Format::Binary => format!("0b{:01$b}", field.encoding(a), field.bits()),
                Format::Polynomial => self.as_polynomial(&field, a),
                Format::Coords => format!("{:?}", field.coordinates(a)),
            }),
        };
        printed.map_err(|error| at(expression.column, error))
    }

    /// In the root of each level that has a letter. Where one has none, its elements are in hex.
    fn as_polynomial(&self, field: &AnyField, a: &Poly) -> String {
        let (mut levels, mut monomials) = (Vec::new(), vec![field.integer(1)]);
        for (degree, root) in field.roots().into_iter().filter(|level| level.0 > 1) {
            let powers: Vec<Poly> = field.powers(&root).take(degree / monomials.len()).collect();
            let names = self
                .names
                .iter()
                .filter(|(name, value)| name.chars().count() == 1 && **value == root);
            let letter = names
                .map(|(name, _)| name)
                .min_by_key(|name| ["x", "y", "g"].iter().position(|other| other == name));
            let letter = letter.map(String::as_str).or((degree == field.degree()).then_some("g"));
            levels.push((monomials.len(), letter));
            monomials = powers
                .iter()
                .flat_map(|power| monomials.iter().map(|m| field.mul(m, power)))
                .collect();
        }
        let map = field.map_of(monomials);
        let (coordinates, p) = (map.left_inverse().apply(a), field.characteristic());
        let digits: Vec<u32> = match p {
            2 => (0..field.degree()).map(|i| coordinates.bit(i).into()).collect(),
            _ => coordinates.digits(field.degree()),
        };
        let in_hex = |digits: &[u32]| {
            let bits = Poly::from_exponents((0..digits.len()).filter(|&i| digits[i] != 0));
            format!(
                "{:#x}",
                field.encoding(&map.apply(&if p == 2 { bits } else { Poly::from_digits(digits) }))
            )
        };
        nested(&digits, &levels, &in_hex)
    }
}

/// Each level is the coordinates of one of its coefficients, and its letter.
fn nested(
    digits: &[u32],
    levels: &[(usize, Option<&str>)],
    in_hex: &dyn Fn(&[u32]) -> String,
) -> String {
    let Some((&(size, letter), below)) =
        levels.split_last().filter(|_| digits[1..].iter().any(|&d| d != 0))
    else {
        return digits[0].to_string();
    };
    let Some(letter) = letter else { return in_hex(digits) };
    let term = |(exponent, coefficient): (usize, &[u32])| {
        let (text, power) = (
            nested(coefficient, below, in_hex),
            if exponent == 1 { letter.to_owned() } else { format!("{letter}^{exponent}") },
        );
        match &*text {
            "0" => None,
            _ if exponent == 0 => Some(text),
            "1" => Some(power),
            _ if text.contains('+') => Some(format!("({text})*{power}")),
            _ => Some(format!("{text}*{power}")),
        }
    };
    digits.chunks(size).enumerate().rev().filter_map(term).collect::<Vec<_>>().join(" + ")
}
