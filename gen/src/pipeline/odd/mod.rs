//! The same stages in odd characteristic, on residues.

mod conversion;
mod plan;

use crate::algebra::dense::Scalars;
use crate::emit::residues::Size;
use crate::field::odd::{Construction, Element, Field};

pub use conversion::Conversion;
pub use plan::Plan;

/// What the digits of an element mean.
pub(super) fn encoding(field: &Field) -> String {
    let (p, base) = (field.characteristic(), field.base());
    let vector = match base.construction() {
        Construction::Polynomial { shift: 0 } => "x^i".to_owned(),
        Construction::Polynomial { shift } => format!("x^(i-{shift})"),
        _ => format!("a^({p}^i), where a is the normal element"),
    };
    super::header::sentence(
        &format!("digit i, in base {p},"),
        &vector,
        base.degree(),
        field.degree(),
    )
}

fn size(field: &Field) -> Size {
    Size { degree: field.degree(), bits: field.bits() }
}

/// Dense, extreme and seeded random pairs of operands.
fn operands(field: &Field) -> Vec<[Element; 2]> {
    let (m, mut random) = (field.degree(), crate::algebra::Random::new(0));
    let (full, top) = (vec![field.characteristic() - 1; m], field.unit(m - 1));
    let mut pairs = vec![[full.clone(), full.clone()], [top.clone(), top], [field.zero(), full]];
    pairs.extend((0..3).map(|_| [field.random(&mut random), field.random(&mut random)]));
    pairs
}
