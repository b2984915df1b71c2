//! A basis that is given by its vectors, or as the dual of an element's powers.

use super::{AnyField, Calculator, Construction, Field, Level, Map, Operator, odd};
use crate::algebra::dense::{Echelon, Matrix, Scalars};
use crate::algebra::{LinearMap, Poly, Span};
use crate::spec::{Error, Key, Letters, Spec, Value, Vectors, quoted};

impl AnyField {
    /// The map into this field that sends unit vector i to `images[i]`.
    pub fn map_of(&self, images: Vec<Poly>) -> Map {
        match self {
            Self::Binary(field) => Map::Bits(LinearMap::new(images, field.degree())),
            Self::Odd(field) => {
                let columns: Vec<_> =
                    images.iter().map(|image| image.digits(field.degree())).collect();
                Map::Residues(Matrix::from_columns(&field.prime(), &columns))
            }
        }
    }

    /// The first linear relation among `vectors`, of which there are enough. It ends in one.
    pub fn relation(&self, vectors: impl Iterator<Item = Poly>) -> Vec<u32> {
        match self {
            Self::Binary(field) => {
                let relation = Span::until_dependent(field.degree(), vectors).1;
                (0..relation.bits()).map(|i| relation.bit(i).into()).collect()
            }
            Self::Odd(field) => {
                Echelon::until_dependent(&field.prime(), vectors.map(|v| v.digits(field.degree())))
                    .1
            }
        }
    }

    pub fn powers(&self, a: &Poly) -> impl Iterator<Item = Poly> {
        std::iter::successors(Some(self.integer(1)), |power| Some(self.mul(power, a)))
    }

    /// For such a basis: the field that its vectors are in, with the maps to that and back.
    pub fn parent(&self) -> Option<(Self, [Map; 2])> {
        match self {
            Self::Binary(field) => {
                let Construction::Vectors(parent, [to, back]) = field.level().construction() else {
                    return None;
                };
                let maps =
                    [to.reversed(field.is_msb(), false), back.reversed(false, field.is_msb())];
                Some((Self::Binary(Field::binary(parent.clone())), maps.map(Map::Bits)))
            }
            Self::Odd(field) => {
                let odd::Construction::Vectors(parent) = field.construction() else { return None };
                let map = |[from, to]: [&odd::Field; 2]| {
                    Map::Residues(Matrix::from_fn(&field.prime(), field.degree(), |v| {
                        to.unflatten(&from.flatten(v))
                    }))
                };
                Some((Self::Odd(parent.clone()), [[field, parent], [parent, field]].map(map)))
            }
        }
    }

    /// This field in a further basis, whose key goes into `resolved`.
    pub(super) fn rebased(
        &self,
        vectors: &Vectors,
        letters: &Letters,
        resolved: &mut Spec,
    ) -> Result<Self, Error> {
        let plain = self.binary().map_or(self.clone(), |field| Self::Binary(field.in_lsb_order()));
        let mut calculator = Calculator::new(&plain, letters);
        let map = match vectors {
            Vectors::Listed(items) => {
                let vectors = plain
                    .listed(items, &mut calculator)
                    .map_err(|error| error.at(Key::BasisVectors))?;
                resolved.set(
                    Key::BasisVectors,
                    Value::List(vectors.iter().map(|v| plain.to_hex(v)).collect()),
                );
                plain.map_of(vectors)
            }
            Vectors::DualOf(text) => {
                let e = calculator.value(text).map_err(|error| error.at(Key::DualOf))?;
                resolved.set(Key::DualOf, plain.to_hex(&e));
                plain.dual_of(&e).map_err(|error| error.at(Key::DualOf))?
            }
        };
        Ok(match (self, map) {
            // GF(2) has only one basis.
            (Self::Binary(field), Map::Bits(map)) if field.degree() > 1 => {
                Self::Binary(Field { level: Level::rebased(field.level.clone(), map), ..*field })
            }
            (Self::Odd(field), Map::Residues(map)) => Self::Odd(field.rebased(&map)),
            _ => self.clone(),
        })
    }

    fn listed(
        &self,
        items: &[(usize, String)],
        calculator: &mut Calculator,
    ) -> Result<Vec<Poly>, Error> {
        let (m, title) = (self.degree(), self.title());
        if items.len() != m {
            return Err(Error::new(format!(
                "a basis of {title} has {m} vectors, and this list has {}",
                items.len()
            ))
            .help("give one for each coordinate, with commas between them"));
        }
        let read =
            |(i, text): &(usize, String)| calculator.value(text).map_err(|error| error.item(*i));
        let vectors: Vec<Poly> = items.iter().map(read).collect::<Result<_, _>>()?;
        let relation = self.relation(vectors.iter().cloned().chain([Poly::ZERO]));
        let Some((item, text)) = items.get(relation.len() - 1) else { return Ok(vectors) };
        let others = (0..relation.len() - 1).filter(|&i| relation[i] != 0);
        let others: Vec<String> = others.map(|i| i.to_string()).collect();
        let cause = if others.is_empty() {
            "is zero".to_owned()
        } else {
            format!("depends on the entries {}", quoted(&others.join(", ")))
        };
        Err(Error::new(format!(
            "the vectors are no basis: entry {}, {}, {cause}",
            relation.len() - 1,
            quoted(text)
        ))
        .help("check it against its source; entries are counted from 0")
        .item(*item))
    }

    /// In that basis, coordinate i of a is the trace of a e^i.
    fn dual_of(&self, e: &Poly) -> Result<Map, Error> {
        let (m, degree) = (self.degree(), self.relation(self.powers(e)).len() - 1);
        if degree < m {
            return Err(Error::new(format!(
                "the powers of {} are no basis: it lies in a subfield of degree {degree}",
                self.to_hex(e)
            ))
            .help(format!("give an element of degree {m}")));
        }
        let powers: Vec<Poly> = self.powers(e).take(m).collect();
        let coordinates = match self {
            Self::Binary(field) => Map::Bits(
                LinearMap::new(powers.iter().map(|power| field.trace_form(power)).collect(), m)
                    .transposed(),
            ),
            Self::Odd(field) => {
                let (k, traces) = (field.prime(), field.traces());
                let row = |power: &Poly| {
                    let product =
                        |j| self.apply(&Operator::Mul, &[power, &self.unit(j)]).unwrap_or_default();
                    (0..m).map(|j| k.dot(&traces, &product(j).digits(m))).collect()
                };
                Map::Residues(Matrix::from_rows(&k, powers.iter().map(row).collect()))
            }
        };
        Ok(coordinates.left_inverse())
    }
}
