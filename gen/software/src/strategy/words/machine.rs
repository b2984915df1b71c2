//! The machine for p = 2 on words.

use std::sync::Arc;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{AnyField, Construction, Field, Map, Operator};
use gfsmith_math::formula::{Chains, Formula, Node, Operation, Sweep};
use gfsmith_math::spec::Options;

use super::Workbench;
use super::planes::{self, Planes};
use crate::program::lanes::lanes_for;
use crate::program::words::Builder;
use crate::program::{FunctionId, Halves, Kernels, Pass, Rounds, Signature, Value, Versions};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::machine::{Machine, Storage, signature};
use crate::strategy::ring::{is_polynomial, needs_loops, quick_basis, storage_basis};
use crate::strategy::signatures::{either_root, inverse_signature};
use crate::target::Target;

/// A square root is a table, and not a run of squares, while that table is at most this large.
const MOST_ROOT_BYTES: usize = 2048;
/// Above this degree, the maps to another basis and back would not fit the flash of a small CPU.
const MOST_FOR_QUICK_MAPS: usize = 600;

const SOLVE: &str = "Returns the lesser z with z^2 + z = a, if a has trace 0.";

pub struct Words {
    field: Field,
    storage: Option<Storage>,
    bench: Workbench,
    arithmetic: Arithmetic,
    /// The basis for long chains of products, and the arithmetic there.
    quick: Option<(Storage, Arithmetic)>,
    /// What a packed type's blocks hold, if not elements.
    planes: Option<Planes>,
}

fn build(
    field: &Field,
    options: &Options,
    target: &'static Target,
    strategy: Option<Strategy>,
) -> Result<Words, Declined> {
    let mut bench =
        Workbench { may_leak: !options.constant_time, ..Workbench::new(target, options.is_small) };
    let changes_basis = strategy.is_none_or(|way| way == Strategy::BasisChange);
    let storage = (options.working && changes_basis).then(|| storage_basis(field)).flatten();
    let storage = storage.map(|(field, maps)| Storage { field, maps });
    let arithmetic = match (&storage, strategy) {
        (Some(storage), _) => {
            Arithmetic { strategy: Strategy::BasisChange, ..bench.auto(&storage.field) }
        }
        (None, Some(strategy)) => bench.build(field, strategy)?,
        (None, None) => bench.auto(field),
    };
    Ok(Words { field: field.clone(), storage, bench, arithmetic, quick: None, planes: None })
}

/// The constant-time strategies. A polynomial basis changes only for `working` storage.
fn candidates(field: &Field, options: &Options) -> impl Iterator<Item = Strategy> {
    let is_stored = options.working && is_polynomial(field) && storage_basis(field).is_some();
    Strategy::candidates(field).into_iter().chain(is_stored.then_some(Strategy::BasisChange))
}

pub fn pick(
    field: &Field,
    options: &Options,
    target: &'static Target,
) -> Result<Words, Option<Declined>> {
    let Some(name) = &options.strategy else {
        return build(field, options, target, None).map_err(Some);
    };
    let named =
        candidates(field, options).chain(Strategy::LEAKY).filter(|way| way.answers_to(name));
    let (built, declined): (Vec<_>, Vec<_>) =
        named.map(|way| build(field, options, target, Some(way))).partition(Result::is_ok);
    let best = built
        .into_iter()
        .flatten()
        .min_by_key(|machine| machine.bench.price(machine.arithmetic.mul));
    best.ok_or_else(|| declined.into_iter().find_map(Result::err))
}

pub fn all(field: &Field, options: &Options, target: &'static Target) -> Vec<Box<dyn Machine>> {
    let machines = candidates(field, options)
        .chain([Strategy::LogTable])
        .flat_map(|way| build(field, options, target, Some(way)));
    machines.map(|machine| Box::new(machine) as _).collect()
}

impl Words {
    /// The field in the basis that its elements are kept in.
    fn stored(&self) -> &Field {
        self.storage.as_ref().map_or(&self.field, |storage| &storage.field)
    }

    fn entered(&self, value: &Poly) -> Poly {
        self.storage.as_ref().map_or(value.clone(), |storage| storage.maps[0].apply(value))
    }

    fn map(&mut self, name: &str, doc: &str, map: &LinearMap) -> FunctionId {
        self.bench.program.map(&format!("{name}{}", map.inputs()), doc, map, self.bench.is_small)
    }

