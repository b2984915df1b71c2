//! The entrants of a benchmark: every strategy of a field, and a generic path of the same size.

use gfsmith_files::{Language, field_pages};
use gfsmith_math::algebra::Poly;
use gfsmith_math::algebra::dense::Scalars;
use gfsmith_math::field::AnyField;
use gfsmith_math::formula::UserFormula;
use gfsmith_math::spec::{Error, Key, Spec};
use gfsmith_software::pipeline::Resolved;
use gfsmith_templates::Page;
use serde_json::json;

use crate::generate::pages;

/// The name of the path that takes its modulus at run time.
pub const GENERIC: &str = "generic";

/// The operations that are timed beside the product, each with its calls in one round.
pub const OPERATIONS: [(&str, usize); 6] =
    [("mul", 64), ("square", 64), ("inv", 1), ("frobenius", 64), ("pow", 1), ("window", 1)];
/// For odd p, a power in a field of more bits than this takes seconds.
const MOST_ODD_BITS: usize = 1024;

const CASES: usize = 16;
const FORMULA_COUNT: usize = 512;

pub struct Entrant {
    pub name: String,
    /// The resolved spec, with this strategy pinned.
    pub spec: Spec,
    field: AnyField,
    work: Work,
}

/// What an entrant times.
enum Work {
    /// The product's latency and throughput.
    Product,
    /// A formula, by operators and on slices.
    Formula(Box<UserFormula>),
    /// Each of [`OPERATIONS`].
    Operations,
}

/// The default polynomial basis of a field's size.
fn polynomial_basis(field: &AnyField) -> Result<Resolved, Error> {
    let mut plain = Spec::default();
    plain.set(Key::Characteristic, field.characteristic().to_string());
    plain.set(Key::Degree, field.degree().to_string());
    Resolved::new(&plain)
}

/// The strategies, and last the generic path.
pub fn entrants(spec: &Spec) -> Result<Vec<Entrant>, Error> {
    let resolved = Resolved::new(spec)?;
    resolved.plan()?;
    let (field, mut whole) = (resolved.field.clone(), resolved.spec.clone());
    whole.overlay(&resolved.options.typed);
    let pinned = |name: String| {
        let mut spec = whole.clone();
        spec.set(Key::Strategy, name.clone());
        Entrant { name, spec, field: field.clone(), work: Work::Product }
    };
    let mut all: Vec<Entrant> = resolved.strategies().into_iter().map(pinned).collect();
    // The generic path has only the plain polynomial basis: the spec's own, or else the default.
    let keys = [Key::Characteristic, Key::Degree, Key::Modulus];
    let is_plain = resolved.spec.entries().iter().all(|(key, _)| keys.contains(key));
    let plain = if is_plain { Resolved::new(&resolved.spec)? } else { polynomial_basis(&field)? };
    all.push(Entrant {
        name: GENERIC.to_owned(),
        spec: plain.spec.clone(),
        field: plain.field.clone(),
        work: Work::Product,
    });
    Ok(all)
}

/// One entrant for each formula of a spec that runs along slices.
pub fn formula_entrants(spec: &Spec) -> Result<Vec<Entrant>, Error> {
    let Resolved { field, formulas, .. } = Resolved::new(spec)?;
    let entrant = |formula: UserFormula| {
        let mut spec = spec.without(Key::Formulas);
        spec.set(Key::Formulas, formula.text.clone());
        spec.set(Key::Ops, "mul");
        Entrant {
            name: formula.name.clone(),
            spec,
            field: field.clone(),
            work: Work::Formula(Box::new(formula)),
        }
    };
    Ok(formulas.into_iter().filter(UserFormula::has_slices).map(entrant).collect())
}

/// The spec's own operations and, if that is another, those of the default polynomial basis.
pub fn operation_entrants(spec: &Spec) -> Result<Vec<Entrant>, Error> {
    let own = Resolved::new(spec)?;
    if own.field.binary().is_none() && own.field.bits() > MOST_ODD_BITS {
        return Ok(Vec::new());
    }
    let plain = polynomial_basis(&own.field)?;
    let has_both = plain.spec.to_string() != own.spec.to_string();
    let entrant = |(name, basis): (&str, &Resolved)| {
        let mut spec = basis.spec.clone();
        spec.overlay(&own.options.typed.without(Key::Formulas).without(Key::Constants));
        own.options
            .strategy
            .iter()
            .filter(|_| name == "own")
            .for_each(|pinned| spec.set(Key::Strategy, pinned.clone()));
        spec = spec.without(Key::Ops);
        spec.set(Key::Ops, "inv, pow, frobenius");
        Entrant { name: name.to_owned(), spec, field: basis.field.clone(), work: Work::Operations }
    };
    Ok([("own", &own)]
        .into_iter()
        .chain(has_both.then_some(("polynomial", &plain)))
        .map(entrant)
        .collect())
}

