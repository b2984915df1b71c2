//! The times by which a user chooses a basis: of each operation, there and in the polynomial basis.

use gfsmith_math::spec::Key;
use serde_json::{Value as Json, json};

use super::entrants::{Entrant, OPERATIONS};
use super::race::Time;
use crate::cli::json::to_json;

/// Each basis, with a time for each of [`OPERATIONS`].
type Bases<'a> = [(&'a Entrant, Vec<Time>)];

pub fn text(bases: &Bases) -> String {
    let row = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("\n  {name:12}"), |row, cell| format!("{row}{cell:>12}"))
    };
    let mut text = String::new();
    for (entrant, times) in bases {
        if entrant.name == "own" {
            text += &format!(
                "\n\nNanoseconds for each operation, in {}:\n",
                entrant.spec.without(Key::Ops)
            );
            text += &row("basis", OPERATIONS.map(|(name, _)| name.to_owned()).into());
        }
        text +=
            &row(&entrant.name, times.iter().map(|time| format!("{:.1}", time.median)).collect());
    }
    text
}

pub fn json(bases: &Bases) -> Json {
    let basis = |(entrant, times): &(&Entrant, Vec<Time>)| {
        let mut json =
            json!({"basis": entrant.name, "spec": to_json(&entrant.spec.without(Key::Ops))});
        for ((name, _), time) in OPERATIONS.iter().zip(times) {
            json[format!("{name}_ns")] = time.median.into();
        }
        json
    };
    bases.iter().map(basis).collect()
}
