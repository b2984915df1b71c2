//! The circuits that compute a task, and the choice among them.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Field, Operator};
use gfsmith_math::spec::{Error, fold_name, quoted, suggestion};

use super::circuit_task::{Kind, Task};
use super::{Counts, DEFAULT_EFFORT, Request};
use crate::circuit::{Serial, Stages};
use crate::recipe::{ANNEALED, Datapath, Designer, Goal, Units, Variant};

impl Task {
    fn designer(&self) -> Designer {
        // A constant before the operation may take a NOT. One after it goes into XNORs.
        let nots = u32::from(!self.affine[0].constant.is_zero());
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

    fn inverses(&self) -> Vec<Variant> {
        let mut variants = self.through(&self.field, true);
        let in_tower = Designer::tower(&self.field).map(|tower| self.through(&tower, false));
        let renamed =
            |variant: Variant| Variant { name: variant.name.replace("norm", "tower"), ..variant };
        variants.extend(in_tower.into_iter().flatten().map(renamed));
        let maps = self.affine.each_ref().map(|affine| affine.map.clone());
        variants.extend(self.designer().searched_inverses(&self.field, Some(&maps)));
        variants
    }

    /// The circuits for a formula's products and inverses, if it has any.
    fn units(&self) -> Units {
        let (inner, m) = (self.via.as_ref().unwrap_or(&self.field), self.field.degree());
        let request = Request { effort: self.request.effort, ..Request::default() };
        let variants = |kind: Kind, is_needed: bool| {
            let task = is_needed.then(|| Self::with(inner, "", "", kind, &request).ok()).flatten();
            task.map(|task| task.all_variants()).unwrap_or_default()
        };
        let nodes = || self.meaning.nodes().iter().filter(|node| !node.is_square());
        let maps = match &self.via {
            Some(via) => self.designer().isomorphisms(&self.field, via).swap_remove(0),
            None => [0, 1].map(|_| LinearMap::identity(m)),
        };
        Units {
            maps,
            products: variants(
                Kind::Product,
                nodes().any(|node| matches!(node.operator, Operator::Mul)),
            ),
            inverses: variants(
                Kind::Inverse,
                nodes().any(|node| matches!(node.operator, Operator::Inverse)),
            ),
        }
    }

    /// Every circuit, whatever its depth.
    fn all_variants(&self) -> Vec<Variant> {
        let (designer, [before, after]) = (self.designer(), &self.affine);
        let mut constants = [before.offset().unwrap_or_default(), after.constant.clone()];
        let mut variants = match (&self.kind, &self.via) {
            (Kind::Linear(map), _) => designer.maps(&before.map.then(map).then(&after.map)),
            (Kind::Formula(_), via) => {
                let path = Datapath::new(&self.field, &self.meaning);
                constants = [Poly::monomial(self.meaning.inputs.iter().sum()), path.constants()];
                designer.datapaths(&path, &self.units(), via.is_none())
            }
            (_, Some(via)) => self.through(via, false),
            (Kind::Inverse, None) => self.inverses(),
            (_, None) => self.through(&self.field, true),
        };
        let is_other = |name: &String| {
            !name.starts_with(ANNEALED) && variants.iter().any(|variant| variant.name == *name)
        };
        if !self.request.variant.as_ref().is_some_and(is_other) {
            // A linear formula has no other search, so this one gets the time of those.
            let is_linear =
                matches!(self.kind, Kind::Formula(_)) && variants[0].circuit.counts.and == 0;
            let effort = designer.effort << usize::from(is_linear);
            variants.extend(Designer { effort, ..designer }.annealed(&variants));
        }
        for Variant { circuit, .. } in variants.iter_mut().filter(|_| constants != [Poly::ZERO; 2])
        {
            *circuit =
                circuit.complemented(self.meaning.inputs.len(), &constants[0], &constants[1]);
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
        let (m, goal) = (self.field.degree(), self.request.goal.unwrap_or(Goal::Area));
        if digit > m {
            return Err(Error::new(format!("a digit of {digit} bits is longer than an element"))
                .help(format!("the most is {m}"))
                .located("--digit"));
        }
        let serial = self.designer().serial(&self.field, m.div_ceil(digit), goal);
        self.too_deep("a round", serial.round.counts.depth).map(|()| serial)
    }

    /// The name of each design, once it is checked, and the counts of its whole module.
    pub fn costs(&self) -> Result<Vec<(String, Counts)>, Error> {
        if let Some(digit) = self.request.digit {
            let serial = self.serial(digit)?;
            let variant = unrolled(&serial);
            return self
                .check(&variant)
                .map(|()| vec![(variant.name, serial.counts(self.request.hold))]);
        }
        let row = |variant: Variant| {
            let circuit = &variant.circuit;
            let staged =
                self.request.stages.map(|count| Stages::new(circuit, count).counts(circuit));
            self.check(&variant).map(|()| (variant.name.clone(), staged.unwrap_or(circuit.counts)))
        };
        self.variants()?.into_iter().map(row).collect()
    }
}

pub fn unrolled(serial: &Serial) -> Variant {
    Variant { name: "digit-serial".to_owned(), circuit: serial.unrolled() }
}
