//! The meaning of a user's formula. Equal subexpressions become one node, and constant ones a value.

use std::collections::BTreeMap;

use num_bigint::Sign;

use super::{Formula, Operation, Role, Sweep, Term};
use crate::algebra::Poly;
use crate::field::{AnyField, Calculator, Operator};
use crate::spec::expression::{Expression, Kind};
use crate::spec::formula::{Written, refuse};
use crate::spec::{ALPHA, Error, integer, quoted, suggestion};

const MOST_OPERATIONS: usize = 4096;

/// A formula of the spec.
#[derive(Clone)]
pub struct UserFormula {
    pub name: String,
    /// As it was typed, on one line.
    pub text: String,
    /// The names of the operands, and then of the scalars.
    pub inputs: Vec<String>,
    /// The inputs' names, in the case that they were typed in.
    pub spellings: Vec<String>,
    pub sweep: Sweep,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Known(Poly),
    Term(Term),
}

struct Reader<'a> {
    field: &'a AnyField,
    calculator: &'a mut Calculator,
    formula: &'a mut Formula,
    /// The inputs, and the definitions so far.
    names: BTreeMap<String, Value>,
    nodes: BTreeMap<(String, Vec<Term>), Term>,
    /// The further operations that the powers p^k are, where each is written out.
    squares: usize,
}