    /// A power 2^k: as one map if that is quicker than the squares, and its table is small.
    fn frobenius(&mut self, k: usize) -> Operator {
        let m = self.field.degree();
        if k == 1 || self.bench.is_small || m * m / 8 > MOST_ROOT_BYTES {
            return Operator::Frobenius(k);
        }
        let map = self.stored().frobenius_map(k);
        let by_map = self.map("conjugate", "Returns a conjugate of a.", &map);
        match self.bench.price(by_map) < k as u64 * self.bench.price(self.arithmetic.square) {
            true => Operator::Map(Arc::new(Map::Bits(map))),
            false => Operator::Frobenius(k),
        }
    }

    fn inverse(&mut self, stem: &str) -> FunctionId {
        let (m, Arithmetic { mul, square, .. }) = (self.field.degree(), self.arithmetic);
        if !self.bench.is_small && m > 2 {
            let formula = Formula::new(&[m], |f, x| {
                vec![f.other_conjugates(x[0], &Chains::default().shortest(m - 1))]
            });
            return self.compose(inverse_signature(m), &formula, stem);
        }
        let program = &mut self.bench.program;
        let round = program.define(
            Signature::new("power_round", "Returns a^2 * b.", &[m, m], m),
            |b, x| {
                let square = b.call(square, &[&x[0]]);
                b.call(mul, &[&square, &x[1]])
            },
        );
        program.define(inverse_signature(m), |b, x| {
            b.phase("t", format!("1 / a is a^(2^{m} - 2)."));
            let power = b.repeat(round, &[&x[0], &x[0]], m.saturating_sub(2));
            b.call(square, &[&power])
        })
    }

    fn root_by_formula(&mut self, stem: &str) -> FunctionId {
        let (m, field) = (self.field.degree(), self.field.clone());
        let either = self.compose(either_root(m), &Formula::quadratic_root(&field), stem);
        self.bench.program.define(Signature::new(format!("solve{m}"), SOLVE, &[m], m), |b, x| {
            let (root, one) = (b.call(either, &[&x[0]]), b.polynomial(&field.one(), m));
            b.phase("t", "Of z and z + 1, take the lesser.");
            let term = b.if_bit(&one, &root, field.leading_bit_of_one().degree());
            b.add(&root, &term)
        })
    }

    /// The call that computes one node. `stem` is what a function of its own is named after.
    fn primitive(&mut self, node: &Node, stem: &str) -> Rounds {
        let (m, Arithmetic { mul, square, .. }) = (self.field.degree(), self.arithmetic);
        let is_normal = matches!(self.stored().level().construction(), Construction::Normal(_));
        let function = match &node.operator {
            Operator::Add if needs_loops(&self.field) => {
                let signature = Signature::new(format!("plus{m}"), "Returns a + b.", &[m, m], m);
                self.bench.program.define(signature, |b, x| b.add(&x[0], &x[1]))
            }
            Operator::Add | Operator::Sub | Operator::Neg => return None,
            Operator::Mul if node.is_square() => square,
            Operator::Mul => mul,
            Operator::Inverse => self.inverse(stem),
            Operator::Frobenius(k @ 2..) if is_normal && !self.bench.is_small => self.map(
                &format!("square_{k}_times"),
                &format!("Returns a^(2^{k})."),
                &self.stored().frobenius_map(*k),
            ),
            Operator::Frobenius(k) => return Some((square, *k)),
            Operator::Sqrt if needs_loops(self.stored()) => {
                return Some((square, m - 1));
            }
            Operator::Sqrt => {
                let root = self.map(
                    "sqrt",
                    "Returns the square root of a.",
                    &self.stored().frobenius_map(m - 1),
                );
                if self.bench.program.table_bytes(&[root]) > MOST_ROOT_BYTES
                    || self.bench.is_small && m > 1
                {
                    return Some((square, m - 1));
                }
                root
            }
            Operator::TraceTo(_) => {
                let (mask, one) = (self.stored().trace_mask(), self.stored().one());
                let signature =
                    Signature::new(format!("trace{m}"), "Returns the trace of a.", &[m], m);
                self.bench.program.define(signature, |b, x| {
                    let mut bits = b.masked(&x[0], &mask);
                    for half in (0..m.next_power_of_two().ilog2()).rev().map(|i| 1 << i) {
                        let [low, high] = [0, half].map(|from| b.slice(&bits, from, half));
                        bits = b.add(&low, &high);
                    }
                    let one = b.polynomial(&one, m);
                    b.if_bit(&one, &bits, 0)
                })
            }
            Operator::Root if needs_loops(&self.field) => self.root_by_formula(stem),
            Operator::Root => {
                let solve = self.field.solve_map();
                let solve = self
                    .storage
                    .as_ref()
                    .map_or(solve.clone(), |s| s.maps[1].then(&solve).then(&s.maps[0]));
                self.map("solve", SOLVE, &solve)
            }
            Operator::Times(value) => {
                let (doc, value) =
                    (format!("Returns a times {}.", value.to_hex(m)), self.entered(value));
                let signature = Signature::new(format!("times_{stem}{m}"), &doc, &[m], m);
                let by_product = self.bench.program.define(signature, |b, x| {
                    let factor = b.polynomial(&value, m);
                    b.call(mul, &[&x[0], &factor])
                });
                let times = self.stored().times(&self.stored().reorder(&value));
                let by_map = self.map(&format!("times_{stem}"), &doc, &times);
                self.bench.better(by_map, by_product)
            }
            Operator::Constant(value) => {
                let signature = Signature::new("constant", "Returns a constant.", &[m], m);
                let value = self.entered(value);
                self.bench.program.define(signature, |b, _| b.polynomial(&value, m))
            }
            Operator::Map(map) => {
                let Map::Bits(map) = &**map else { unreachable!("p is 2") };
                self.map(stem, "Returns the image of a under a linear map.", map)
            }
            other => unreachable!("no operation of a binary field has {other:?}"),
        };
        Some((function, 1))
    }

