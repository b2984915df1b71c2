//! From a formula's expressions to its nodes. Equal subexpressions become one node, and constant ones a value.

use std::collections::BTreeMap;

use num_bigint::Sign;

use crate::algebra::Poly;
use crate::field::{AnyField, Calculator, Operator};
use crate::formula::{Formula, Term};
use crate::spec::expression::{Expression, Kind};
use crate::spec::formula::refuse;
use crate::spec::{ALPHA, Error, integer_with, quoted, suggestion};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    Known(Poly),
    Term(Term),
}

/// What a name or a result stands for.
#[derive(Clone)]
pub(super) enum Named {
    Element(Value),
    Array(Vec<Value>),
}

pub(super) struct Reader<'a> {
    pub field: &'a AnyField,
    calculator: &'a mut Calculator,
    formula: &'a mut Formula,
    /// The inputs, and the definitions so far.
    pub names: BTreeMap<String, Named>,
    /// The name of every index in the formula, and the values of those whose expression is being read.
    declared: &'a [String],
    pub indices: Vec<(String, i64)>,
    /// How many values the indices have taken.
    pub turns: usize,
    nodes: BTreeMap<(String, Vec<Term>), Term>,
    /// The further operations that the powers p^k are, where each is written out.
    squares: usize,
    most_operations: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        field: &'a AnyField,
        calculator: &'a mut Calculator,
        formula: &'a mut Formula,
        declared: &'a [String],
        most_operations: usize,
    ) -> Self {
        let (names, indices, nodes) = Default::default();
        Self {
            field,
            calculator,
            formula,
            names,
            declared,
            indices,
            turns: 0,
            nodes,
            squares: 0,
            most_operations,
        }
    }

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

    pub fn term(&mut self, value: &Value) -> Term {
        match value {
            Value::Known(value) => self.node(Operator::Constant(value.clone()), &[]),
            Value::Term(term) => *term,
        }
    }

    pub fn apply(&mut self, operator: Operator, operands: &[&Value]) -> Value {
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
        let (sign, magnitude) = integer_with(exponent, &self.indices)
            .map_err(|error| placed(exponent, &error))?
            .into_parts();
        if sign == Sign::NoSign {
            return Ok(Value::Known(self.field.integer(1)));
        }
        // Powers repeat with the group's order, but a positive one must stay positive for zero.
        let reduced = (magnitude - 1u8) % (self.field.order() - 1u8) + 1u8;
        let base =
            if sign == Sign::Minus { self.apply(Operator::Inverse, &[base]) } else { base.clone() };
        if let Value::Known(base) = &base {
            return Ok(Value::Known(self.field.pow(base, &reduced)));
        }
        let chain = Formula::of_power(self.field.characteristic(), self.field.degree(), &reduced);
        Ok(chain
            .run(&[base], |node, operands| self.apply(node.operator.clone(), operands))
            .remove(0))
    }

    fn name(&self, name: &str, part: &Expression) -> Result<Value, Error> {
        let spelt_out = || self.names.get("alpha").filter(|_| name == ALPHA);
        match self.names.get(name).or_else(spelt_out) {
            Some(Named::Element(own)) => return Ok(own.clone()),
            Some(Named::Array(_)) => {
                let help = format!("give it a subscript, as in {name}[0]");
                return Err(refuse(
                    part.column,
                    format!("`{name}` is an array, and this takes an element"),
                    help,
                ));
            }
            None if self.declared.iter().any(|index| index == name) => {
                let help = "an index is an integer, for subscripts, exponents and bounds";
                return Err(refuse(
                    part.column,
                    format!("`{name}` is an index, and this takes an element"),
                    help,
                ));
            }
            None => {}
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
        if let ("sum" | "product", [list]) = (name, arguments)
            && self.is_array(list)
        {
            return self.total(list, name == "sum");
        }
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
                "put it around a whole result, as in sum(a * b), or give it an index, as in sum(s[i] for i in 0..8)",
            ),
            ("product", _) => {
                refused("product() has no index", "write product(s[i] for i in 0..8)")
            }
            _ => refused(
                &format!("unknown function {}", quoted(name)),
                &suggestion(name, &["sqrt", "inv", "sum", "product", "is_zero", "select", "trace"]),
            ),
        }
    }

    pub fn read(&mut self, part: &Expression) -> Result<Value, Error> {
        let value = match &part.kind {
            Kind::Number(_) | Kind::Coordinates(_) => {
                let value = self.calculator.element(part);
                Value::Known(value.map_err(|error| placed(part, &error))?)
            }
            Kind::Name(name) => self.name(name, part)?,
            Kind::Subscript(name, subscript) => self.element(part, name, subscript)?,
            Kind::Each(..) | Kind::Remainder(_) => {
                let help =
                    "an array is a whole result or definition, or stands in sum() or product()";
                return Err(refuse(
                    part.column,
                    "this is an array, where an element is needed",
                    help,
                ));
            }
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

    pub fn check_length(&self, part: &Expression) -> Result<(), Error> {
        if self.nodes.len() + self.squares <= self.most_operations {
            return Ok(());
        }
        let help = "split the formula; a power counts as its squares and products";
        Err(refuse(
            part.column,
            format!("this is past the limit of {} operations", self.most_operations),
            help,
        ))
    }
}

/// An error of the calculator's, at its place in the formula.
pub(super) fn placed(part: &Expression, error: &Error) -> Error {
    refuse(part.column, error.message(), error.fix().unwrap_or_default())
}
