//! A program under construction for one field and the levels below it, with each part built once.

use std::collections::BTreeMap;
use std::sync::Arc;

use gfsmith_math::algebra::LinearMap;
use gfsmith_math::algebra::dense::Prime;
use gfsmith_math::field::Field;

use super::clmul::product::Products;
use crate::program::lanes::Program;
use crate::program::{Class, FunctionId, Halves, Versions};
use crate::strategy::kind::{Arithmetic, Declined, Strategy};
use crate::strategy::signatures::halves_signatures;
use crate::target::Target;

/// A level's degree, and whether GFNI is allowed.
type Key = (usize, bool);

/// What knows every strategy. A strategy reaches the others through it, and so imports none of them.
#[derive(Clone, Copy)]
pub struct Planner {
    pub build: fn(&mut Catalog, &Field, Strategy) -> Result<Arithmetic, Declined>,
    pub fastest: fn(&mut Catalog, &Field) -> Arithmetic,
}

/// The strategies that have been built. They share functions.
#[derive(Clone)]
pub struct Catalog {
    pub program: Program,
    planner: Planner,
    /// Whether branches and addresses may depend on operands.
    pub may_leak: bool,
    pub products: Products,
    /// The change to a polynomial basis for each level.
    pub changes: BTreeMap<Key, Arc<Change>>,
    /// The square in each level, as one linear map.
    pub squares: BTreeMap<Key, FunctionId>,
    /// What `auto` chose for each level.
    chosen: BTreeMap<Key, Arithmetic>,
    /// The formula for each level, and whether its basis is normal over the last.
    formulas: BTreeMap<(Key, bool), Result<Arithmetic, Declined>>,
}

impl Catalog {
    pub fn new(constant_time: bool, target: &'static Target, planner: Planner) -> Self {
        let (products, changes, squares, chosen, formulas) = Default::default();
        Self {
            program: Program::new(Prime(2), target),
            planner,
            may_leak: !constant_time,
            products,
            changes,
            squares,
            chosen,
            formulas,
        }
    }

    pub fn key(&self, field: &Field) -> Key {
        (field.degree(), self.program.has_gfni)
    }

    /// Builds one of the field's [candidates](Strategy::candidates), or a [leaky](Strategy::LEAKY) one.
    pub fn build(&mut self, field: &Field, strategy: Strategy) -> Result<Arithmetic, Declined> {
        if strategy != Strategy::Karatsuba {
            return (self.planner.build)(self, field, strategy);
        }
        let level = (self.key(field), field.in_powers().is_some());
        let known = self.formulas.get(&level).cloned();
        let formula = known.unwrap_or_else(|| (self.planner.build)(self, field, strategy));
        self.formulas.entry(level).or_insert(formula).clone()
    }

    /// The strategy that the cost model expects to be fastest.
    pub fn auto(&mut self, field: &Field) -> Arithmetic {
        let known = self.chosen.get(&self.key(field)).copied();
        let chosen = known.unwrap_or_else(|| (self.planner.fastest)(self, field));
        *self.chosen.entry(self.key(field)).or_insert(chosen)
    }

    /// What `auto` goes by: the time between independent products, and a part of their latency.
    pub fn time(&self, arithmetic: &Arithmetic) -> u64 {
        let (time, latency) = (self.throughput(arithmetic), self.program.latency(arithmetic.mul));
        let (Target { issue, delay, .. }, mul) =
            (self.program.target, &self.program[arithmetic.mul]);
        if let Strategy::Clmul(..) = arithmetic.strategy {
            return time + (latency - time) / delay.share;
        }
        let is_called = !mul.is_inline() || mul.cost.wide > 0;
        let (time, latency) = match mul.signature.result {
            // A short element lives in a general register, where plain code on it stays. Those are quicker.
            ..=32 if !mul.cost.needs_cpu() && mul.cost.leaks == 0 => {
                (3 * time / 4, 3 * latency / 4)
            }
            ..=32 if mul.cost.needs_cpu() => {
                (time, latency + delay.transfer + if is_called { delay.call } else { 0 })
            }
            _ => (time, latency),
        };
        // A subfield's products and its maps run in different units, and overlap more than the model has it.
        let overlap = if let Strategy::Subfield(_) = arithmetic.strategy { time / 6 } else { 0 };
        time - overlap + 2 * (latency - time) / delay.share + if is_called { issue.call } else { 0 }
    }

    /// The time between independent products.
    pub fn throughput(&self, arithmetic: &Arithmetic) -> u64 {
        self.program.time(arithmetic.mul)
    }

    /// Declines functions that are past the ceiling on straight-line code.
    pub fn check_size(&self, functions: &[FunctionId]) -> Result<(), Declined> {
        let fits = functions.iter().all(|&function| self.program.fits(&[function]));
        fits.then_some(())
            .ok_or_else(|| Declined("its code would be too long to compile".to_owned()))
    }
}

/// A field's way to a polynomial basis.
pub struct Change {
    /// The field in that basis, and its product.
    pub field: Field,
    pub arithmetic: Arithmetic,
    /// Into that basis, and back.
    pub maps: [LinearMap; 2],
    /// The functions that apply those maps in constant time.
    pub lowered: [FunctionId; 2],
}

/// The halves of a product that has no reduction to put off.
pub fn unsplit(catalog: &mut Catalog, arithmetic: &Arithmetic) -> Halves {
    let m = catalog.program[arithmetic.mul].signature.result;
    let [_, signature] = halves_signatures(m, m);
    Halves { wide: arithmetic.mul, reduce: catalog.program.define(signature, |_, x| x[0].clone()) }
}

/// A reduction, and then a map.
pub fn reduce_then(catalog: &mut Catalog, reduce: FunctionId, map: FunctionId) -> FunctionId {
    catalog.program.define(catalog.program[reduce].signature.clone(), |b, x| {
        let reduced = b.call(reduce, &[&x[0]]);
        b.call(map, &[&reduced])
    })
}

/// Whether a function with GFNI saves enough to be worth a second path. A short one must not be slower
/// to give its result either.
pub fn is_quicker(program: &Program, twin: FunctionId, base: FunctionId) -> bool {
    let is_prompt =
        program[base].signature.result > 32 || program.latency(twin) <= program.latency(base);
    program[twin].cost.gfni > 0 && 5 * program.time(twin) < 4 * program.time(base) && is_prompt
}

/// `base`, and `twin` for GFNI if that is clearly quicker.
pub fn quicker_versions(
    program: &Program,
    base: FunctionId,
    twin: Option<FunctionId>,
) -> Versions<FunctionId> {
    Versions::only(base).with(Class::Gfni, twin.filter(|&twin| is_quicker(program, twin, base)))
}
