//! The meaning of a user's formula.

mod arrays;
mod reader;

use std::collections::BTreeSet;

use super::{Formula, Operation, Role, Sweep, Term};
use crate::field::{AnyField, Calculator};
use crate::spec::Error;
use crate::spec::expression::Kind;
use crate::spec::formula::{MOST_ELEMENTS, Name, Written, refuse};

use reader::{Named, Reader, Value};

const MOST_OPERATIONS: usize = 4096;
/// A formula with arrays has no loops to generate, so it may be longer.
const MOST_OPERATIONS_ON_ARRAYS: usize = 16384;

/// An input or a result.
#[derive(Clone)]
pub struct Parameter {
    /// In the case that it was typed in.
    pub name: String,
    /// Its length, if it is an array.
    pub length: Option<usize>,
}

impl Parameter {
    pub fn elements(&self) -> usize {
        self.length.unwrap_or(1)
    }
}

/// A formula of the spec.
#[derive(Clone)]
pub struct UserFormula {
    pub name: String,
    /// As it was typed, on one line.
    pub text: String,
    /// The operands, and then the scalars.
    pub inputs: Vec<Parameter>,
    pub results: Vec<Parameter>,
    /// It has an input or a result for each element of an array.
    pub sweep: Sweep,
}

/// A result's terms, its length if it is an array, and whether it is added up along the slices.
type Outcome = (Vec<Term>, Option<usize>, bool);

fn check_distinct<'a>(mut names: impl Iterator<Item = &'a Name>) -> Result<(), Error> {
    let mut seen = BTreeSet::new();
    names.find(|name| !seen.insert(&name.0)).map_or(Ok(()), |(name, column)| {
        Err(refuse(
            *column,
            format!("the name `{name}` is given twice"),
            "choose another; case does not tell names apart",
        ))
    })
}

fn check_elements(count: usize, kind: &str, column: usize) -> Result<(), Error> {
    let message = || format!("the {kind} have {count} elements, past the limit of {MOST_ELEMENTS}");
    if count <= MOST_ELEMENTS {
        Ok(())
    } else {
        Err(refuse(column, message(), "split the formula"))
    }
}

fn outcomes(
    reader: &mut Reader,
    written: &Written,
    inputs: &[Term],
) -> Result<Vec<Outcome>, Error> {
    check_distinct(written.inputs.iter().chain(written.definitions.iter().map(|sides| &sides.0)))?;
    check_distinct(written.result_names.iter().map(|declared| &declared.0))?;
    let mut terms = inputs.iter().copied().map(Value::Term);
    for ((name, _), length) in written.inputs.iter().zip(&written.lengths) {
        let mut values: Vec<Value> = terms.by_ref().take(length.unwrap_or(1)).collect();
        let named =
            if length.is_some() { Named::Array(values) } else { Named::Element(values.remove(0)) };
        reader.names.insert(name.clone(), named);
    }
    for ((name, _), expression) in &written.definitions {
        let named = reader.whole(expression)?;
        reader.names.insert(name.clone(), named);
    }
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (i, result) in written.results.iter().enumerate() {
        let (named, is_sum) = match &result.kind {
            Kind::Call(name, inner)
                if name == "sum" && inner.len() == 1 && !reader.is_array(&inner[0]) =>
            {
                (reader.whole(&inner[0])?, true)
            }
            _ => (reader.whole(result)?, false),
        };
        let (length, values) = match named {
            Named::Element(value) => (None, vec![value]),
            Named::Array(values) => (Some(values.len()), values),
        };
        if let Some(((name, column), Some(stated))) = written.result_names.get(i)
            && length != Some(*stated)
        {
            let found = length.map_or("is no array".to_owned(), |length| format!("has {length}"));
            let message = format!("`{name}` should have {stated} elements, and its result {found}");
            return Err(refuse(*column, message, "a range such as 0..30 leaves out its end"));
        }
        outcomes.push((values.iter().map(|value| reader.term(value)).collect(), length, is_sum));
        check_elements(
            outcomes.iter().map(|outcome| outcome.0.len()).sum(),
            "results",
            result.column,
        )?;
    }
    let mut lengths = written.lengths.iter().chain(outcomes.iter().map(|outcome| &outcome.1));
    match written.results.iter().zip(&outcomes).find(|(_, outcome)| outcome.2) {
        Some((result, _)) if lengths.any(Option::is_some) => Err(refuse(
            result.column,
            "this `sum` has no index, and a formula with arrays has no slices to add along",
            "write sum(s[i] for i in 0..8)",
        )),
        _ => Ok(outcomes),
    }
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
        let parameter = |(name, column): &Name, length: Option<usize>| Parameter {
            name: text.chars().skip(column - 1).take(name.len()).collect(),
            length,
        };
        let inputs = written.inputs.iter().zip(&written.lengths);
        let inputs = Vec::from_iter(inputs.map(|(name, &length)| parameter(name, length)));
        let elements = |some: &[Parameter]| some.iter().map(Parameter::elements).sum();
        check_elements(elements(&inputs), "inputs", written.inputs[0].1)?;
        let is_array = |kind: &Kind| matches!(kind, Kind::Each(..));
        let has_arrays = written.lengths.iter().any(Option::is_some)
            || written.results.iter().any(|result| is_array(&result.kind));
        let most = if has_arrays { MOST_OPERATIONS_ON_ARRAYS } else { MOST_OPERATIONS };
        let mut found = Ok(Vec::new());
        let meaning = Formula::new(&vec![field.degree(); elements(&inputs)], |formula, terms| {
            let mut reader = Reader::new(field, calculator, formula, &written.indices, most);
            found = outcomes(&mut reader, written, terms);
            found.iter().flatten().flat_map(|outcome| outcome.0.clone()).collect()
        });
        let found = found?;
        let result = |(i, &(_, length, _)): (usize, &Outcome)| match written.result_names.get(i) {
            Some((name, _)) => parameter(name, length),
            None => Parameter { name: format!("y{i}"), length },
        };
        let (name, about) =
            (format!("formula{index}"), format!("the results of {}", written.name.0));
        let sweep = Sweep {
            operation: Operation::new(&name, &about, Role::Formula, meaning.pruned()),
            name,
            scalars: elements(&inputs[inputs.len() - written.scalars..]),
            sums: found.iter().flat_map(|(terms, _, is_sum)| vec![*is_sum; terms.len()]).collect(),
            has_nibbles: false,
        };
        Ok(Self {
            name: written.name.0.clone(),
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
            inputs,
            results: found.iter().enumerate().map(result).collect(),
            sweep,
        })
    }

    /// Whether it runs along slices, as every formula without arrays does.
    pub fn has_slices(&self) -> bool {
        self.inputs.iter().chain(&self.results).all(|parameter| parameter.length.is_none())
    }

    /// Whether its results can take the place of its first operands.
    pub fn has_in_place(&self) -> bool {
        self.has_slices() && (1..=self.sweep.operands()).contains(&self.sweep.outputs())
    }

    /// Whether it can be a layer of a transform.
    pub fn has_blocks(&self) -> bool {
        let sweep = &self.sweep;
        self.has_slices()
            && sweep.scalars > 0
            && sweep.outputs() == sweep.operands()
            && sweep.outputs() == sweep.sums.len()
    }

    /// The names of its public functions.
    pub fn names(&self) -> Vec<String> {
        let forms = [
            ("", true),
            ("_slices", self.has_slices()),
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