impl Reader<'_> {
    fn node(&mut self, operator: Operator, operands: &[Term]) -> Term {
        let mut key = (format!("{operator:?}"), operands.to_vec());
        if matches!(operator, Operator::Add | Operator::Mul) {
            key.1.sort();
        }
        if let (Operator::Frobenius(k), false) = (&operator, self.nodes.contains_key(&key)) {
            self.squares += k - 1;
        }
        *self.nodes.entry(key).or_insert_with(|| self.formula.push(operator, operands))
    }

    fn term(&mut self, value: &Value) -> Term {
        match value {
            Value::Known(value) => self.node(Operator::Constant(value.clone()), &[]),
            Value::Term(term) => *term,
        }
    }

    fn apply(&mut self, operator: Operator, operands: &[&Value]) -> Value {
        use Value::Known;
        let known =
            |value: &&'_ Value| if let Known(value) = value { Some(value.clone()) } else { None };
        if let Some(values) = operands.iter().map(known).collect::<Option<Vec<Poly>>>() {
            return Known(
                self.field.apply(&operator, &values.iter().collect::<Vec<_>>()).unwrap_or_default(),
            );
        }
        let (is_binary, one) = (self.field.characteristic() == 2, self.field.integer(1));
        match (operator, operands) {
            (Operator::IfZero, [Known(zero), a]) if zero.is_zero() => (*a).clone(),
            (Operator::IfZero, [Known(_), _]) => Known(Poly::ZERO),
            (Operator::IfZero, [_, Known(zero)]) if zero.is_zero() => Known(Poly::ZERO),
            (Operator::TraceTo(_), [a]) if self.field.degree() == 1 => (*a).clone(),
            (Operator::Sub, _) if is_binary => self.apply(Operator::Add, operands),
            (Operator::Add, [a, b]) if is_binary && a == b => Known(Poly::ZERO),
            (Operator::Add, [Known(zero), a])
            | (Operator::Add | Operator::Sub, [a, Known(zero)])
                if zero.is_zero() =>
            {
                (*a).clone()
            }
            (Operator::Mul, [Known(factor), a] | [a, Known(factor)]) => match factor {
                _ if factor.is_zero() => Known(Poly::ZERO),
                _ if *factor == one => (*a).clone(),
                _ => self.apply(Operator::Times(factor.clone()), &[a]),
            },
            (operator, _) => {
                let terms: Vec<Term> = operands.iter().map(|value| self.term(value)).collect();
                Value::Term(self.node(operator, &terms))
            }
        }
    }

    fn power(&mut self, base: &Value, exponent: &Expression) -> Result<Value, Error> {
        let (sign, magnitude) =
            integer(exponent).map_err(|error| placed(exponent, &error))?.into_parts();
        if sign == Sign::NoSign {
            return Ok(Value::Known(self.field.integer(1)));
        }
        // Powers repeat with the group's order, but a positive one must stay positive for zero.
        let reduced = (magnitude - 1u8) % (self.field.order() - 1u8) + 1u8;
        let base =
            if sign == Sign::Minus { self.apply(Operator::Inverse, &[base]) } else { base.clone() };
        let chain = Formula::of_power(self.field.characteristic(), self.field.degree(), &reduced);
        Ok(chain
            .run(&[base], |node, operands| self.apply(node.operator.clone(), operands))
            .remove(0))
    }

    fn name(&self, name: &str, part: &Expression) -> Result<Value, Error> {
        let spelt_out = || self.names.get("alpha").filter(|_| name == ALPHA);
        if let Some(own) = self.names.get(name).or_else(spelt_out) {
            return Ok(own.clone());
        }
        let value = self.calculator.scope.value(name).ok_or_else(|| {
            let own = self.names.keys().map(String::as_str);
            let known: Vec<&str> = own.chain(self.calculator.scope.names()).collect();
            refuse(part.column, format!("unknown name {}", quoted(name)), suggestion(name, &known))
        })?;
        value.map(Value::Known).map_err(|error| placed(part, &error))
    }

    fn call(
        &mut self,
        part: &Expression,
        name: &str,
        arguments: &[Expression],
    ) -> Result<Value, Error> {
        let (a, is_binary) = (self.read(&arguments[0])?, self.field.characteristic() == 2);
        let refused = |message: &str, help: &str| Err(refuse(part.column, message, help));
        match (name, arguments) {
            ("select", [_, first, second]) => {
                let (first, second) = (self.read(first)?, self.read(second)?);
                let difference = self.apply(Operator::Sub, &[&second, &first]);
                let change = self.apply(Operator::IfZero, &[&a, &difference]);
                Ok(self.apply(Operator::Add, &[&first, &change]))
            }
            ("select", _) => refused(
                "select() takes three arguments",
                "select(c, a, b) is a if c is not zero, and else b",
            ),
            (_, [_, _, ..]) => {
                refused("a function takes one argument", "put each result after a comma of its own")
            }
            ("is_zero", _) => {
                Ok(self.apply(Operator::IfZero, &[&a, &Value::Known(self.field.integer(1))]))
            }
            ("trace", _) => Ok(self.apply(Operator::TraceTo(1), &[&a])),
            ("sqrt", _) if is_binary => Ok(self.apply(Operator::Sqrt, &[&a])),
            ("inv", _) => Ok(self.apply(Operator::Inverse, &[&a])),
            ("sqrt", _) => {
                refused("sqrt() is for characteristic 2 only", "use `checked_sqrt` on the result")
            }
            ("sum", _) => refused(
                "`sum` is inside an expression",
                "put it around a whole result, as in sum(a * b)",
            ),
            _ => refused(
                &format!("unknown function {}", quoted(name)),
                &suggestion(name, &["sqrt", "inv", "sum", "is_zero", "select", "trace"]),
            ),
        }
    }

    fn read(&mut self, part: &Expression) -> Result<Value, Error> {
        let value = match &part.kind {
            Kind::Number(_) | Kind::Coordinates(_) => {
                let value = self.calculator.element(part);
                Value::Known(value.map_err(|error| placed(part, &error))?)
            }
            Kind::Name(name) => self.name(name, part)?,
            Kind::Negate(a) => {
                let a = self.read(a)?;
                self.apply(Operator::Sub, &[&Value::Known(Poly::ZERO), &a])
            }
            Kind::Call(name, arguments) => self.call(part, name, arguments)?,
            Kind::Power { base, exponent, .. } => {
                let base = self.read(base)?;
                self.calculator.check_notation(part, true).map_err(|error| placed(part, &error))?;
                self.power(&base, exponent)?
            }
            Kind::Sum(parts) | Kind::Product(parts) => {
                let mut total = self.read(&parts[0].1)?;
                for (is_inverse, next) in &parts[1..] {
                    let (value, is_sum) = (self.read(next)?, matches!(part.kind, Kind::Sum(_)));
                    let value = if *is_inverse && !is_sum {
                        self.apply(Operator::Inverse, &[&value])
                    } else {
                        value
                    };
                    let operator = if !is_sum {
                        Operator::Mul
                    } else if *is_inverse {
                        Operator::Sub
                    } else {
                        Operator::Add
                    };
                    total = self.apply(operator, &[&total, &value]);
                    self.check_length(next)?;
                }
                total
            }
        };
        self.check_length(part).map(|()| value)
    }

    fn check_length(&self, part: &Expression) -> Result<(), Error> {
        if self.nodes.len() + self.squares <= MOST_OPERATIONS {
            return Ok(());
        }
        let help = "split the formula; a power counts as its squares and products";
        Err(refuse(
            part.column,
            format!("this is past the limit of {MOST_OPERATIONS} operations"),
            help,
        ))
    }

    fn results(&mut self, written: &Written, inputs: &[Term]) -> Result<Vec<Term>, Error> {
        let all: Vec<_> = written
            .inputs
            .iter()
            .chain(written.definitions.iter().map(|definition| &definition.0))
            .collect();
        let mut seen = std::collections::BTreeSet::new();
        if let Some((name, column)) = all.into_iter().find(|name| !seen.insert(&name.0)) {
            return Err(refuse(
                *column,
                format!("the name `{name}` is given twice"),
                "choose another; case does not tell names apart",
            ));
        }
        self.names.extend(
            written
                .inputs
                .iter()
                .zip(inputs)
                .map(|(name, &term)| (name.0.clone(), Value::Term(term))),
        );
        for ((name, _), expression) in &written.definitions {
            let value = self.read(expression)?;
            self.names.insert(name.clone(), value);
        }
        let result = |(expression, _): &(Expression, bool)| {
            self.read(expression).map(|value| self.term(&value))
        };
        written.results.iter().map(result).collect()
    }
}

