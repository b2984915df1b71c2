//! A field's operations, lowered by one strategy and checked.

use std::sync::Arc;

use gfsmith_math::algebra::Poly;
use gfsmith_math::field::{AnyField, Map, Operator};
use gfsmith_math::formula::{self, Formula, Node, Operation, Role, Sweep, UserFormula};
use gfsmith_math::spec::{Error, Key, Op, Options, quoted, suggestion};

use super::Resolved;
use super::check::{Claim, SAMPLES};
use super::helpers::Helpers;
use crate::emit::{self, Binary, Constant, Facts, Module, Optional, Parts, Sample};
use crate::program::{
    Class, Cost, Flaw, FunctionId, Kernels, Pass, Subject, Versions, stored_bits,
};
use crate::strategy::{self, Declined, Machine, Vectors};

/// A generator is found only where the group's order has been factored.
const MOST_FOR_GENERATOR: usize = 128;

/// Which printers a plan is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Languages {
    Rust,
    C,
    Both,
}

pub struct Plan<'a> {
    pub resolved: &'a Resolved,
    pub machine: Box<dyn Machine>,
    pub(super) parts: Parts,
    /// Whether a formula may become one function.
    pub fuses: bool,
    /// The product and the square.
    pub(super) basics: Vec<FunctionId>,
    pub helpers: Helpers,
    /// What each function must compute, with its name.
    pub claims: Vec<(String, FunctionId, Claim<'a>)>,
    /// For odd p, how slices lie in vectors, and what each pass on those must compute.
    pub(super) vectors: Option<Vectors<'a>>,
    pub(super) vector_claims: Vec<(Pass, Claim<'a>)>,
}

impl Resolved {
    /// The product and the square by the spec's strategy.
    pub fn plan(&self) -> Result<Plan<'_>, Error> {
        let machine =
            strategy::pick(&self.field, &self.options, self.target).map_err(|declined| {
                let name = self.options.strategy.as_deref().unwrap_or_default();
                let names = [vec!["auto".to_owned()], self.strategies()].concat();
                let error = match declined {
                    Some(Declined(reason)) => {
                        Error::new(format!("the strategy `{name}` declines this field: {reason}"))
                            .help(format!("choose from {}", names.join(", ")))
                    }
                    None => Error::new(format!("this field has no strategy {}", quoted(name)))
                        .help(suggestion(name, &names)),
                };
                error.at(Key::Strategy)
            })?;
        Ok(Plan::new(self, machine))
    }

    /// All that the spec asks for, by its strategy.
    pub fn completed(&self, languages: Languages) -> Result<Plan<'_>, Error> {
        let mut plan = self.plan()?;
        plan.complete(languages);
        Ok(plan)
    }

    /// The product and the square by every strategy that applies.
    pub fn plans(&self) -> Vec<Plan<'_>> {
        let machines = strategy::all(&self.field, &self.options, self.target);
        machines.into_iter().map(|machine| Plan::new(self, machine)).collect()
    }

    pub fn strategies(&self) -> Vec<String> {
        self.plans().iter().map(|plan| plan.machine.strategy()).collect()
    }
}

impl<'a> Plan<'a> {
    fn new(resolved: &'a Resolved, machine: Box<dyn Machine>) -> Self {
        let mut plan = Self {
            resolved,
            machine,
            parts: Parts::default(),
            fuses: true,
            basics: Vec::new(),
            helpers: Helpers::default(),
            claims: Vec::new(),
            vectors: None,
            vector_claims: Vec::new(),
        };
        // All else is built on these two, so they are checked whatever `ops` has.
        let both = formula::of_field(&resolved.field, &[Op::Mul, Op::Square], &[]);
        plan.basics = both.iter().map(|operation| plan.lower(operation).function).collect();
        plan
    }

    /// The costs of the product and of the square.
    pub fn costs(&self) -> [Cost; 2] {
        [0, 1].map(|i| self.machine.kernels().cost(self.basics[i]))
    }

    /// The cost of the product on a CPU with GFNI, if it has a version for those.
    pub fn cost_with_gfni(&self) -> Option<Cost> {
        self.parts
            .versions_of(self.basics[0])
            .own(Class::Gfni)
            .map(|twin| self.machine.kernels().cost(twin))
    }

