//! The machine for p = 2.

use super::machine::{Machine, Storage};
use super::slices::Groups;
use super::{
    Arithmetic, BaseCounts, Catalog, Compose, Declined, Strategy, halves, inverse, linear_ops,
    pass, scaling, slices, working_basis,
};
use crate::field::{Field, Map, Operator};
use crate::formula::{Node, Operation, Sweep};
use crate::program::{FunctionId, Halves, Kernels, Pass, Signature, apply_map, lanes_for};
use crate::spec::Options;
use crate::target::Target;

pub struct Lanes {
    field: Field,
    storage: Option<Storage>,
    catalog: Catalog,
    arithmetic: Arithmetic,
    /// Whether the user named the strategy.
    is_pinned: bool,
    groups: Option<Groups>,
}

/// The strategies that could apply. One that is not allowed declines.
fn candidates(field: &Field) -> impl Iterator<Item = Strategy> {
    Strategy::candidates(field).into_iter().chain(Strategy::LEAKY)
}

/// With `working` storage, a change of basis happens on the way in and out, and not in each product.
fn working(field: &Field, options: &Options, target: &'static Target) -> Option<Lanes> {
    let applies = options.working && Strategy::candidates(field).contains(&Strategy::BasisChange);
    let (stored, maps) = applies.then(|| working_basis(field))?;
    let mut catalog = Catalog::new(options.constant_time, target);
    let arithmetic = catalog.auto(&stored);
    Some(Lanes {
        storage: Some(Storage { field: stored, maps }),
        ..Lanes::new(field, catalog, arithmetic, false)
    })
}

pub(super) fn pick(
    field: &Field,
    options: &Options,
    target: &'static Target,
) -> Result<Lanes, Option<Declined>> {
    let (mut catalog, name) =
        (Catalog::new(options.constant_time, target), options.strategy.as_ref());
    let changes_basis = name.is_none_or(|name| Strategy::BasisChange.answers_to(name));
    if let Some(machine) = changes_basis.then(|| working(field, options, target)).flatten() {
        return Ok(machine);
    }
    let built: Vec<_> = match name {
        None => vec![Ok(catalog.auto(field))],
        Some(name) => candidates(field)
            .filter(|s| s.answers_to(name))
            .map(|s| catalog.build(field, s))
            .collect(),
    };
    match built.iter().flatten().min_by_key(|arithmetic| catalog.time(arithmetic)) {
        Some(&arithmetic) => Ok(Lanes::new(field, catalog, arithmetic, name.is_some())),
        None => Err(built.into_iter().find_map(Result::err)),
    }
}

pub(super) fn all(
    field: &Field,
    options: &Options,
    target: &'static Target,
) -> Vec<Box<dyn Machine>> {
    let mut catalog = Catalog::new(options.constant_time, target);
    let machine = |strategy| {
        let working = (strategy == Strategy::BasisChange).then(|| working(field, options, target));
        working.flatten().or_else(|| {
            let arithmetic = catalog.build(field, strategy).ok()?;
            Some(Lanes::new(field, catalog.clone(), arithmetic, true))
        })
    };
    candidates(field).filter_map(machine).map(|machine| Box::new(machine) as _).collect()
}

impl Lanes {
    fn new(field: &Field, catalog: Catalog, arithmetic: Arithmetic, is_pinned: bool) -> Self {
        Self { field: field.clone(), storage: None, catalog, arithmetic, is_pinned, groups: None }
    }

    /// The field in the basis that its elements are kept in.
    fn stored(&self) -> Field {
        self.storage.as_ref().map_or(&self.field, |storage| &storage.field).clone()
    }

