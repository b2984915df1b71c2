//! A map between two fields: found, and checked.

use std::sync::Arc;

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Embedding, Map, odd};
use gfsmith_math::spec::{Error, fold_name};

use super::Resolved;
use super::check::SAMPLES;

const CONWAY: &str = "conway";

/// An embedding that has been checked by multiplying on both sides.
pub struct Conversion {
    pub from: Resolved,
    pub to: Resolved,
    pub map: Arc<Map>,
    /// The image of each generator of the source, base first.
    roots: Vec<Poly>,
    /// Whether the fields are related so that the map has a quicker way than its matrix: as levels
    /// of one chain for p = 2, and for odd p as a pair of steps, in the direction that this says.
    pub(super) shortcut: Option<bool>,
}

pub(super) fn bug(message: &str) -> Error {
    Error::failure(message).help("this is a bug in gfsmith: report the two specs")
}

/// The map, its roots and its shortcut. A basis of vectors takes the map of the field that those are in.
fn embedding(
    source: &AnyField,
    target: &AnyField,
    pins: &[Poly],
) -> Result<(Map, Vec<Poly>, Option<bool>), Error> {
    let through = |first: &Map, second: &Map| {
        target.map_of(
            (0..source.degree()).map(|i| second.apply(&first.apply(&source.unit(i)))).collect(),
        )
    };
    if let Some((parent, [to_parent, _])) = source.parent() {
        return embedding(&parent, target, pins)
            .map(|(map, roots, _)| (through(&to_parent, &map), roots, None));
    }
    if let Some((parent, [_, back])) = target.parent().filter(|_| pins.is_empty()) {
        let (map, roots, _) = embedding(source, &parent, pins)?;
        return Ok((
            through(&map, &back),
            roots.iter().map(|root| back.apply(root)).collect(),
            None,
        ));
    }
    Ok(match (source, target) {
        (AnyField::Binary(from), AnyField::Binary(to)) => {
            let Embedding { map, roots, is_lower_level } = Embedding::new(from, to, pins)?;
            (Map::Bits(map), roots, is_lower_level.then_some(true))
        }
        (AnyField::Odd(from), AnyField::Odd(to)) if from.prime() == to.prime() => {
            let pins: Vec<_> = pins.iter().map(|pin| pin.digits(target.degree())).collect();
            let odd::Embedding { map, roots, storage_free } = odd::Embedding::new(from, to, &pins)?;
            (
                Map::Residues(map),
                roots.iter().map(|root| Poly::from_digits(root)).collect(),
                storage_free,
            )
        }
        _ => {
            let (source, target) = (source.title(), target.title());
            return Err(Error::new(format!(
                "{source} does not embed in {target}: their characteristics differ"
            ))
            .help("give both the same `characteristic`"));
        }
    })
}

impl Conversion {
    /// The map that sends the source's generators to `roots`, base first. The first may be `conway`.
    pub fn new(from: Resolved, to: Resolved, roots: &[String]) -> Result<Self, Error> {
        let is_free = !to.calculator.scope.knows(CONWAY);
        let by_conway = is_free && roots.first().is_some_and(|root| Self::names_conway(root));
        let pins = roots[usize::from(by_conway)..].iter().map(|root| to.read(root));
        let pins: Vec<Poly> = pins.collect::<Result<_, _>>()?;
        let is_in_doubt = roots.is_empty() && from.says_conway && to.says_conway;
        if !by_conway && !is_in_doubt {
            return Self::pinned(from, to, &pins);
        }
        let default = Self::pinned(from, to, &[])?;
        let target = &default.to.field;
        let power = default.from.field.power_to_conway(target, &default.map);
        let root = default.roots.first().zip(power.as_ref()).map(|(root, k)| target.pow(root, k));
        match root.filter(|root| *root != default.roots[0] || !pins.is_empty()) {
            Some(root) if by_conway => {
                Self::pinned(default.from, default.to, &[vec![root], pins].concat())
            }
            Some(root) => {
                let [least, conway] = [&default.roots[0], &root].map(|root| target.to_hex(root));
                let help = [
                    format!("write the root `{least}` for the default map of other moduli"),
                    format!(
                        "write the root `{CONWAY}`, or `{conway}`, for the map of Sage, Magma and GAP"
                    ),
                ];
                Err(Error::new("between these Conway moduli, a `root` must say which map is meant")
                    .help_lines(help))
            }
            None if by_conway && power.is_none() => Err(Error::new(
                "the root `conway` needs two Conway moduli, one of whose degrees divides the other",
            )
            .help("give both specs `modulus = \"conway\"`, or give the root as an element")),
            None => Ok(default),
        }
    }

    /// Whether a root is the name of Conway's map.
    pub(super) fn names_conway(root: &str) -> bool {
        fold_name(root) == CONWAY
    }

    /// This map, followed by one from its target.
    pub(super) fn then(&self, next: &Self) -> Result<Self, Error> {
        let pins: Vec<Poly> = self.roots.iter().map(|root| next.map.apply(root)).collect();
        Self::pinned(self.from.clone(), next.to.clone(), &pins)
    }

    fn pinned(from: Resolved, to: Resolved, pins: &[Poly]) -> Result<Self, Error> {
        let (source, target) = (&from.field, &to.field);
        let (map, roots, shortcut) = embedding(source, target, pins)?;
        let keeps = |[a, b]: [Poly; 2]| {
            map.apply(&source.mul(&a, &b)) == target.mul(&map.apply(&a), &map.apply(&b))
        };
        if map.apply(&source.integer(1)) != target.integer(1)
            || !source.samples(source.degree()).take(SAMPLES).all(keeps)
        {
            return Err(bug("the map does not keep products"));
        }
        Ok(Self { from, to, map: Arc::new(map), roots, shortcut })
    }

    /// The flags that pin this map.
    pub fn root_flags(&self) -> Vec<String> {
        self.roots.iter().map(|root| format!("--root {}", self.to.field.to_hex(root))).collect()
    }
}
