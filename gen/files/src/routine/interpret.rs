//! Runs a routine. Elements are those of the reference arithmetic.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Operator};
use gfsmith_math::formula::Formula;
use gfsmith_software::program::lanes::{Binary, Half, Unary};

use super::{Expr, Kind, Library, Statement, Type, apply};

/// What went wrong, in words.
pub type Fault = String;

#[derive(Clone)]
pub enum Value {
    Nothing,
    /// An integer, a `bool` or a lane.
    Bits(u128),
    Element(Poly),
    /// Some entries of an array: their start, and their number.
    Slice(Rc<RefCell<Vec<Value>>>, usize, usize),
}

impl Value {
    pub fn array(entries: Vec<Self>) -> Self {
        let length = entries.len();
        Self::Slice(Rc::new(RefCell::new(entries)), 0, length)
    }

    pub fn entries(&self) -> Vec<Self> {
        let Self::Slice(array, start, length) = self else { return Vec::new() };
        array.borrow()[*start..][..*length].to_vec()
    }

    pub fn bits(&self) -> u128 {
        if let Self::Bits(bits) = self { *bits } else { 0 }
    }

    fn element(&self) -> Result<&Poly, Fault> {
        if let Self::Element(value) = self {
            Ok(value)
        } else {
            Err("an element is read before it is set".to_owned())
        }
    }

    /// The array that a slice is a part of, and the place there of its entries from `index` to `end`.
    fn place(&self, index: usize, end: usize) -> Result<(&RefCell<Vec<Self>>, usize), Fault> {
        match self {
            Self::Slice(array, start, length) if end <= *length => Ok((array, start + index)),
            _ => Err(format!("the index {index} is out of range")),
        }
    }
}

pub struct Interpreter<'a> {
    pub library: &'a Library,
    pub field: &'a AnyField,
    /// What each helper computes, by its name.
    pub helpers: &'a [(String, Formula)],
    /// The routines' tables, by name.
    pub tables: BTreeMap<String, Value>,
}

type Variables = BTreeMap<String, Value>;

/// How a statement leaves the block that it is in.
enum Exit {
    Break,
    Return(Value),
}