impl Entrant {
    /// The files of its loops in C, of which the last is to be compiled.
    pub fn loops(&self, id: &str) -> Result<Vec<Page>, Error> {
        let page = |template| {
            Page::new(format!("{id}.c"), template).set("name", id).set("cases", &self.cases())
        };
        let header = |id: &str, fuses| {
            field_pages(&self.spec, Language::C, id, fuses).map(|mut pages| pages.swap_remove(0))
        };
        let UserFormula { name, inputs, sweep, .. } = match &self.work {
            Work::Product => {
                return Ok(vec![self.code(Language::C, id)?, page("bench/entrant.c.tera")]);
            }
            Work::Operations => {
                return Ok(vec![header(id, true)?, page("bench/operations.c.tera")]);
            }
            Work::Formula(formula) => &**formula,
        };
        let shape = json!({"formula": name, "inputs": inputs.len(), "operands": sweep.operands(), "sums": sweep.sums, "count": FORMULA_COUNT});
        Ok(vec![
            header(id, true)?,
            header(&format!("{id}_plain"), false)?,
            page("bench/formula.c.tera").with(&shape),
        ])
    }

    /// The name of each timed loop, and the operations in one of its rounds.
    pub fn timed(&self, id: &str) -> Vec<(String, usize)> {
        let pair =
            |batch| ["latency", "throughput"].map(|name| (format!("{id}_{name}"), batch)).into();
        match self.work {
            Work::Product => pair(64),
            Work::Formula(_) => pair(FORMULA_COUNT),
            Work::Operations => {
                OPERATIONS.map(|(name, batch)| (format!("{id}_time_{name}"), batch)).into()
            }
        }
    }

    pub fn is_generic(&self) -> bool {
        self.name == GENERIC
    }

    pub fn is_binary(&self) -> bool {
        self.field.characteristic() == 2
    }

    /// The entrant's product alone, in a file called `id`.
    pub fn code(&self, language: Language, id: &str) -> Result<Page, Error> {
        if self.is_generic() {
            let page = match language {
                Language::C => Page::new(format!("{id}.h"), "bench/generic.h.tera"),
                _ => Page::new(format!("{id}.rs"), "bench/generic.rs.tera"),
            };
            return Ok(page.with(&self.modulus()).set("name", id));
        }
        let mut spec = self.spec.without(Key::Formulas);
        spec.set(Key::Ops, "mul");
        Ok(pages(&spec, language, id)?.swap_remove(0))
    }

    /// What the generic path is told at run time.
    fn modulus(&self) -> serde_json::Value {
        let (p, m) = (self.field.characteristic(), self.field.degree());
        match &self.field {
            AnyField::Binary(field) => {
                let (modulus, words) = (field.level().flat().modulus.poly(), m.div_ceil(64));
                let reciprocal = Poly::monomial(m + 64 * words).div_rem(modulus).0;
                let hex = |poly: &Poly| {
                    (0..words).map(|i| format!("{:#x}", poly.word(i))).collect::<Vec<_>>()
                };
                json!({
                    "p": p, "degree": m, "exponents": modulus.exponents(),
                    "tail": hex(&modulus.slice(0, m)), "reciprocal": hex(&reciprocal),
                })
            }
            AnyField::Odd(field) => {
                json!({"p": p, "degree": m, "top": field.mul(&field.x(), &field.unit(m - 1))})
            }
        }
    }

    /// Dense and random operands, each pair with its product by the reference arithmetic. An
    /// element is given as its coordinates.
    pub fn cases(&self) -> Vec<[Vec<u32>; 3]> {
        let field = &self.field;
        let pairs = field.samples(field.degree()).filter(|pair| !pair.iter().any(Poly::is_zero));
        pairs
            .take(CASES)
            .map(|[a, b]| [&a, &b, &field.mul(&a, &b)].map(|value| field.coordinates(value)))
            .collect()
    }
}