    /// Each result but the last fills whole lanes, as on the other machine for p = 2.
    fn compose(&mut self, signature: Signature, formula: &Formula, stem: &str) -> FunctionId {
        let calls: Vec<Rounds> =
            formula.nodes().iter().map(|node| self.primitive(node, stem)).collect();
        if let ([Some((function, 1))], true) = (&calls[..], formula.is_one_node()) {
            return *function;
        }
        let (mut calls, words) = (calls.into_iter(), 4 * lanes_for(self.field.degree()));
        self.bench.program.define(signature, |b, inputs| {
            let mut results = formula.run(inputs, |node, operands| {
                node.note.iter().for_each(|note| b.phase("t", note));
                let mut operands: Vec<&[Value]> = operands.iter().map(|words| &words[..]).collect();
                // A constant's function ignores an operand.
                operands.extend(operands.is_empty().then_some(&inputs[0][..]));
                match calls.next().flatten() {
                    Some((function, rounds)) => b.repeat(function, &operands, rounds),
                    None => operands.iter().fold(Vec::new(), |sum, term| b.add(&sum, term)),
                }
            });
            results.iter_mut().for_each(|result| result.resize(words, Builder::ZERO));
            results.concat()
        })
    }
}

impl Machine for Words {
    fn strategy(&self) -> String {
        self.arithmetic.strategy.name()
    }

    fn kernels(&self) -> Kernels<'_> {
        Kernels::Words(&self.bench.program)
    }

    fn lower(&mut self, operation: &Operation) -> FunctionId {
        let meaning = operation.meaning.rewritten(|f, node, x| match node.operator {
            Operator::Frobenius(k) => f.push(self.frobenius(k), x),
            _ => f.push(node.operator.clone(), x),
        });
        self.compose(signature(operation, self.field.degree()), &meaning, &operation.stem)
    }

    fn quick_basis(&mut self) -> Option<[Map; 2]> {
        let may_change = self.storage.is_none() && self.field.degree() <= MOST_FOR_QUICK_MAPS;
        let (field, maps) = may_change.then(|| quick_basis(&self.field)).flatten()?;
        let arithmetic = self.bench.auto(&field);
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

    fn choose_packing(&mut self) -> Option<[Versions<Pass>; 2]> {
        let gains = !self.bench.is_small && planes::suit(&AnyField::Binary(self.field.clone()));
        self.planes = gains.then(|| Planes::new(&self.field, self.storage.as_ref()));
        Some(self.planes.as_ref()?.changes(&mut self.bench.program).map(Versions::only))
    }

    fn lower_packed(&mut self, sweep: &Sweep) -> Option<Versions<Pass>> {
        self.planes.as_ref()?.pass(&mut self.bench.program, sweep).map(Versions::only)
    }

    fn on_copies(&mut self, function: FunctionId) -> Option<FunctionId> {
        Some(self.planes.as_ref()?.on_copies(&mut self.bench.program, function))
    }

    /// A product is reduced at once.
    fn halves(&mut self) -> Option<(Halves, FunctionId)> {
        let (m, wide) = (self.field.degree(), self.arithmetic.mul);
        let reduce = self
            .bench
            .program
            .define(Signature::new("same", "Returns a.", &[m], m), |_, x| x[0].clone());
        Some((Halves { wide, reduce }, wide))
    }

    fn finish(&mut self, roots: &[FunctionId], taken: &[String]) {
        self.bench.program.finish(roots, taken);
    }

    fn storage(&self) -> Option<&Storage> {
        self.storage.as_ref()
    }
}
