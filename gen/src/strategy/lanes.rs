//! The machine for p = 2.

use super::machine::{Machine, Storage};
use super::{
    Arithmetic, BaseCounts, Catalog, Declined, Strategy, halves, inverse, linear_ops, slices,
    working_basis,
};
use crate::field::{Field, Map, Operator};
use crate::formula::{Formula, Node, Operation};
use crate::program::{
    FunctionId, Kernels, Program, Signature, Sums, Value, apply_map, stored_bits,
};
use crate::spec::{Op, Options};
use crate::target::Target;

/// Up to this degree, tables for a product by a scalar fit in registers.
const MOST_SHUFFLED: usize = 32;

pub struct Lanes {
    field: Field,
    storage: Option<Storage>,
    catalog: Catalog,
    arithmetic: Arithmetic,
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
        field: field.clone(),
        storage: Some(Storage { field: stored, maps }),
        catalog,
        arithmetic,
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
        Some(&arithmetic) => Ok(Lanes { field: field.clone(), storage: None, catalog, arithmetic }),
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
            Some(Lanes {
                field: field.clone(),
                storage: None,
                catalog: catalog.clone(),
                arithmetic,
            })
        })
    };
    candidates(field).filter_map(machine).map(|machine| Box::new(machine) as _).collect()
}

/// Defines a formula whose nodes are these calls, each with its rounds. A sum needs none.
pub(super) fn define(
    program: &mut Program,
    signature: Signature,
    formula: &Formula,
    calls: Vec<Option<(FunctionId, usize)>>,
) -> FunctionId {
    program.define(signature, |b, inputs| {
        let mut calls = calls.into_iter();
        let results = formula.run(inputs, |_, operands| match calls.next().flatten() {
            None => b.add(operands[0], operands[1]),
            Some((function, rounds)) => {
                let operands = operands.iter().take(b.program[function].signature.operands.len());
                b.repeat(
                    function,
                    &operands.map(|lanes| &lanes[..]).collect::<Vec<&[Value]>>(),
                    rounds,
                )
            }
        });
        results.concat()
    })
}

impl Lanes {
    /// The call that computes one node, and its rounds.
    fn primitive(&mut self, node: &Node, operation: &Operation) -> Option<(FunctionId, usize)> {
        let Self { field, storage, catalog, arithmetic } = self;
        let (stored, maps) =
            storage.as_ref().map_or((&*field, None), |s| (&s.field, Some(&s.maps)));
        let function = match &node.operator {
            Operator::Add | Operator::Sub => return None,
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
        if let [Some((function, 1))] = calls[..] {
            return function;
        }
        let signature =
            Signature::new(format!("{}{m}", operation.stem), operation.doc(), &meaning.inputs, m);
        define(&mut self.catalog.program, signature, meaning, calls)
    }

    fn finish(&mut self, options: &Options, roots: &[FunctionId]) -> Sums {
        let Self { field, storage, catalog, arithmetic } = self;
        let stored = storage.as_ref().map_or(&*field, |storage| &storage.field);
        let (has, is_pinned) =
            (|op| options.ops.contains(&op), options.strategy.is_some() && storage.is_none());
        let (m, memory) = (stored.degree(), &catalog.program.target.memory);
        let sums = Sums {
            inverse_block: (8 * memory.inverse_block / stored_bits(m).next_power_of_two())
                .clamp(64, 1024),
            shuffled_bytes: (m <= MOST_SHUFFLED).then(|| stored_bits(m) / 8),
            halves: has(Op::Wide).then(|| halves::build(catalog, stored, arithmetic)),
            slices: has(Op::Slices).then(|| slices::build(catalog, stored, arithmetic, is_pinned)),
        };
        let others = sums.named().into_iter().map(|(_, function)| function);
        catalog.program.name_apart(&roots.iter().copied().chain(others).collect::<Vec<_>>());
        sums
    }

    fn base_counts(&self) -> Option<BaseCounts> {
        self.arithmetic.base_counts
    }

    fn storage(&self) -> Option<&Storage> {
        self.storage.as_ref()
    }
}