    /// An estimate of how many times faster the product is with `working` storage, if at least twice.
    pub fn working_gain(&self) -> Option<u64> {
        let Resolved { field, options, target, .. } = self.resolved;
        let options = Options { working: true, strategy: None, ..options.clone() };
        let machine = strategy::pick(field, &options, target)
            .ok()
            .filter(|machine| machine.storage().is_some())?;
        let [own, working] =
            [self, &Self::new(self.resolved, machine)].map(|plan| plan.costs()[0].time_on(target));
        Some(own / working.max(1)).filter(|&gain| gain >= 2)
    }

    /// What a header uses on a 32-bit CPU, if it has a part of its own for those. That part has
    /// `working` storage exactly where the rest has.
    pub fn for_small_cpus(&self) -> Option<Resolved> {
        let Resolved { field, options, target, .. } = self.resolved;
        let target = field.binary().and(target.for_small_cpus(options.is_small))?;
        Some(self.resolved.on(target, self.machine.storage().is_some()))
    }

    pub(super) fn claim(&mut self, name: &str, function: FunctionId, claim: Claim<'a>) {
        if self.claims.iter().all(|(_, other, _)| *other != function) {
            self.claims.push((name.to_owned(), function, claim));
        }
    }

    /// The claim that a function computes `meaning` on stored elements.
    pub(super) fn on_stored(&self, meaning: Formula) -> Claim<'a> {
        let load = self.machine.storage().map(|storage| storage.maps[1].clone());
        let stored = self.machine.storage().map(|storage| &storage.field);
        let field = stored.or(self.resolved.field.binary());
        let trusted =
            field.zip(self.basics.first_chunk()).map(|(field, ids)| (field.clone(), *ids));
        Claim { load, trusted, ..Claim::new(&self.resolved.field, meaning) }
    }

    pub(super) fn lower(&mut self, operation: &Operation) -> emit::Entry {
        let function = self.machine.lower(operation);
        self.adopt(operation, function)
    }

    /// Makes `function` the operation's own, with its claim and its versions for other CPUs.
    pub(super) fn adopt(&mut self, operation: &Operation, function: FunctionId) -> emit::Entry {
        let meaning = operation.meaning.clone();
        // A map is given by what it does to the stored bits.
        let claim = match meaning.nodes() {
            [Node { operator: Operator::Map(_), .. }] => Claim::new(&self.resolved.field, meaning),
            _ => self.on_stored(meaning),
        };
        if !self.parts.versions.contains_key(&function) {
            self.parts.add_versions(self.machine.versions(operation, function));
        }
        if let Some(twin) = self.parts.versions_of(function).own(Class::Gfni) {
            self.claim(&format!("{} with GFNI", operation.name), twin, claim.clone());
        }
        self.claim(&operation.name, function, claim);
        emit::Entry::new(operation, function)
    }

    /// Lowers all that the spec asks for. C has functions for the maps to and from what is stored,
    /// and on words its unreduced product is a whole one.
    pub fn complete(&mut self, languages: Languages) {
        let Resolved { field, options, constants, .. } = self.resolved;
        let (m, mut wanted) = (field.degree(), formula::of_field(field, &options.ops, constants));
        let ways =
            [("enter", "the encoding a, in the working basis"), ("leave", "the encoding of a")];
        let storage = self.machine.storage().filter(|_| languages != Languages::Rust);
        let maps = storage.into_iter().flat_map(|storage| storage.maps.clone());
        wanted.extend(ways.into_iter().zip(maps).map(|((name, result), map)| {
            Operation::new(
                name,
                result,
                Role::Storage,
                Formula::of(Operator::Map(Arc::new(Map::Bits(map))), &[m]),
            )
        }));
        self.parts.operations = wanted.iter().map(|operation| self.lower(operation)).collect();
        self.lower_powers();
        self.lower_conjugates();
        self.choose_bundles();
        let kernels = self.machine.kernels();
        let has_slices = options.ops.contains(&Op::Slices) && matches!(kernels, Kernels::Lanes(_));
        let is_c_on_words = languages == Languages::C && matches!(kernels, Kernels::Words(_));
        let has_wide = options.ops.contains(&Op::Wide) && !is_c_on_words;
        if let Some((halves, whole)) = has_wide.then(|| self.machine.halves()).flatten() {
            self.parts.halves = Some(halves);
            self.claim("mul_wide", whole, self.on_stored(Formula::product(m)));
        }
        for sweep in formula::of_slices(field, &options.ops).into_iter().filter(|_| has_slices) {
            self.lower_sweep(sweep);
        }
        self.vectors = self.resolved.vectors();
        self.lower_odd_slices();
        self.resolved.formulas.iter().for_each(|formula| self.lower_formula(formula));
        self.lower_packed_type();
        let taken = self.spec_names();
        self.machine.finish(&self.parts.roots(), &taken);
        if let Some(vectors) = &mut self.parts.vectors {
            vectors.0.finish(&vectors.1.roots(), &taken);
        }
    }

    /// The names of the functions that the spec's formulas and constants have.
    pub(super) fn spec_names(&self) -> Vec<String> {
        let Resolved { constants, formulas, .. } = self.resolved;
        let products = constants.iter().flat_map(|(name, _)| [name.clone(), name.to_lowercase()]);
        formulas
            .iter()
            .flat_map(UserFormula::names)
            .chain(products.map(|name| format!("mul_{name}")))
            .collect()
    }

    pub(super) fn lower_passes(
        &mut self,
        sweep: &Sweep,
        singles: Versions<FunctionId>,
    ) -> Versions<Pass> {
        let passes = self.machine.lower_passes(sweep, singles);
        for pass in passes.all() {
            let claim = self.on_stored(sweep.operation.meaning.clone()).along(sweep, pass.group);
            self.claim(&format!("{} on slices", sweep.name), pass.whole, claim);
        }
        passes
    }

    /// The field in the basis that elements are stored in.
    pub fn stored_field(&self) -> AnyField {
        let storage = self.machine.storage();
        storage
            .map_or(self.resolved.field.clone(), |storage| AnyField::Binary(storage.field.clone()))
    }

    /// An element, as it is stored.
    pub(super) fn stored(&self, value: &Poly) -> Poly {
        self.machine.storage().map_or(value.clone(), |storage| storage.maps[0].apply(value))
    }

    fn lower_sweep(&mut self, sweep: Sweep) {
        let each = self.lower(&sweep.operation);
        let passes = self.lower_passes(&sweep, self.parts.versions_of(each.function));
        let known = self.parts.operations.iter().position(|other| other.function == each.function);
        self.parts.operations.extend(known.is_none().then_some(each));
        let each = known.unwrap_or(self.parts.operations.len() - 1);
        self.parts.loops.push(emit::SliceLoop::new(&sweep, Some(each), passes));
    }

    pub(super) fn flawed(&self, name: &str, flaw: &Flaw) -> Error {
        Error::failure(format!(
            "`{name}` fails its check with the strategy `{}`: {flaw}",
            self.machine.strategy()
        ))
        .help("this is a bug in gfsmith: report the spec, and choose another strategy meanwhile")
    }

    /// Checks that scalars that are prepared as a group come out as they do one by one. The group has
    /// every basis vector.
    fn check_group_tables(&self) -> Result<(), Error> {
        let (kernels, field) = (self.machine.kernels(), &self.resolved.field);
        let pass = self.parts.matrix_passes().and_then(|passes| passes.own(Class::Base));
        let both = pass.and_then(|pass| pass.prepare.zip(pass.scaling?.prepare_group));
        let Some((single, group)) = both else { return Ok(()) };
        let (m, bits) = (field.degree(), kernels.signature(single).result);
        let scalars: Vec<Poly> =
            (0..16).map(|i| if i < m { field.unit(i) } else { field.dense(m) }).collect();
        let each = (kernels, single)
            .run(&Vec::from_iter(scalars.iter().map(|scalar| vec![scalar.clone()])));
        let operands = vec![Poly::concat(&scalars, stored_bits(m))];
        match (kernels, group).run(std::slice::from_ref(&operands))[0] == Poly::concat(&each, bits)
        {
            true => Ok(()),
            false => Err(self.flawed("the tables of a matrix", &Flaw::Wrong(operands))),
        }
    }

    /// What every generation runs.
    pub fn check(&self) -> Result<(), Error> {
        self.check_vectors()?;
        self.check_group_tables()?;
        self.claims.iter().try_for_each(|(name, function, claim)| {
            claim
                .check((self.machine.kernels(), *function))
                .map_err(|flaw| self.flawed(name, &flaw))
        })
    }

    /// The steps of the proof: a claim, and one of its parts.
    pub fn steps(&self) -> Vec<[usize; 2]> {
        let parts = |(i, (_, function, claim)): (usize, &(_, _, Claim))| {
            (0..claim.parts((self.machine.kernels(), *function))).map(move |part| [i, part])
        };
        self.claims.iter().enumerate().flat_map(parts).collect()
    }

    pub fn prove(&self, [claim, part]: [usize; 2]) -> Result<(), Error> {
        if [claim, part] == [0, 0] {
            self.check_vectors()?;
            self.check_group_tables()?;
        }
        let (name, function, claim) = &self.claims[claim];
        claim
            .prove((self.machine.kernels(), *function), part)
            .map_err(|flaw| self.flawed(name, &flaw))
    }

    pub fn module(&self) -> Module<'_> {
        let (kernels, degree) = (self.machine.kernels(), self.resolved.field.degree());
        let word_bits = crate::program::residues::word_bits(self.resolved.field.characteristic());
        Module { degree, target: self.resolved.target, kernels, parts: &self.parts, word_bits }
    }

    pub fn facts(&self, languages: Languages) -> Facts<'_> {
        let Resolved { field, spec, options, constants, .. } = self.resolved;
        let (m, storage) = (field.degree(), self.machine.storage());
        let constant = |name: &str, doc: String, value: &Poly| Constant {
            name: name.to_uppercase(),
            doc,
            value: self.stored(value),
        };
        let shown = |name, what: &str, value: &Poly| {
            constant(name, format!("{what}: {}.", field.to_hex(value)), value)
        };
        let mut all =
            vec![constant("one", "The multiplicative identity.".to_owned(), &field.integer(1))];
        let given = self.resolved.calculator.generator.as_ref();
        let given =
            given.map(|g| shown("generator", "The spec's element that generates all but zero", g));
        all.extend(given.or_else(|| {
            let least = field.binary().filter(|_| m <= MOST_FOR_GENERATOR)?.least_primitive();
            Some(shown("generator", "The least element that generates all but zero", &least))
        }));
        all.extend(
            constants.iter().map(|(name, value)| shown(name, "A constant of the spec", value)),
        );
        let binary = field.binary().map(|field| {
            let stored = storage.map_or(field, |storage| &storage.field);
            let flat = || (stored.level().flat().modulus.poly().slice(0, m), stored.flat_maps());
            Binary {
                msb: field.is_msb(),
                trace_mask: stored.trace_mask(),
                storage: storage.map(|storage| &storage.maps),
                is_exposed: !options.working,
                flat: options.ops.contains(&Op::ConstMul).then(flat),
            }
        });
        let (is_full, bits) = (binary.is_some(), field.bits());
        let is_plain = is_full && !options.working && m == stored_bits(m);
        Facts {
            title: field.title(),
            bits,
            spec: spec.to_string(),
            encoding: field.legend(),
            ops: &options.ops,
            constant_time: options.constant_time,
            optional: Optional {
                listed: options.traits.as_deref(),
                ops: &options.ops,
                bits,
                is_full,
                is_plain,
            },
            constants: all,
            lanes: self.lanes(),
            routines: self
                .routines(languages)
                .into_iter()
                .filter(|routine| !routine.is_test)
                .collect(),
            binary,
        }
    }

    /// Operands with their results by the reference arithmetic, for a self-test.
    pub fn samples(&self) -> Vec<Sample> {
        let (field, m) = (&self.resolved.field, self.resolved.field.degree());
        // Words that are signalling NaNs as floats, and two operands that differ only at the top.
        let nans = Poly::from_words(vec![0x7ff0_0000_7f80_0001; m.div_ceil(64)]).slice(0, m);
        let traps = [[nans.clone(), field.integer(1)], [&nans + &field.unit(m - 1), nans]];
        let sample = |[a, b]: [Poly; 2]| {
            let [sum, trace] = [(Operator::Add, &[&a, &b][..]), (Operator::Trace, &[&a])]
                .map(|(operator, operands)| field.apply(&operator, operands).unwrap_or_default());
            let values = [&a, &b, &sum, &field.mul(&a, &b), &field.mul(&a, &a)];
            Sample { values: values.map(|value| field.to_hex(value)), trace: trace.word(0) as u32 }
        };
        field
            .samples(m)
            .take(SAMPLES)
            .chain(traps.into_iter().filter(|_| field.binary().is_some()))
            .map(sample)
            .collect()
    }
}
