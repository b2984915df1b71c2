//! Arrays and indices, which the reader writes out element by element.

use super::reader::{Named, Reader, Value, placed};
use crate::field::Operator;
use crate::spec::expression::{Expression, Index, Kind};
use crate::spec::formula::{MOST_ELEMENTS, refuse};
use crate::spec::{Error, integer, integer_with, quoted, suggestion};

/// The most values that all indices of a formula may take together.
const MOST_TURNS: usize = 1 << 18;

impl Reader<'_> {
    /// A subscript or a bound.
    fn place(&self, part: &Expression) -> Result<i64, Error> {
        let help = "it is made of numbers and of the indices around it, as in (2*j + 1) % 8";
        let value = integer_with(part, &self.indices).map_err(|error| {
            placed(part, &Error::new("a subscript or a bound must be a whole number").help(help))
                .column(error.character().unwrap_or(part.column))
        })?;
        i32::try_from(value)
            .map(i64::from)
            .map_err(|_| refuse(part.column, "this number is too large", help))
    }

    pub fn element(
        &self,
        part: &Expression,
        name: &str,
        subscript: &Expression,
    ) -> Result<Value, Error> {
        let Some(Named::Array(array)) = self.names.get(name) else {
            let arrays = self.names.iter().filter(|named| matches!(named.1, Named::Array(_)));
            let arrays = Vec::from_iter(arrays.map(|named| named.0));
            let help = match arrays[..] {
                [] => format!("declare an array among the inputs, as {name}[8]"),
                _ => suggestion(name, &arrays),
            };
            return Err(refuse(part.column, format!("{} is no array", quoted(name)), help));
        };
        let place = self.place(subscript)?;
        usize::try_from(place).ok().and_then(|place| array.get(place)).cloned().ok_or_else(|| {
            let indices = self.indices.iter().map(|(name, value)| format!(" for {name} = {value}"));
            let message =
                format!("`{name}[{place}]` is out of range{}", indices.collect::<String>());
            refuse(
                subscript.column,
                message,
                format!("its subscripts are 0 to {}", array.len() - 1),
            )
        })
    }

    pub fn is_array(&self, part: &Expression) -> bool {
        let named = part.name().and_then(|name| self.names.get(name));
        matches!(part.kind, Kind::Each(..)) || matches!(named, Some(Named::Array(_)))
    }

    fn each(&mut self, body: &Expression, indices: &[Index]) -> Result<Vec<Value>, Error> {
        let [Index { name, bounds, includes_end }, inner @ ..] = indices else {
            return Ok(vec![self.read(body)?]);
        };
        let (column, first) = (bounds[0].column, self.place(&bounds[0])?);
        let end = self.place(&bounds[1])? + i64::from(*includes_end);
        if self.names.contains_key(name) || self.indices.iter().any(|index| index.0 == *name) {
            return Err(refuse(
                column,
                format!("the name `{name}` is given twice"),
                "choose another for the index",
            ));
        }
        // Bounds that depend on an index may well cross. Fixed ones that do are a mistake.
        if first > end && bounds.iter().all(|bound| integer(bound).is_ok()) {
            return Err(refuse(
                column,
                "the range runs backwards",
                "count up, and subtract the index, as in s[7 - i]",
            ));
        }
        self.turns += (end - first).max(0) as usize;
        if self.turns > MOST_TURNS {
            let message = format!("the indices go past the limit of {MOST_TURNS} values in all");
            return Err(refuse(column, message, "split the formula"));
        }
        let mut values = Vec::new();
        for value in first..end {
            self.indices.push((name.clone(), value));
            values.extend(self.each(body, inner)?);
            self.indices.pop();
        }
        Ok(values)
    }

    /// The elements of an array, or the one value of anything else.
    fn values(&mut self, part: &Expression) -> Result<Vec<Value>, Error> {
        match (&part.kind, part.name().and_then(|name| self.names.get(name))) {
            (Kind::Each(body, indices), _) => self.each(body, indices),
            (_, Some(Named::Array(array))) => Ok(array.clone()),
            _ => Ok(vec![self.read(part)?]),
        }
    }

    /// The sum of an array, or else its product, by a balanced tree.
    pub fn total(&mut self, list: &Expression, is_sum: bool) -> Result<Value, Error> {
        let mut values = self.values(list)?;
        while values.len() > 1 {
            let join = |pair: &[Value]| match pair {
                [a, b] => self.apply(if is_sum { Operator::Add } else { Operator::Mul }, &[a, b]),
                _ => pair[0].clone(),
            };
            values = values.chunks(2).map(join).collect();
            self.check_length(list)?;
        }
        Ok(values.pop().unwrap_or_else(|| Value::Known(self.field.integer((!is_sum).into()))))
    }

    /// A whole result or definition.
    pub fn whole(&mut self, part: &Expression) -> Result<Named, Error> {
        let mut values = self.values(part)?;
        match values.len() {
            _ if !self.is_array(part) => Ok(Named::Element(values.remove(0))),
            1..=MOST_ELEMENTS => Ok(Named::Array(values)),
            length => {
                let message = format!(
                    "the array has {length} elements, and the limits are 1 and {MOST_ELEMENTS}"
                );
                Err(refuse(part.column, message, "a range such as 0..30 leaves out its end"))
            }
        }
    }
}