/// An error of the calculator's, at its place in the formula.
fn placed(part: &Expression, error: &Error) -> Error {
    refuse(part.column, error.message(), error.fix().unwrap_or_default())
}

impl UserFormula {
    /// Formula `index` of a spec, whose names `calculator` has.
    pub fn new(
        field: &AnyField,
        calculator: &mut Calculator,
        index: usize,
        text: &str,
        written: &Written,
    ) -> Result<Self, Error> {
        let mut outcome = Ok(());
        let meaning =
            Formula::new(&vec![field.degree(); written.inputs.len()], |formula, inputs| {
                let (names, nodes) = Default::default();
                let mut reader = Reader { field, calculator, formula, names, nodes, squares: 0 };
                reader
                    .results(written, inputs)
                    .map_err(|error| outcome = Err(error))
                    .unwrap_or_default()
            });
        outcome?;
        let (name, result) =
            (format!("formula{index}"), format!("the results of {}", written.name.0));
        let sweep = Sweep {
            operation: Operation::new(&name, &result, Role::Formula, meaning.pruned()),
            name,
            scalars: written.scalars,
            sums: written.results.iter().map(|result| result.1).collect(),
            has_nibbles: false,
        };
        let spelling = |(name, column): &(String, usize)| {
            text.chars().skip(column - 1).take(name.len()).collect()
        };
        let spellings = written.inputs.iter().map(spelling).collect();
        let (text, inputs) =
            (text.split_whitespace().collect::<Vec<_>>().join(" "), written.inputs.iter());
        Ok(Self {
            name: written.name.0.clone(),
            text,
            inputs: inputs.map(|name| name.0.clone()).collect(),
            spellings,
            sweep,
        })
    }

    /// Whether its results can take the place of its first operands.
    pub fn has_in_place(&self) -> bool {
        (1..=self.sweep.operands()).contains(&self.sweep.outputs())
    }

    /// Whether it can be a layer of a transform.
    pub fn has_blocks(&self) -> bool {
        let sweep = &self.sweep;
        sweep.scalars > 0
            && sweep.outputs() == sweep.operands()
            && sweep.outputs() == sweep.sums.len()
    }

    /// The names of its public functions.
    pub fn names(&self) -> Vec<String> {
        let forms = [
            ("", true),
            ("_slices", true),
            ("_in_place", self.has_in_place()),
            ("_blocks", self.has_blocks()),
        ];
        forms
            .into_iter()
            .filter(|form| form.1)
            .map(|form| format!("{}{}", self.name, form.0))
            .collect()
    }
}
