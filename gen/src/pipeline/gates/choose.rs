//! The circuits that compute a task, and the choice among them.

use super::DEFAULT_EFFORT;
use super::affine::Affine;
use super::task::{Kind, Task};
use crate::algebra::LinearMap;
use crate::field::Field;
use crate::program::gates::Serial;
use crate::spec::{Error, fold_name, quoted, suggestion};
use crate::strategy::gates::{Designer, Goal, Variant};

impl Task {
    fn designer(&self) -> Designer {
        let has_not = |affine: &&Affine| !affine.constant.is_zero();
        let nots = self.affine.iter().filter(has_not).count() as u32;
        let depth = self.request.max_depth.unwrap_or(0).saturating_sub(nots);
        Designer { effort: self.request.effort.unwrap_or(DEFAULT_EFFORT), depth }
    }

    /// The circuits that work in `inner`, a basis of the field.
    fn through(&self, inner: &Field, is_own: bool) -> Vec<Variant> {
        let (designer, [before, after]) = (self.designer(), &self.affine);
        let mut variants = match self.kind {
            Kind::Product => designer.products(&inner.in_lsb_order()),
            _ => designer.inverses(&inner.in_lsb_order()),
        };
        if inner.is_msb() {
            variants.iter_mut().for_each(|variant| variant.circuit = variant.circuit.reversed());
        }
        if !is_own {
            let merge =
                |[enter, leave]: [LinearMap; 2]| [before.map.then(&enter), leave.then(&after.map)];
            let pairs: Vec<_> =
                designer.isomorphisms(&self.field, inner).into_iter().map(merge).collect();
            designer.surrounded(&variants, &pairs)
        } else if self.request.affine != [None, None] {
            designer.surrounded(&variants, &[[before.map.clone(), after.map.clone()]])
        } else {
            variants
        }
    }

    /// Every circuit, whatever its depth.
    fn all_variants(&self) -> Vec<Variant> {
        let [before, after] = &self.affine;
        let mut variants = match (&self.kind, &self.via) {
            (Kind::Linear(map), _) => self.designer().maps(&before.map.then(map).then(&after.map)),
            (_, Some(via)) => self.through(via, false),
            (_, None) => self.through(&self.field, true),
        };
        if let (Kind::Inverse, None, Some(tower)) =
            (&self.kind, &self.via, Designer::tower(&self.field))
        {
            let renamed = |variant: Variant| Variant {
                name: variant.name.replace("norm", "tower"),
                ..variant
            };
            variants.extend(self.through(&tower, false).into_iter().map(renamed));
        }
        let offset = before.offset().unwrap_or_default();
        if !offset.is_zero() || !after.constant.is_zero() {
            variants
                .iter_mut()
                .for_each(|v| v.circuit = v.circuit.complemented(&offset, &after.constant));
        }
        variants
    }

    fn too_deep(&self, what: &str, least: u32) -> Result<(), Error> {
        match self.request.max_depth.filter(|&most| most < least) {
            Some(most) => {
                Err(Error::new(format!("{what} cannot have depth {most}: the least is {least}"))
                    .help(format!(
                        "give `--max-depth {least}` or more; --stages cuts a path into cycles"
                    )))
            }
            None => Ok(()),
        }
    }

    /// The circuits that `--variant` and `--max-depth` leave.
    pub fn variants(&self) -> Result<Vec<Variant>, Error> {
        let (mut variants, mut what) = (self.all_variants(), "this circuit".to_owned());
        if let Some(name) = &self.request.variant {
            let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
            variants.retain(|variant| variant.name == fold_name(name));
            what = format!("the variant {}", quoted(name));
            if variants.is_empty() {
                return Err(Error::new(format!("this operation has no variant {}", quoted(name)))
                    .help(suggestion(name, &names))
                    .located("--variant"));
            }
        }
        let depth = |variant: &Variant| variant.circuit.counts.depth;
        self.too_deep(&what, variants.iter().map(depth).min().unwrap_or(0))?;
        variants.retain(|variant| self.request.max_depth.is_none_or(|most| depth(variant) <= most));
        Ok(variants)
    }

    pub fn chosen(&self) -> Result<Variant, Error> {
        let (variants, goal) = (self.variants()?, self.request.goal.unwrap_or(Goal::Area));
        Ok(goal.best(&variants).expect("a variant is left").clone())
    }

    pub fn serial(&self, digit: usize) -> Result<Serial, Error> {
        let m = self.field.degree();
        let refuse =
            |message: String, help: &str| Error::new(message).help(help).located("--digit");
        if !matches!(self.kind, Kind::Product) {
            return Err(refuse(
                "only a product can be digit-serial".to_owned(),
                "remove --digit or --op",
            ));
        }
        if digit > m {
            return Err(refuse(
                format!("a digit of {digit} bits is longer than an element"),
                &format!("the most is {m}"),
            ));
        }
        let serial =
            self.designer().serial(&self.field, digit, self.request.goal.unwrap_or(Goal::Area));
        let serial = serial.ok_or_else(|| {
            let message =
                "a digit-serial product needs a polynomial or a normal basis, with no step";
            refuse(message.to_owned(), "use --stages, or `gfsmith convert` to such a basis")
        })?;
        self.too_deep("a round", serial.round.counts.depth).map(|()| serial)
    }
}

pub fn unrolled(serial: &Serial) -> Variant {
    Variant { name: "digit-serial".to_owned(), circuit: serial.unrolled() }
}
