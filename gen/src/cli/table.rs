//! The multiplication table of a basis, and how long its other facts take.

use gfsmith_math::field::{AnyField, Construction, odd};
use gfsmith_math::spec::Error;

/// Outside a normal basis the table has m^2 entries of m bits.
const LARGEST_FULL_TABLE: usize = 256;
const SLOW_CROSS_SUM: usize = 1500;

/// The work for a cross sum grows with the fourth power of the degree.
pub fn is_slow_to_describe(field: &AnyField) -> bool {
    let base = field.binary().map(|field| field.level().base());
    base.is_some_and(|base| {
        matches!(base.construction(), Construction::Normal(_)) && base.degree() > SLOW_CROSS_SUM
    })
}

pub fn table(field: &AnyField) -> Result<Table, Error> {
    let m = field.degree();
    let basis: Vec<_> = (0..m)
        .map(|i| field.binary().map_or(field.unit(i), |binary| binary.reorder(&field.unit(i))))
        .collect();
    let is_normal = match field {
        AnyField::Binary(field) => {
            matches!(field.level().construction(), Construction::Normal(_))
        }
        AnyField::Odd(field) => matches!(field.construction(), odd::Construction::Normal),
    };
    if is_normal {
        let row =
            |b| field.coordinates(&field.mul(&basis[0], b)).into_iter().map(Into::into).collect();
        return Ok(Table {
            title: "Row i holds the coordinates of a * a^(p^i)",
            rows: basis.iter().map(row).collect(),
        });
    }
    if m > LARGEST_FULL_TABLE {
        return Err(Error::new(format!("the table of this basis would have {} entries", m * m))
            .help(format!(
                "outside a normal basis, --table works up to degree {LARGEST_FULL_TABLE}"
            )));
    }
    let row = |a| basis.iter().map(|b| field.to_hex(&field.mul(a, b)).into()).collect();
    Ok(Table {
        title: "Entry j of row i is the product of basis vectors i and j",
        rows: basis.iter().map(row).collect(),
    })
}
/// A multiplication table.
pub struct Table {
    pub title: &'static str,
    pub rows: Vec<Vec<serde_json::Value>>,
}
