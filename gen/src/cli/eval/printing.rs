//! What `eval` prints for an expression.

use gfsmith_math::algebra::Poly;
use gfsmith_math::algebra::dense::{self, Prime};
use gfsmith_math::field::calculator::{OUTERMOST, at, refuse};
use gfsmith_math::field::odd::polynomial_text;
use gfsmith_math::field::{AnyField, Calculator, Operator};
use gfsmith_math::spec::Error;
use gfsmith_math::spec::expression::{Expression, Kind};

use super::logarithm::{least_primitive, logarithm};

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

/// The value of an expression as it is printed.
pub fn evaluate(calculator: &mut Calculator, text: &str, format: Format) -> Result<String, Error> {
    let expression = calculator.parse(text)?;
    if let Some(polynomial) = product_of_minpolys(calculator, &expression)? {
        return Ok(polynomial_text(
            &Prime(calculator.field(1)?.characteristic()),
            &polynomial,
            'x',
        ));
    }
    let (name, arguments) = match &expression.kind {
        Kind::Call(name, arguments) if name == "trace" || OUTERMOST.contains(&&**name) => {
            (&**name, &arguments[..])
        }
        _ => ("", std::slice::from_ref(&expression)),
    };
    let (values, field) = values_of(calculator, name, arguments)?;
    let a = &values[0];
    let printed = match name {
        "order" => field.order_of(a).map(|order| order.to_string()),
        "log" => {
            let base = values.get(1).or(calculator.generator.as_ref()).cloned();
            let base = base.map_or_else(|| least_primitive(&field), Ok);
            base.and_then(|base| logarithm(&field, a, &base)).map(|log| log.to_string())
        }
        "poly" => {
            let coefficients = with_roots(&field, &values);
            let texts = coefficients.iter().map(|c| printed(calculator, &field, c, format));
            Ok(format!("[{}]", texts.collect::<Vec<_>>().join(", ")))
        }
        // A trace lies in the prime field, and is printed as an element of that in every basis.
        "trace" => {
            let trace = field.apply(&Operator::Trace, &[a]).unwrap_or_default().word(0);
            Ok(match format {
                Format::Hex => format!("{trace:#x}"),
                Format::Binary => format!("{trace:#b}"),
                _ => trace.to_string(),
            })
        }
        _ => Ok(printed(calculator, &field, a, format)),
    };
    printed.map_err(|error| at(expression.column, error))
}

/// The values of a function's arguments, and the field that holds them all.
fn values_of(
    calculator: &mut Calculator,
    name: &str,
    all: &[Expression],
) -> Result<(Vec<Poly>, AnyField), Error> {
    if let Some(extra) = all.get(if name == "log" { 2 } else { 1 }).filter(|_| name != "poly") {
        let message = format!("{name}() has one argument too many");
        return Err(refuse(
            extra,
            message,
            "log() takes a second, its base, and poly() any number",
        ));
    }
    let values: Vec<Poly> =
        all.iter().map(|part| calculator.element(part)).collect::<Result<_, _>>()?;
    let field = calculator.field(values.iter().map(Poly::bits).max().unwrap_or(1))?;
    Ok((values, field))
}

/// The coefficients, from the constant up, if the expression is one `minpoly` or a product of them.
fn product_of_minpolys(
    calculator: &mut Calculator,
    part: &Expression,
) -> Result<Option<Vec<u32>>, Error> {
    match &part.kind {
        Kind::Call(name, arguments) if name == "minpoly" => {
            let (values, field) = values_of(calculator, name, arguments)?;
            Ok(Some(field.relation(field.powers(&values[0]))))
        }
        Kind::Product(factors) if factors.iter().all(|(divides, _)| !divides) => {
            let (k, mut product) = (Prime(calculator.field(1)?.characteristic()), vec![1]);
            for (_, factor) in factors {
                let Some(factor) = product_of_minpolys(calculator, factor)? else {
                    return Ok(None);
                };
                product = dense::product(&k, &product, &factor);
            }
            Ok(Some(product))
        }
        _ => Ok(None),
    }
}

fn printed(calculator: &Calculator, field: &AnyField, a: &Poly, format: Format) -> String {
    match format {
        Format::Hex => field.to_hex(a),
        Format::Decimal => field.encoding(a).to_string(),
        Format::Binary => format!("0b{:01$b}", field.encoding(a), field.bits()),
        Format::Polynomial => as_polynomial(calculator, field, a),
        Format::Coords => format!("{:?}", field.coordinates(a)),
    }
}

/// In the root of each level that has a letter. Where one has none, its elements are in hex.
fn as_polynomial(calculator: &Calculator, field: &AnyField, a: &Poly) -> String {
    let (mut levels, mut monomials) = (Vec::new(), vec![field.integer(1)]);
    for (degree, root) in field.roots().into_iter().filter(|level| level.0 > 1) {
        let powers: Vec<Poly> = field.powers(&root).take(degree / monomials.len()).collect();
        let letters = calculator.scope.letters_of(&root);
        let letter =
            letters.min_by_key(|name| ["x", "y", "g"].iter().position(|other| other == name));
        let is_top = degree == field.degree();
        let letter = letter.or((is_top && !calculator.scope.knows("g")).then_some("g"));
        levels.push((monomials.len(), letter));
        monomials =
            powers.iter().flat_map(|power| monomials.iter().map(|m| field.mul(m, power))).collect();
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

/// The coefficients of the monic polynomial that has these roots, from the top down.
fn with_roots(field: &AnyField, roots: &[Poly]) -> Vec<Poly> {
    roots.iter().fold(vec![field.integer(1)], |product, root| {
        let shifted = product.iter().cloned().chain([Poly::ZERO]);
        let scaled = [Poly::ZERO].into_iter().chain(product.iter().map(|c| field.mul(c, root)));
        shifted.zip(scaled).filter_map(|(a, b)| field.apply(&Operator::Sub, &[&a, &b])).collect()
    })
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
