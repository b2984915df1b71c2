//! The machine for p = 2.

use gfsmith_math::field::{Field, Map, Operator};
use gfsmith_math::formula::{Node, Operation, Role, Sweep, Twist};
use gfsmith_math::spec::Options;

use super::catalog::{Catalog, Change, is_quicker, quicker_versions, unsplit};
use super::polynomial::by_clmul;
use super::slices::layout::{Layout, broadcast};
use super::slices::packing::{self, Packing};
use super::slices::planes::MOST_FOR_PLANES;
use super::slices::{mixed, offers, pass, scaling};
use super::tower::twist;
use super::unary::{inverse, linear_ops};
use super::{basis_change, halves, planner};
use crate::program::lanes::{Wide, apply_map};
use crate::program::{Class, FunctionId, Halves, Kernels, Pass, Signature, Versions, stored_bits};
use crate::strategy::choose::Bid;
use crate::strategy::kind::{Arithmetic, BaseCounts, Declined, Grouping, Strategy};
use crate::strategy::machine::{Machine, Storage, signature};
use crate::strategy::ring::{Ring, is_polynomial, quick_basis, storage_basis};
use crate::target::Target;

/// A formula of more nodes than this is never one function.
const MOST_FUSED: usize = 400;

pub struct Lanes {
    field: Field,
    storage: Option<Storage>,
    catalog: Catalog,
    arithmetic: Arithmetic,
    /// Whether the user named the strategy.
    is_pinned: bool,
    /// The layout of slices, once it has been chosen.
    layouts: Versions<Layout>,
    /// What a packed type's blocks hold on each class of CPU that has its own form.
    packings: Vec<Packing>,
    /// The arithmetic with GFNI, once it has been tried, if it is quicker.
    twin: Option<Option<Arithmetic>>,
    /// The basis for long chains of products, and the arithmetic there.
    quick: Option<(Storage, Arithmetic)>,
}

/// The strategies that could apply. One that is not allowed declines.
fn candidates(field: &Field) -> impl Iterator<Item = Strategy> {
    Strategy::candidates(field).into_iter().chain(Strategy::LEAKY)
}

/// With `working` storage, a change of basis happens on the way in and out, and not in each product.
fn working(field: &Field, options: &Options, target: &'static Target) -> Option<Lanes> {
    let (stored, maps) = options.working.then(|| storage_basis(field))??;
    let mut catalog = planner::catalog(options.constant_time, target);
    let arithmetic = catalog.auto(&stored);
    Some(Lanes {
        storage: Some(Storage { field: stored, maps }),
        ..Lanes::new(field, catalog, arithmetic, false)
    })
}

