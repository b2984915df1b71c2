//! The kernels that only routines call, and what the routines are to know of them.

use std::sync::Arc;

use gfsmith_math::field::{Map, Operator};
use gfsmith_math::formula::{Formula, Operation, Role};

use super::Plan;
use super::check::Claim;
use crate::emit::Entry;
use crate::program::FunctionId;
use crate::routine::{Constants, Routine};

/// What has been chosen for powers, conjugates and bundles.
#[derive(Default)]
pub struct Helpers {
    /// Each helper's name, and what it computes in the field as that is stored.
    pub meanings: Vec<(String, Formula)>,
    pub flags: Vec<&'static str>,
    pub constants: Constants,
    /// Routines whose text depends on the field.
    pub routines: Vec<Routine>,
}

pub(super) fn helper(name: &str, result: &str, meaning: Formula) -> Operation {
    Operation::new(name, result, Role::Helper, meaning)
}

/// The helpers `to_NAME` and `from_NAME`, which apply two maps. `basis` says where the first leads.
pub(super) fn there_and_back(name: &str, basis: &str, m: usize, maps: [Map; 2]) -> [Operation; 2] {
    let [to, from] = maps.map(|map| Formula::of(Operator::Map(Arc::new(map)), &[m]));
    [
        helper(&format!("to_{name}"), &format!("a, in {basis}"), to),
        helper(
            &format!("from_{name}"),
            &format!("a, which is in {basis}, in the field's own"),
            from,
        ),
    ]
}

impl Plan<'_> {
    /// Lets routines call a function that the machine has lowered from `operation` as it stands.
    pub(super) fn offer(&mut self, operation: &Operation, function: FunctionId) {
        let entry = self.adopt(operation, function);
        self.parts.operations.push(entry);
        self.helpers.meanings.push((operation.name.clone(), operation.meaning.clone()));
    }

    /// Lets routines call a function that has been made in another way, and so has one version only.
    pub(super) fn offer_alone(&mut self, operation: &Operation, function: FunctionId) {
        self.claim(
            &operation.name,
            function,
            Claim::new(&self.resolved.field, operation.meaning.clone()),
        );
        self.parts.operations.push(Entry::new(operation, function));
        self.helpers.meanings.push((operation.name.clone(), operation.meaning.clone()));
    }

    pub(super) fn latency(&self, function: FunctionId) -> u64 {
        self.machine.kernels().latency(function).max(1)
    }

    /// The latency of the helper of this name, if there is one.
    pub(super) fn latency_of(&self, name: &str) -> Option<u64> {
        let mut helpers = self.parts.operations.iter().filter(|entry| entry.role == Role::Helper);
        helpers.find(|entry| entry.name == name).map(|entry| self.latency(entry.function))
    }
}
