//! The circuits that compute a task, and the choice among them.

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Field, Operator};
use gfsmith_math::formula::Node;
use gfsmith_math::spec::{Error, fold_name, quoted, suggestion};
use rayon::prelude::*;

use super::circuit_task::{Kind, Task};
use super::{DEFAULT_EFFORT, Request};
use crate::circuit::Stages;
use crate::clocked::{Core, Module};
use crate::recipe::{ANNEALED, Datapath, Designer, Goal, Units, Variant};

impl Task {
    pub(super) fn goal(&self) -> Goal {
        self.request.goal.unwrap_or(Goal::Area)
    }

    pub(super) fn designer(&self) -> Designer {
        // A constant before the operation may take a NOT. One after it goes into XNORs.
        let nots = u32::from(!self.affine[0].constant.is_zero());
        let depth = (self.request.max_depth.unwrap_or(0) * self.request.stages.unwrap_or(1))
            .saturating_sub(nots);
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

    /// For a block of arrays, all that comes before its first products as one linear layer, and each
    /// circuit for the rest after that.
    fn with_shared_front(&self) -> Vec<Variant> {
        let nodes = self.meaning.nodes();
        let has_arrays = self
            .clocking
            .inputs
            .iter()
            .chain(&self.clocking.outputs)
            .any(|port| port.length.is_some());
        let parts = (self.formula.is_some() && has_arrays && !nodes.iter().all(Node::is_linear))
            .then(|| self.meaning.split_linear());
        let Some(parts) = parts.filter(|[front, _]| !front.nodes().is_empty()) else {
            return Vec::new();
        };
        let request = Request {
            effort: self.request.effort,
            via: self.request.via.clone(),
            ..Request::default()
        };
        let [fronts, rests] = parts.map(|part| {
            Self::with(&self.field, &self.op, "", Kind::Formula(part), &request)
                .map(|task| task.all_variants())
                .unwrap_or_default()
        });
        let goal = if self.goal() == Goal::Depth { Goal::Depth } else { Goal::Area };
        let Some(front) = goal.best(&fronts) else { return Vec::new() };
        let whole = |rest: &Variant| Variant {
            name: format!("shared-{}", rest.name),
            circuit: front.circuit.then(&rest.circuit),
        };
        rests.iter().map(whole).collect()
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
        variants.extend(self.with_shared_front());
        self.goal().table().inspect(|&width| designer.fit_to_tables(&mut variants, width));
        variants
    }

    /// The designs that `--variant` and `--max-depth` leave, with their lookup tables of some width.
    pub fn modules(&self, table: Option<usize>) -> Result<Vec<Module>, Error> {
        let Request { variant, max_depth, stages, digit, .. } = &self.request;
        let staged = |Variant { name, circuit }| {
            let stages = stages.map(|count| Stages::new(&circuit, count));
            (name, Core::Gates(circuit, stages))
        };
        let mut cores = match digit {
            Some(digit) => self.serial_cores(*digit)?,
            None => self.all_variants().into_par_iter().map(staged).collect(),
        };
        let what = match (stages, digit, variant) {
            (Some(_), ..) => "each stage".to_owned(),
            (_, Some(_), _) => "a round".to_owned(),
            (.., Some(name)) => format!("the variant {}", quoted(name)),
            _ => "this circuit".to_owned(),
        };
        if let Some(name) = variant {
            let names = Vec::from_iter(cores.iter().map(|core| core.0.clone()));
            cores.retain(|core| core.0 == fold_name(name));
            if cores.is_empty() {
                return Err(Error::new(format!("this operation has no variant {}", quoted(name)))
                    .help(suggestion(name, &names))
                    .located("--variant"));
            }
        }
        if let &Some(most) = max_depth {
            let depth = |(_, core): &(String, Core)| match core {
                Core::Gates(circuit, stages) => {
                    stages.as_ref().map_or(circuit.counts, |stages| stages.counts(circuit)).depth
                }
                _ => core.round().map_or(0, |round| round.counts.depth),
            };
            let least = cores.iter().map(depth).min().unwrap_or(0);
            if most < least {
                return Err(Error::new(format!(
                    "{what} cannot have depth {most}: the least is {least}"
                ))
                .help(format!(
                    "give `--max-depth {least}` or more; --stages cuts a path into cycles"
                )));
            }
            cores.retain(|core| depth(core) <= most);
        }
        let module = |(name, core): (String, Core)| Module {
            name,
            counts: core.counts(&self.clocking, table),
            core,
        };
        Ok(cores.into_par_iter().map(module).collect())
    }

    /// The design that is best as a whole, registers and all.
    pub fn best(&self) -> Result<Module, Error> {
        let modules = self.modules(self.goal().table())?.into_iter();
        Ok(modules.min_by_key(|module| self.goal().key(module.counts)).expect("a variant is left"))
    }

    /// The gates of the best design, for a request with no digit.
    pub fn chosen(&self) -> Result<Variant, Error> {
        let Module { name, core: Core::Gates(circuit, _), .. } = self.best()? else {
            unreachable!("only a digit makes any other core")
        };
        Ok(Variant { name, circuit })
    }
}
