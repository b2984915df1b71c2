//! The tables of `log-table`, which lanes and words share.

use gfsmith_math::field::Field;

use super::kind::Declined;
use crate::program::lanes::Logs;

/// Past this degree, logarithms leave the first-level cache, and clmul is faster.
const MOST_FOR_LOGARITHMS: usize = 12;

pub fn logs(field: &Field) -> Result<Logs, Declined> {
    match field.degree() {
        2..=MOST_FOR_LOGARITHMS => Ok(Logs::new(field)),
        _ => Err(Declined(format!("it suits degrees from 2 to {MOST_FOR_LOGARITHMS}"))),
    }
}