impl Interpreter<'_> {
    pub fn call(&self, name: &str, arguments: Vec<Value>) -> Result<Value, Fault> {
        let function = self.library.functions.get(name);
        let Some((function, body)) =
            function.and_then(|function| Some((function, function.body.as_ref()?)))
        else {
            return self.primitive(name, &arguments);
        };
        let mut variables = self.tables.clone();
        variables.extend(
            function.parameters.iter().map(|parameter| parameter.name.clone()).zip(arguments),
        );
        Ok(match self.block(body, &mut variables)? {
            Some(Exit::Return(value)) => value,
            _ => Value::Nothing,
        })
    }

    fn block(&self, body: &[Statement], variables: &mut Variables) -> Result<Option<Exit>, Fault> {
        for statement in body {
            if let Some(exit) = self.statement(statement, variables)? {
                return Ok(Some(exit));
            }
        }
        Ok(None)
    }

    fn statement(
        &self,
        statement: &Statement,
        variables: &mut Variables,
    ) -> Result<Option<Exit>, Fault> {
        let after_loop = |exit: Exit| Ok(Some(exit).filter(|exit| matches!(exit, Exit::Return(_))));
        match statement {
            Statement::Comment(_) => {}
            Statement::Let { name, value, .. }
            | Statement::Assign(Expr { kind: Kind::Name(name), .. }, value) => {
                let value = self.value(value, variables)?;
                variables.insert(name.clone(), value);
            }
            Statement::Assign(place, value) => {
                let Kind::At(entry) = &place.kind else {
                    return Err("that is no place".to_owned());
                };
                let (value, whole) =
                    (self.value(value, variables)?, self.value(&entry[0], variables)?);
                let index = self.index(&entry[1], variables)?;
                let (array, at) = whole.place(index, index + 1)?;
                array.borrow_mut()[at] = value;
            }
            Statement::For { name, range, step, is_reversed, body, .. } => {
                let (start, end) =
                    (self.index(&range[0], variables)?, self.index(&range[1], variables)?);
                let step = step.as_ref().map_or(Ok(1), |step| self.index(step, variables))?;
                for i in (start..end).step_by(step) {
                    let i = if *is_reversed { end - 1 - (i - start) } else { i };
                    variables.insert(name.clone(), Value::Bits(i as u128));
                    if let Some(exit) = self.block(body, variables)? {
                        return after_loop(exit);
                    }
                }
            }
            Statement::While(condition, body) => {
                while self.index(condition, variables)? != 0 {
                    if let Some(exit) = self.block(body, variables)? {
                        return after_loop(exit);
                    }
                }
            }
            Statement::If(condition, body) if self.index(condition, variables)? != 0 => {
                return self.block(body, variables);
            }
            Statement::If(..) => {}
            Statement::Do(call) => drop(self.value(call, variables)?),
            Statement::Break => return Ok(Some(Exit::Break)),
            Statement::Return(value) => {
                let value = value
                    .as_ref()
                    .map_or(Ok(Value::Nothing), |value| self.value(value, variables))?;
                return Ok(Some(Exit::Return(value)));
            }
            Statement::Assert([a, b]) => {
                match (self.value(a, variables)?, self.value(b, variables)?) {
                    (Value::Element(a), Value::Element(b)) if a == b => {}
                    (Value::Bits(a), Value::Bits(b)) if a == b => {}
                    _ => return Err("an assertion fails".to_owned()),
                }
            }
        }
        Ok(None)
    }

    fn index(&self, expr: &Expr, variables: &Variables) -> Result<usize, Fault> {
        Ok(self.value(expr, variables)?.bits() as usize)
    }

    fn value(&self, expr: &Expr, variables: &Variables) -> Result<Value, Fault> {
        let (value, index) =
            (|expr| self.value(expr, variables), |expr| self.index(expr, variables));
        let variable =
            |name: &String| variables.get(name).ok_or_else(|| format!("`{name}` has no value"));
        let most =
            if let Type::Integer(bits) = expr.ty { u64::MAX >> (64 - bits) } else { u64::MAX };
        Ok(match &expr.kind {
            Kind::Number(number) => Value::Bits((*number).into()),
            Kind::Element(constant) => Value::Element(constant.clone()),
            Kind::Unset => Value::Nothing,
            Kind::Name(name) => variable(name)?.clone(),
            Kind::Length(name) => match variables.get(name).or(variables.get("count")) {
                Some(&Value::Slice(_, _, length)) => Value::Bits(length as u128),
                Some(count) => count.clone(),
                None => return Err("a row has a length only beside a `count`".to_owned()),
            },
            Kind::Not(operand) => Value::Bits((index(operand)? == 0).into()),
            Kind::Binary(operator, pair) => {
                let a = value(&pair[0])?.bits();
                if operator == "&&" && a == 0 {
                    return Ok(Value::Bits(0));
                }
                let b = value(&pair[1])?.bits();
                Value::Bits(match expr.ty {
                    Type::Lane if operator == "^" => a ^ b,
                    Type::Lane => a & b,
                    _ => {
                        let result =
                            apply(operator, a as u64, b as u64).filter(|&result| result <= most);
                        result.ok_or_else(|| format!("{a} {operator} {b} overflows"))?.into()
                    }
                })
            }
            Kind::Cast(operand) => Value::Bits(value(operand)?.bits() & u128::from(most)),
            Kind::Choice(choice) => value(&choice[if index(&choice[0])? != 0 { 1 } else { 2 }])?,
            Kind::At(entry) => {
                let (whole, index) = (value(&entry[0])?, index(&entry[1])?);
                let (array, at) = whole.place(index, index + 1)?;
                array.borrow()[at].clone()
            }
            Kind::Part(part) => {
                let (whole, start) = (value(&part[0])?, index(&part[1])?);
                let length = expr.length().map_or(Ok(0), index)?;
                let at = whole.place(start, start + length)?.1;
                let Value::Slice(array, ..) = whole else { return Ok(whole) };
                Value::Slice(array, at, length)
            }
            Kind::Filled(entry) => {
                Value::array(vec![value(entry)?; expr.length().map_or(Ok(0), index)?])
            }
            Kind::Call(name, arguments) => {
                self.call(name, arguments.iter().map(value).collect::<Result<_, _>>()?)?
            }
        })
    }

    fn primitive(&self, name: &str, x: &[Value]) -> Result<Value, Fault> {
        let [a, b] = [0, 1].map(|i| x.get(i).map_or(0, Value::bits));
        let (p, word) = (u128::from(self.field.characteristic()), |lane: u128, i: u128| {
            lane >> (64 * i) & u128::from(u64::MAX)
        });
        let below = |bits: u32, value: u128| {
            (value >> bits == 0).then_some(value).ok_or(format!("`{name}` overflows"))
        };
        Ok(Value::Bits(match name {
            "times" | "scaled" => below(64, a * b)?,
            "short" => below(31, a)? % p,
            "long" => below(63, a)? % p,
            "full" => a % p,
            "bit" => (a >> b & 1) * u128::from(u32::MAX),
            "mask" => below(1, a)? * u128::from(u64::MAX),
            "spread" => below(32, a * b)?,
            "fill" => below(32, (a << b) - a)?,
            "keep" | "hide" => a,
            "bundle" | "set_bundle" => return self.on_bundle(x),
            "after" => a + b,
            "__scale_rows" => return self.on_matrices(x),
            "ilog2" => a.ilog2().into(),
            "lane" => a | b << 64,
            "word_of" => word(a, b),
            "lane_at" => {
                let (words, at) = x[0].place(2 * b as usize, 2 * b as usize + 2)?;
                words.borrow()[at].bits() | words.borrow()[at + 1].bits() << 64
            }
            "shl" => Unary::Shl(below(6, b)? as u32).apply(a),
            "shr" => Unary::Shr(below(6, b)? as u32).apply(a),
            "pack_hl" => Binary::Pack(Half::High, Half::Low).apply(a, b),
            "check_lengths" if a != b => return Err("two slices differ in length".to_owned()),
            "check_lengths" | "__inv_by_pass" => 0,
            "__word" if p == 2 => x[0].element()?.word(b as usize).into(),
            "__word" => x[0].element()?.digits(self.field.degree())[b as usize].into(),
            "__from_words" => return self.element_of(&x[0]),
            "__zero_bit" => x[0].element()?.is_zero().into(),
            _ if matches!(x.first(), Some(Value::Slice(..))) => return self.on_slices(name, x),
            _ => return self.on_elements(name, x),
        }))
    }

    /// The element whose words, or for odd p whose coordinates, start a slice.
    fn element_of(&self, slice: &Value) -> Result<Value, Fault> {
        let (m, is_binary) = (self.field.degree(), self.field.binary().is_some());
        let count = if is_binary { m.div_ceil(64) } else { m };
        let (array, start) = slice.place(0, count)?;
        let words: Vec<u64> =
            array.borrow()[start..][..count].iter().map(|word| word.bits() as u64).collect();
        if !is_binary {
            return Ok(Value::Element(Poly::from_digits(&Vec::from_iter(
                words.iter().map(|&c| c as u32),
            ))));
        }
        let element = Poly::from_words(words);
        (element.bits() <= m)
            .then_some(Value::Element(element))
            .ok_or("a bit lies past the degree".to_owned())
    }

    fn on_elements(&self, name: &str, x: &[Value]) -> Result<Value, Fault> {
        let field = self.field;
        if let Some((_, meaning)) =
            self.helpers.iter().find(|own| Some(&*own.0) == name.strip_prefix("__"))
        {
            let operands: Vec<Poly> =
                x.iter().map(|a| a.element().cloned()).collect::<Result<_, _>>()?;
            return Ok(Value::Element(
                meaning.evaluate(field, &operands).unwrap_or_default().remove(0),
            ));
        }
        let operator = match name {
            "zero" | "one" => Operator::Constant(field.integer((name == "one").into())),
            "__select" | "__blend" => return Ok(x[usize::from(x[2].bits() != 0)].clone()),
            "__some_if" => return Ok(if x[1].bits() == 1 { x[0].clone() } else { Value::Nothing }),
            "__lesser" => {
                return Ok(x[usize::from(
                    field.encoding(x[1].element()?) < field.encoding(x[0].element()?),
                )]
                .clone());
            }
            "square" => return self.on_elements("mul", &[x[0].clone(), x[0].clone()]),
            "add" => Operator::Add,
            "sub" => Operator::Sub,
            "neg" => Operator::Neg,
            "mul" => Operator::Mul,
            "inv_or_zero" => Operator::Inverse,
            "__conjugate" => Operator::Frobenius(1),
            _ => return Err(format!("there is no function `{name}`")),
        };
        let operands: Vec<&Poly> = x.iter().map(Value::element).collect::<Result<_, _>>()?;
        Ok(Value::Element(field.apply(&operator, &operands).unwrap_or_default()))
    }

    /// Returns the word that some elements fill. Given a word too, it sets them to its slots first.
    fn on_bundle(&self, x: &[Value]) -> Result<Value, Fault> {
        let count = x[0].entries().len();
        let ((array, start), slot, mut bundle) = (x[0].place(0, count)?, 32 / count, 0);
        for i in 0..count {
            if let Some(word) = x.get(1) {
                let bits = Value::Bits(word.bits() >> (slot * i) & ((1 << slot) - 1));
                array.borrow_mut()[start + i] = self.element_of(&Value::array(vec![bits]))?;
            }
            bundle |= u128::from(array.borrow()[start + i].element()?.word(0)) << (slot * i);
        }
        Ok(Value::Bits(bundle))
    }

    /// What the driver for matrices computes.
    fn on_matrices(&self, x: &[Value]) -> Result<Value, Fault> {
        let [rows, inner, columns, adds] = [3, 4, 5, 6].map(|i| x[i].bits() as usize);
        let entry = |matrix: usize, at: usize| {
            x[matrix].place(at, at + 1).map(|(array, at)| array.borrow()[at].clone())
        };
        for at in 0..rows * columns {
            let mut sum = if adds == 1 { entry(0, at)? } else { Value::Element(Poly::ZERO) };
            for j in 0..inner {
                let factors =
                    [entry(1, at / columns * inner + j)?, entry(2, j * columns + at % columns)?];
                sum = self.on_elements("add", &[sum, self.on_elements("mul", &factors)?])?;
            }
            let (array, at) = x[0].place(at, at + 1)?;
            array.borrow_mut()[at] = sum;
        }
        Ok(Value::Nothing)
    }

    /// What a field's passes compute.
    fn on_slices(&self, name: &str, x: &[Value]) -> Result<Value, Fault> {
        let (first, mut sum) = (x[0].entries(), Value::Element(Poly::ZERO));
        let spread = |value: &Value| {
            if let Value::Slice(..) = value {
                value.entries()
            } else {
                vec![value.clone(); first.len()]
            }
        };
        let columns: Vec<Vec<Value>> = x.iter().map(spread).collect();
        if columns.iter().any(|column| column.len() != first.len()) {
            return Err(format!("the slices of `{name}` differ in length"));
        }
        let (array, start) = x[0].place(0, first.len())?;
        for i in 0..first.len() {
            let row: Vec<Value> = columns.iter().map(|column| column[i].clone()).collect();
            let product = || self.on_elements("mul", &row[row.len() - 2..]);
            array.borrow_mut()[start + i] = match name {
                "copy_from_slice" | "__pack_into" | "__unpack_into" => row[1].clone(),
                "__mark_zeros" | "__mark_packed_zeros" => {
                    Value::Element(self.field.integer(row[1].element()?.is_zero().into()))
                }
                "add_assign_slice" => self.on_elements("add", &row)?,
                "mul_add_slice" => self.on_elements("add", &[row[0].clone(), product()?])?,
                "dot" => {
                    sum = self.on_elements("add", &[sum, product()?])?;
                    row[0].clone()
                }
                _ => product()?,
            };
        }
        Ok(sum)
    }
}
