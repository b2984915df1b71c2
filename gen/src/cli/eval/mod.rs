//! `gfsmith eval`.

mod logarithm;
mod printing;

use gfsmith_math::field::{Calculator, Decimals};
use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::pipeline::{Resolved, settings};

use super::source::{self, Source};
use super::{print, spinner};

use printing::Format;

#[derive(clap::Args)]
pub struct Arguments {
    /// Elements in hex, with + - * / ^, brackets, inv(), sqrt(), trace(), solve(), norm(), order(),
    /// log(), minpoly(), poly() and reduce(); x is the root of the modulus. Repeat it for several values
    #[arg(short, long, value_name = "EXPR", required = true, allow_hyphen_values = true)]
    expr: Vec<String>,
    /// How an element is typed. With decimal, every decimal number but an exponent is an encoding
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    input: Input,
    /// How to print an element
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    format: Format,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Input {
    #[default]
    Hex,
    Decimal,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let spinner = spinner("building the field");
        let mut calculator = self.source.with_spec(calculator)?;
        if self.input == Input::Decimal {
            calculator.decimals = Decimals::Encodings;
        }
        spinner.set_message("evaluating");
        let values =
            self.expr.iter().map(|text| printing::evaluate(&mut calculator, text, self.format));
        print(&values.collect::<Result<Vec<_>, _>>()?.join("\n"))
    }
}

fn calculator(spec: &Spec) -> Result<Calculator, Error> {
    Calculator::closure(spec).unwrap_or_else(|| {
        let resolved = Resolved::new(spec)?;
        // A strategy changes no value, but a wrong one is still a mistake.
        resolved.options.strategy.as_ref().map(|_| resolved.plan()).transpose()?;
        Ok(resolved.calculator)
    })
}

/// `eval` for a fuzzer: it reads no file, and leaves a field past `most_bits` unbuilt.
pub fn evaluate(spec: &str, expression: &str, most_bits: usize) -> Result<Option<String>, Error> {
    let (spec, _) = source::parse(spec, "SPEC")?;
    let settings = settings(&spec)?;
    let is_small = settings.total_degree() * settings.characteristic.ilog2() as usize <= most_bits;
    is_small
        .then(|| printing::evaluate(&mut calculator(&spec)?, expression, Format::Hex))
        .transpose()
}
