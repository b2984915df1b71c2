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

const CASES: usize = 16;
const FORMULA_COUNT: usize = 512;

pub struct Entrant {
    pub name: String,
    /// The resolved spec, with this strategy pinned.
    pub spec: Spec,
    field: AnyField,
    /// The formula that it times by operators and on slices, if it does not time the product.
    formula: Option<UserFormula>,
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
        Entrant { name, spec, field: field.clone(), formula: None }
    };
    let mut all: Vec<Entrant> = resolved.strategies().into_iter().map(pinned).collect();
    // The generic path has only the plain polynomial basis: the spec's own, or else the default.
    let keys = [Key::Characteristic, Key::Degree, Key::Modulus];
    let mut plain = resolved.spec.clone();
    if !plain.entries().iter().all(|(key, _)| keys.contains(key)) {
        plain = Spec::default();
        plain.set(Key::Characteristic, field.characteristic().to_string());
        plain.set(Key::Degree, field.degree().to_string());
    }
    let plain = Resolved::new(&plain)?;
    all.push(Entrant {
        name: GENERIC.to_owned(),
        spec: plain.spec.clone(),
        field: plain.field.clone(),
        formula: None,
    });
    Ok(all)
}

/// One entrant for each formula of a spec.
pub fn formula_entrants(spec: &Spec) -> Result<Vec<Entrant>, Error> {
    let Resolved { field, formulas, .. } = Resolved::new(spec)?;
    let entrant = |formula: UserFormula| {
        let mut spec = spec.without(Key::Formulas);
        spec.set(Key::Formulas, formula.text.clone());
        spec.set(Key::Ops, "mul");
        Entrant { name: formula.name.clone(), spec, field: field.clone(), formula: Some(formula) }
    };
    Ok(formulas.into_iter().map(entrant).collect())
}

impl Entrant {
    /// The files of its two loops in C, of which the last is to be compiled.
    pub fn loops(&self, id: &str) -> Result<Vec<Page>, Error> {
        let page = |template| {
            Page::new(format!("{id}.c"), template).set("name", id).set("cases", &self.cases())
        };
        let Some(UserFormula { name, inputs, sweep, .. }) = &self.formula else {
            return Ok(vec![self.code(Language::C, id)?, page("bench/entrant.c.tera")]);
        };
        let header = |id: &str, fuses| {
            field_pages(&self.spec, Language::C, id, fuses).map(|mut pages| pages.swap_remove(0))
        };
        let shape = json!({"formula": name, "inputs": inputs.len(), "operands": sweep.operands(), "sums": sweep.sums, "count": FORMULA_COUNT});
        Ok(vec![
            header(id, true)?,
            header(&format!("{id}_plain"), false)?,
            page("bench/formula.c.tera").with(&shape),
        ])
    }

    /// The elements that one round of its loops takes.
    pub fn batch(&self) -> usize {
        if self.formula.is_some() { FORMULA_COUNT } else { 64 }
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
