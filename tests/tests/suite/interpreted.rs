//! Every strategy of every field of PARI/GP's vectors, through the interpreter: on lanes with and
//! without GFNI, on words, and on residues. Nothing is compiled.

use std::collections::BTreeSet;

use gfsmith_files::routine::run_tests;
use gfsmith_gen::Key;
use gfsmith_software::pipeline::{Languages, Plan, Resolved};
use gfsmith_software::program::Subject;
use gfsmith_software::routine::Routine;
use gfsmith_tests::{BINARY, fields, root, spec};
use rayon::prelude::*;
use serde_json::Value;

/// Runs every version of a plan's product, square and inverse on each case.
fn check(plan: &Plan, cases: &[Value]) {
    let (module, field) = (plan.module(), &plan.resolved.field);
    for (name, key) in [("mul", "mul"), ("square", "square"), ("inv_or_zero", "inv")] {
        let operation = module.operations.iter().find(|other| other.name == name).unwrap();
        let read = |case: &Value, key: &str| field.read(case[key].as_str().unwrap()).unwrap();
        let keys = &["a", "b"][..operation.operands.len()];
        let operands = |case| keys.iter().map(|key| read(case, key)).collect();
        let operands: Vec<_> = cases.iter().map(operands).collect();
        let expected: Vec<_> = cases.iter().map(|case| read(case, key)).collect();
        for function in module.versions_of(operation.function).all() {
            let (results, strategy) =
                ((module.kernels, function).run(&operands), plan.machine.strategy());
            assert!(results == expected, "{name} by {strategy} in {}", plan.resolved.spec);
        }
    }
}

#[test]
fn every_strategy_of_every_field_gives_the_vectors() {
    let strategies = |(i, field): (usize, &Value)| {
        let mut used = Vec::new();
        for target in ["any", ["cortex-m0", "cortex-m4", "rv32i", "rv32-zbkc"][i % 4]] {
            let keys = field["spec"].as_object().unwrap().iter();
            let mut spec =
                spec(&keys.map(|(key, value)| format!("{key} = {value}\n")).collect::<String>());
            spec.set(Key::Target, target);
            spec.set(Key::ConstantTime, "false");
            spec.set(Key::Ops, "mul, square, inv");
            for mut plan in Resolved::new(&spec).unwrap().plans() {
                plan.complete(Languages::Both);
                check(&plan, field["cases"].as_array().unwrap());
                used.push(plan.machine.strategy());
            }
        }
        used
    };
    let fields = fields(&[&BINARY[..], &["odd"]].concat());
    let used: BTreeSet<String> = fields.par_iter().enumerate().flat_map_iter(strategies).collect();
    for name in
        ["karatsuba3-fold", "shift-add", "one-product", "side-by-side", "log-table", "packed"]
    {
        assert!(used.contains(name), "no field has {name}: {used:?}");
    }
}

#[test]
fn the_checker_of_routines_catches_a_wrong_result_and_a_read_past_the_end() {
    let resolved =
        Resolved::new(&spec("characteristic = 5, degree = 6, ops = ['sqrt'], target = 'portable'"))
            .unwrap();
    let plan = resolved.completed(Languages::Both).unwrap();
    let right = plan.routines(Languages::Both);
    let check = |all: &[Routine]| run_tests(&plan, all, 70);
    assert_eq!(check(&right), Ok(()));
    for (name, from, to) in [
        ("__pow_by_windows", "0..WINDOW", "1..WINDOW"),
        ("__inv_by_chain", " - extra", ""),
        ("inv_slice", "values.len() - start", "values.len()"),
        ("dot", "a[i]", "a[i + 1]"),
        ("__root", "1..order", "0..order + 1"),
    ] {
        let mut wrong = right.clone();
        let routine = wrong.iter_mut().find(|routine| routine.name == name).unwrap();
        let line = routine.body.iter_mut().find(|line| line.contains(from)).unwrap();
        *line = line.replace(from, to);
        assert!(check(&wrong).is_err(), "{name} passes with `{to}` for `{from}`");
    }
}

#[test]
fn the_routine_of_the_manual_passes_its_test_on_every_kind_of_value() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let text = page.split("```rs\n").nth(1).unwrap().split("```").next().unwrap();
    let added = Routine::read(text, &["slices", "square"], &Vec::new());
    assert!(matches!(&added[..], [_, test] if test.is_test));
    for field in ["degree = 70", "degree = 9, target = 'rv32i'", "characteristic = 7, degree = 2"] {
        let resolved = Resolved::new(&spec(field)).unwrap();
        let plan = resolved.completed(Languages::Both).unwrap();
        let own = plan.routines(Languages::Both);
        assert_eq!(run_tests(&plan, &[own, added.clone()].concat(), 9), Ok(()));
    }
}