pub fn pick(
    field: &Field,
    options: &Options,
    target: &'static Target,
) -> Result<Lanes, Option<Declined>> {
    let (mut catalog, name) =
        (planner::catalog(options.constant_time, target), options.strategy.as_ref());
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

pub fn all(field: &Field, options: &Options, target: &'static Target) -> Vec<Box<dyn Machine>> {
    let mut catalog = planner::catalog(options.constant_time, target);
    let machine = |strategy| {
        let working = (strategy == Strategy::BasisChange).then(|| working(field, options, target));
        working.flatten().or_else(|| {
            let arithmetic = catalog.build(field, strategy).ok()?;
            Some(Lanes::new(field, catalog.clone(), arithmetic, true))
        })
    };
    let stored = is_polynomial(field).then(|| working(field, options, target)).flatten();
    candidates(field)
        .filter_map(machine)
        .chain(stored)
        .map(|machine| Box::new(machine) as _)
        .collect()
}

impl Lanes {
    fn new(field: &Field, catalog: Catalog, arithmetic: Arithmetic, is_pinned: bool) -> Self {
        Self {
            field: field.clone(),
            storage: None,
            catalog,
            arithmetic,
            is_pinned,
            layouts: Versions::NONE,
            packings: Vec::new(),
            twin: None,
            quick: None,
        }
    }

    /// Runs `work` with GFNI allowed, if that gives a quicker product.
    fn with_gfni<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let (stored, base, catalog) = (self.stored(), self.arithmetic, &mut self.catalog);
        let could_gain = !is_polynomial(&stored) || 8 % stored.degree() == 0 && stored.degree() > 1;
        catalog.program.has_gfni = true;
        let twin = *self.twin.get_or_insert_with(|| {
            let is_allowed = could_gain && catalog.program.target.cpus.has_gfni();
            let build = || {
                if self.is_pinned {
                    catalog.build(&stored, base.strategy).ok()
                } else {
                    Some(catalog.auto(&stored))
                }
            };
            let twin = is_allowed.then(build).flatten()?;
            is_quicker(&catalog.program, twin.mul, base.mul).then_some(twin)
        });
        let result = twin.map(|twin| {
            self.arithmetic = twin;
            work(self)
        });
        (self.catalog.program.has_gfni, self.arithmetic) = (false, base);
        result
    }

    /// Runs `work` with what a class of CPU allows, unless slices can gain nothing from that. GFNI
    /// gains where it replaces byte shuffles, which a polynomial basis has only for small elements.
    fn slices_on<T>(
        &mut self,
        class: Class,
        only_scales: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if class == Class::Base {
            return Some(work(self));
        }
        let (stored, base) = (self.stored(), self.arithmetic);
        let most = if only_scales { scaling::MOST_DEGREE } else { 16 };
        let could_gain = !is_polynomial(&stored) || stored.degree() <= most;
        (could_gain && self.catalog.program.target.cpus.has_gfni()).then(|| {
            (self.catalog.program.has_gfni, self.arithmetic) =
                (true, self.twin.flatten().unwrap_or(base));
            let result = work(self);
            (self.catalog.program.has_gfni, self.arithmetic) = (false, base);
            result
        })
    }

    /// The field in the basis that its elements are kept in.
    fn stored(&self) -> Field {
        self.storage.as_ref().map_or(&self.field, |storage| &storage.field).clone()
    }

    /// A formula with each sum of products reduced once. With a `change`, every value stays in its
    /// polynomial basis from the inputs to the results.
    fn fused(&mut self, operation: &Operation, change: Option<&Change>) -> FunctionId {
        let (storage, arithmetic, in_memory) =
            (self.storage.clone(), self.arithmetic, self.stored());
        if let Some(Change { field, arithmetic, maps, .. }) = change {
            (self.storage, self.arithmetic) =
                (Some(Storage { field: field.clone(), maps: maps.clone() }), *arithmetic);
        }
        let call = |node: &Node| match node.operator {
            Operator::Mul if !node.is_square() => None,
            Operator::IfZero | Operator::TraceTo(_) => None,
            _ => self.primitive(node, operation),
        };
        let calls: Vec<_> = operation.meaning.nodes().iter().map(call).collect();
        let (stored, mul) = (self.stored(), self.arithmetic.mul);
        let late = Some(halves::build(&mut self.catalog, &stored, &self.arithmetic));
        let layout =
            Layout { maps: change.map(|change| change.lowered), late, ..Layout::new(1, mul, None) };
        (self.storage, self.arithmetic) = (storage, arithmetic);
        pass::single(
            &mut self.catalog.program,
            signature(operation, stored.degree()),
            &operation.meaning,
            (&in_memory, &layout),
            &calls,
        )
    }

    /// The quickest such function.
    fn best_fused(&mut self, operation: &Operation) -> FunctionId {
        let (own, stored) = (self.fused(operation, None), self.stored());
        let may_change = !is_polynomial(&stored)
            && (!self.is_pinned || self.arithmetic.strategy == Strategy::BasisChange);
        let Some(change) = may_change.then(|| basis_change::change(&mut self.catalog, &stored))
        else {
            return own;
        };
        let changed = self.fused(operation, Some(&change));
        self.catalog.program.cheaper(own, changed)
    }

    fn pass(&mut self, sweep: &Sweep, single: FunctionId) -> Option<Pass> {
        let (stored, catalog) = (self.stored(), &mut self.catalog);
        let (m, has_gfni) = (stored.degree(), catalog.program.has_gfni);
        let meaning = &sweep.operation.meaning;
        let conjugate = match meaning.nodes().first().map(|node| &node.operator) {
            _ if !meaning.is_one_node() || sweep.sums != [false] || sweep.scalars > 0 => None,
            Some(Operator::Sqrt) => Some(m - 1),
            Some(&Operator::Frobenius(k)) => Some(k),
            _ => None,
        };
        if let Some(k) = conjugate.filter(|_| m <= MOST_FOR_PLANES) {
            return mixed::map(catalog, sweep, &stored.frobenius_map(k), single);
        }
        let class = if has_gfni { Class::Gfni } else { Class::Base };
        let products = self.layouts.own(class).unwrap_or_else(|| {
            offers::choose(catalog, &stored, &self.arithmetic, self.is_pinned).built
        });
        self.layouts = self.layouts.with(class, Some(products));
        let (layout, calls) = offers::for_sweep(catalog, &stored, sweep, products, self.is_pinned)?;
        let draft = pass::Draft::new(&mut catalog.program, sweep, (&stored, &layout), &calls);
        let values = draft.scalars().map(|operation| self.lower(&operation));
        let mut pass = draft.finish(&mut self.catalog.program, values, single);
        if let Some(parts) =
            pass.scaling.as_mut().filter(|_| !has_gfni && m <= 16 && !sweep.has_nibbles)
        {
            parts.prepare_group = Some(scaling::group_tables(&mut self.catalog.program, &stored));
        }
        self.fits(sweep, &pass).then_some(pass)
    }

    /// Whether a compiler can take a pass.
    fn fits(&self, sweep: &Sweep, pass: &Pass) -> bool {
        let fits = |function| self.catalog.program.is_compilable(function);
        sweep.operation.role != Role::Formula
            || pass.prepare.into_iter().chain([pass.step]).all(fits)
    }

    /// Runs `work` on the packing of each class of CPU that has one, with what that class allows.
    fn on_blocks<T>(&mut self, mut work: impl FnMut(&mut Self, &Packing) -> T) -> Vec<T> {
        let packings = self.packings.clone();
        let each = |(class, packing): (Class, Packing)| {
            self.catalog.program.has_gfni = class == Class::Gfni;
            let result = work(self, &packing);
            self.catalog.program.has_gfni = false;
            result
        };
        Class::ALL.into_iter().zip(packings).map(each).collect()
    }

    fn packed_pass(&mut self, sweep: &Sweep, packing: &Packing) -> Option<Pass> {
        let (field, catalog) = (&packing.field, &mut self.catalog);
        let sweep = &Sweep { name: packing::apart(&catalog.program, &sweep.name), ..sweep.clone() };
        let (layout, calls) = offers::for_sweep(catalog, field, sweep, packing.layout, false)?;
        let draft = pass::Draft::new(&mut catalog.program, sweep, (field, &layout), &calls);
        let values = draft.scalars().map(|operation| self.lower(&operation));
        let program = &mut self.catalog.program;
        let values = values.map(|values| packing.then_map(program, values, true));
        let pass = draft.finish(program, values, self.arithmetic.mul);
        let pass = packing.complete(program, sweep, pass);
        self.fits(sweep, &pass).then_some(pass)
    }

    /// The call that computes one node, and its rounds.
    fn primitive(&mut self, node: &Node, operation: &Operation) -> Option<(FunctionId, usize)> {
        let Self { field, storage, catalog, arithmetic, .. } = self;
        let (stored, maps) =
            storage.as_ref().map_or((&*field, None), |s| (&s.field, Some(&s.maps)));
        let function = match &node.operator {
            Operator::Add | Operator::Sub | Operator::Neg => return None,
            &Operator::Frobenius(k) => {
                let squaring = catalog.program.latency(arithmetic.square);
                if k == 1
                    || is_polynomial(stored)
                        && k as u64 * squaring <= inverse::frobenius_time(catalog, stored, squaring)
                {
                    return Some((arithmetic.square, k));
                }
                inverse::frobenius(catalog, stored, k)
            }
            Operator::Mul if node.is_square() => arithmetic.square,
            Operator::Mul => arithmetic.mul,
            Operator::Inverse => inverse::build(catalog, stored, arithmetic),
            Operator::IfZero | Operator::TraceTo(_) => {
                let (m, count) = (stored.degree(), node.operands.len());
                let (name, doc) =
                    [("trace", "Returns the trace of a."), ("if_zero", "Returns b if a is zero.")]
                        [count - 1];
                let signature = Signature::new(format!("{name}{m}"), doc, &vec![m; count], m);
                catalog.program.define(signature, |b, x| pass::by_verdict(b, stored, x))
            }
            Operator::Sqrt => linear_ops::sqrt(catalog, stored, arithmetic),
            Operator::Root => linear_ops::solve(catalog, field, arithmetic, maps),
            Operator::Times(value) => {
                let value = maps.map_or(value.clone(), |[enter, _]| enter.apply(value));
                linear_ops::times_constant(catalog, stored, arithmetic, &operation.stem, &value)
            }
            Operator::Constant(value) => {
                let value = maps.map_or(value.clone(), |[enter, _]| enter.apply(value));
                linear_ops::constant_function(&mut catalog.program, &value, field.degree())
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
        self.catalog.program.compose(signature(operation, m), meaning, &calls)
    }

    fn versions(&mut self, operation: &Operation, base: FunctionId) -> Versions<FunctionId> {
        let twin = self.with_gfni(|machine| machine.lower(operation));
        quicker_versions(&self.catalog.program, base, twin)
    }

    fn fuse(&mut self, operation: &Operation) -> Versions<FunctionId> {
        if operation.meaning.nodes().len() > MOST_FUSED {
            return Versions::NONE;
        }
        let base = self.best_fused(operation);
        let twin = self.with_gfni(|machine| machine.best_fused(operation));
        let program = &self.catalog.program;
        if !program.is_compilable(base) {
            return Versions::NONE;
        }
        quicker_versions(program, base, twin.filter(|&twin| program.is_compilable(twin)))
    }

    fn halves(&mut self) -> Option<(Halves, FunctionId)> {
        let stored = self.stored();
        // An unreduced product has one layout on every CPU, so a far quicker product stays whole.
        let (twin, program) = (self.twin.flatten(), &self.catalog.program);
        let is_whole = !is_polynomial(&stored)
            && twin
                .is_some_and(|twin| 2 * program.time(twin.mul) < program.time(self.arithmetic.mul));
        let halves = if is_whole {
            unsplit(&mut self.catalog, &self.arithmetic)
        } else {
            halves::build(&mut self.catalog, &stored, &self.arithmetic)
        };
        Some((halves, halves.whole(&mut self.catalog.program)))
    }

    fn lower_passes(&mut self, sweep: &Sweep, singles: Versions<FunctionId>) -> Versions<Pass> {
        let mut pass = |class: Class| {
            let single = singles.on(class)?;
            self.slices_on(class, sweep.only_scales(), |machine| machine.pass(sweep, single))?
        };
        let (base, twin) = (pass(Class::Base), pass(Class::Gfni));
        pass::quicker_versions(&self.catalog.program, base, twin)
    }

    fn choose_packing(&mut self) -> Option<[Versions<Pass>; 2]> {
        let (stored, catalog) = (self.stored(), &mut self.catalog);
        let base = Packing::base(catalog, &stored)?;
        catalog.program.has_gfni = catalog.program.target.cpus.has_gfni();
        let twin = catalog.program.has_gfni.then(|| Packing::with_gfni(catalog, &stored, &base));
        catalog.program.has_gfni = false;
        self.packings = [base].into_iter().chain(twin.flatten()).collect();
        let changes = self.packings.iter().any(|packing| !packing.is_plain());
        let all = changes.then(|| {
            self.on_blocks(|machine, packing| packing.changes(&mut machine.catalog.program))
        })?;
        Some([0, 1].map(|way| all.iter().map(|passes| passes[way]).collect()))
    }

    fn lower_packed(&mut self, sweep: &Sweep) -> Option<Versions<Pass>> {
        self.on_blocks(|machine, packing| machine.packed_pass(sweep, packing)).into_iter().collect()
    }

    fn on_copies(&mut self, function: FunctionId) -> Option<FunctionId> {
        let (m, program) = (self.field.degree(), &mut self.catalog.program);
        let (slot, bits) = (stored_bits(m), program[function].signature.operands[0]);
        let count = bits.div_ceil(slot);
        Some(program.define(Signature::new("on_copies", "", &[m, m], m), |b, x| {
            let [first, second] = [0, 1].map(|i| broadcast(b, &x[i], m, count));
            Wide::from_lanes(&b.call(function, &[&first, &second])).slice(b, (count - 1) * slot, m)
        }))
    }

    fn grouping(&mut self, class: Class) -> Option<(Grouping, Vec<Bid<Grouping>>)> {
        self.slices_on(class, false, |machine| {
            let (stored, Self { catalog, arithmetic, is_pinned, .. }) = (machine.stored(), machine);
            let choice = offers::choose(catalog, &stored, arithmetic, *is_pinned);
            (choice.way, choice.bids)
        })
    }

    fn quick_basis(&mut self) -> Option<[Map; 2]> {
        let is_kept = self.storage.is_some() || self.is_pinned && is_polynomial(&self.field);
        let (field, maps) = match self.catalog.changes.get(&(self.field.degree(), false)) {
            _ if is_kept => return None,
            Some(change) if Ring::of(&change.field).modulus.weight() <= 5 => {
                (change.field.clone(), change.maps.clone())
            }
            _ => quick_basis(&self.field)?,
        };
        let arithmetic = by_clmul::auto(&mut self.catalog, &Ring::of(&field), Catalog::time);
        self.quick = Some((Storage { field, maps: maps.clone() }, arithmetic));
        Some(maps.map(Map::Bits))
    }

    fn lower_quickly(&mut self, operation: &Operation) -> FunctionId {
        let (storage, arithmetic) = self.quick.clone().expect("there is a quick basis");
        let own =
            (self.storage.replace(storage), std::mem::replace(&mut self.arithmetic, arithmetic));
        let function = self.lower(operation);
        (self.storage, self.arithmetic) = own;
        function
    }

    fn lower_twist(&mut self, operation: &Operation, twist: &Twist) -> Option<FunctionId> {
        Some(twist::build(&mut self.catalog, signature(operation, self.field.degree()), twist))
    }

    fn finish(&mut self, roots: &[FunctionId], taken: &[String]) {
        self.catalog.program.finish(roots, taken);
    }

    fn base_counts(&self) -> Option<BaseCounts> {
        self.arithmetic.base_counts
    }

    fn storage(&self) -> Option<&Storage> {
        self.storage.as_ref()
    }
}