    /// The call that computes one node, and its rounds.
    fn primitive(&mut self, node: &Node, operation: &Operation) -> Option<(FunctionId, usize)> {
        let Self { field, storage, catalog, arithmetic, .. } = self;
        let (stored, maps) =
            storage.as_ref().map_or((&*field, None), |s| (&s.field, Some(&s.maps)));
        let function = match &node.operator {
            Operator::Add | Operator::Sub | Operator::Neg => return None,
            Operator::Frobenius(k) => return Some((arithmetic.square, *k)),
            Operator::Mul if node.is_square() => arithmetic.square,
            Operator::Mul => arithmetic.mul,
            Operator::Inverse => inverse::build(catalog, stored, arithmetic),
            Operator::Sqrt => linear_ops::sqrt(catalog, stored, arithmetic),
            Operator::Root => linear_ops::solve(catalog, field, arithmetic, maps),
            Operator::Times(value) => {
                let value = maps.map_or(value.clone(), |[enter, _]| enter.apply(value));
                linear_ops::times_constant(catalog, stored, arithmetic, &operation.stem, &value)
            }
            Operator::Constant(value) => {
                let (m, value) =
                    (field.degree(), maps.map_or(value.clone(), |[enter, _]| enter.apply(value)));
                let signature =
                    Signature::new("constant", format!("Returns {}.", value.to_hex(m)), &[m], m);
                catalog.program.define(signature, |b, _| linear_ops::constant(b, &value, m))
            }
            Operator::Map(map) => {
                let Map::Bits(map) = &**map else { unreachable!("p is 2") };
                let (name, doc) = (format!("{}{}", operation.stem, map.inputs()), operation.doc());
                apply_map(&mut catalog.program, &name, &doc, map)
            }
            other => unreachable!("no operation of a binary field has {other:?}"),
        };
        Some((function, 1))
    }
}

impl Machine for Lanes {
    fn strategy(&self) -> String {
        self.storage.as_ref().map_or(self.arithmetic.strategy, |_| Strategy::BasisChange).name()
    }

    fn kernels(&self) -> Kernels<'_> {
        Kernels::Lanes(&self.catalog.program)
    }

    fn lower(&mut self, operation: &Operation) -> FunctionId {
        let (meaning, m) = (&operation.meaning, self.field.degree());
        let calls: Vec<_> =
            meaning.nodes().iter().map(|node| self.primitive(node, operation)).collect();
        if let ([Some((function, 1))], true) = (&calls[..], meaning.is_one_node()) {
            return *function;
        }
        let bits = 128 * lanes_for(m) * (meaning.results().len() - 1) + m;
        let signature = Signature::new(
            format!("{}{m}", operation.stem),
            operation.doc(),
            &meaning.inputs,
            bits,
        );
        self.catalog.program.compose(signature, meaning, &calls)
    }

    fn halves(&mut self) -> Option<(Halves, FunctionId)> {
        let stored = self.stored();
        let halves = halves::build(&mut self.catalog, &stored, &self.arithmetic);
        Some((halves, halves.whole(&mut self.catalog.program)))
    }

    fn lower_pass(&mut self, sweep: &Sweep, single: FunctionId) -> Option<Pass> {
        let (stored, catalog) = (self.stored(), &mut self.catalog);
        let products = *self.groups.get_or_insert_with(|| {
            slices::build(catalog, &stored, &self.arithmetic, self.is_pinned)
        });
        let scales = sweep.only_scales() && stored.degree() <= scaling::MOST_DEGREE;
        let groups =
            if scales { scaling::by_tables(catalog, stored.degree(), &products) } else { products };
        let draft = pass::Draft::new(&mut catalog.program, sweep, &groups);
        let values = draft.scalars(self.field.one()).map(|operation| self.lower(&operation));
        Some(draft.finish(&mut self.catalog.program, values, single))
    }

    fn name_apart(&mut self, roots: &[FunctionId]) {
        self.catalog.program.name_apart(roots);
    }

    fn base_counts(&self) -> Option<BaseCounts> {
        self.arithmetic.base_counts
    }

    fn storage(&self) -> Option<&Storage> {
        self.storage.as_ref()
    }
}
