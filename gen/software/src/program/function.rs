//! Functions and the calls between them, whatever their bodies compute with.

use std::collections::BTreeSet;

use gfsmith_math::algebra::dense::Prime;

use super::{Body, Cost, Isa};
use crate::target::Target;

/// A function of the program at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(usize);

/// What a function is called, takes and gives. Its lengths count bits, or residues.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    /// The postcondition, in terms of the operands `a`, `b`, `c` and so on.
    pub doc: String,
    pub operands: Vec<usize>,
    pub result: usize,
}

impl Signature {
    pub fn new(
        name: impl Into<String>,
        doc: impl Into<String>,
        operands: &[usize],
        result: usize,
    ) -> Self {
        Self { name: name.into(), doc: doc.into(), operands: operands.to_vec(), result }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function<I: Isa> {
    pub signature: Signature,
    pub body: Body<I>,
    /// The operations that one call runs, those of its callees included.
    pub cost: Cost,
    /// The operations in its text, with those of the callees that inline.
    pub(crate) size: usize,
}

/// How an operation finds its back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// It has no instruction that a CPU may lack, so it needs none.
    Plain,
    /// It is short: the check and the code inline into the caller.
    Inline,
    /// A call to the copy for this CPU.
    Call,
    /// A call to the copy for this CPU, among copies for wide registers.
    CallWidely,
}

impl<I: Isa> Function<I> {
    /// Longer functions would bloat a debug build if they were inlined.
    pub(crate) const MOST_INLINE: usize = 120;

    pub fn is_inline(&self) -> bool {
        self.size <= Self::MOST_INLINE
    }

    pub fn dispatch(&self) -> Dispatch {
        match (self.cost.needs_cpu(), self.is_inline()) {
            (false, _) => Dispatch::Plain,
            _ if self.cost.wide > 0 => Dispatch::CallWidely,
            (true, true) => Dispatch::Inline,
            (true, false) => Dispatch::Call,
        }
    }
}

/// Functions, each of which calls only earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program<I: Isa> {
    pub prime: Prime,
    pub target: &'static Target,
    /// Whether the functions that are being built may use GFNI.
    pub has_gfni: bool,
    pub(super) functions: Vec<Function<I>>,
}

impl<I: Isa> Program<I> {
    pub fn new(prime: Prime, target: &'static Target) -> Self {
        Self { prime, target, has_gfni: false, functions: Vec::new() }
    }

    /// Adds a function, or finds an equal one.
    pub fn add(&mut self, signature: Signature, body: Body<I>) -> FunctionId {
        let same =
            |function: &Function<I>| function.signature == signature && function.body == body;
        FunctionId(self.functions.iter().position(same).unwrap_or_else(|| {
            let (cost, size) = I::measure(self, &signature, &body);
            self.functions.push(Function { signature, body, cost, size });
            self.functions.len() - 1
        }))
    }

    /// The values that hold so many coordinates.
    pub fn values_for(&self, coordinates: usize) -> usize {
        I::values_for(coordinates)
    }

    /// A function that has this signature.
    pub fn find(&self, signature: &Signature) -> Option<FunctionId> {
        self.functions.iter().position(|function| function.signature == *signature).map(FunctionId)
    }

    /// An estimate of the time between independent calls.
    pub fn time(&self, function: FunctionId) -> u64 {
        self[function].cost.time_on(self.target)
    }

    /// An estimate of the time between calls of which each needs the last one's result.
    pub fn latency(&self, function: FunctionId) -> u64 {
        self[function].cost.latency_on(self.target)
    }

    pub fn cheaper(&self, first: FunctionId, second: FunctionId) -> FunctionId {
        std::cmp::min_by_key(first, second, |&function| self.time(function))
    }

    /// Overrules the choice that a function's size makes.
    pub fn set_inline(&mut self, function: FunctionId, is_inline: bool) {
        let (size, most) = (&mut self.functions[function.0].size, Function::<I>::MOST_INLINE);
        *size = if is_inline { most.min(*size) } else { (most + 1).max(*size) };
    }

    /// Readies the functions that `roots` need for a printer. A function is numbered if another has
    /// its name, or if a printer could make a `taken` name out of that. A root that wants wide
    /// registers gets copies of its own.
    pub fn finish(&mut self, roots: &[FunctionId], taken: &[String]) {
        const STARTS: [&str; 5] = ["", "run_", "slow_", "lane_", "cold_"];
        let stems: Vec<&str> = taken
            .iter()
            .flat_map(|name| STARTS.iter().filter_map(|start| name.strip_prefix(start)))
            .collect();
        let is_taken = |name: &str| {
            let mut rests = stems.iter().filter_map(|stem| stem.strip_prefix(name));
            rests.any(|rest| rest.is_empty() || rest.starts_with('_'))
        };
        let mut used = BTreeSet::new();
        for id in self.reachable(roots).into_iter().rev() {
            let cost = self[id].cost;
            if cost.wide > 0 && roots.contains(&id) {
                self.set_inline(id, false);
            }
            self.functions[id.0].signature.name += if cost.gfni > 0 { "_gfni" } else { "" };
            let name = &mut self.functions[id.0].signature.name;
            let mut names = [name.clone()].into_iter().chain((2..).map(|i| format!("{name}_{i}")));
            *name =
                names.find(|name| !is_taken(name) && used.insert(name.clone())).unwrap_or_default();
        }
    }

    /// The functions that `roots` need, themselves included, with callees first.
    pub fn reachable(&self, roots: &[FunctionId]) -> Vec<FunctionId> {
        let mut needed = vec![false; self.functions.len()];
        roots.iter().for_each(|root| needed[root.0] = true);
        for index in (0..needed.len()).rev() {
            if needed[index] {
                self.functions[index].body.callees().iter().for_each(|id| needed[id.0] = true);
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).map(FunctionId).collect()
    }

    /// This program with another body for one function.
    pub fn with_body(&self, function: FunctionId, body: Body<I>) -> Self {
        let mut changed = self.clone();
        changed.functions[function.0].body = body;
        changed
    }
}

impl<I: Isa> std::ops::Index<FunctionId> for Program<I> {
    type Output = Function<I>;

    fn index(&self, id: FunctionId) -> &Function<I> {
        &self.functions[id.0]
    }
}
