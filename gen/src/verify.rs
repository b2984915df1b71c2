//! The proof of all that a spec can give.

use gfsmith_math::spec::{Error, Spec};
use gfsmith_software::pipeline::{Languages, Plan, Resolved};

/// What a plan that `verify` proves is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A strategy by its name.
    Named,
    /// What `auto` writes, which may join one strategy with another for GFNI.
    Auto,
    /// The part of a C header for 32-bit CPUs.
    SmallCpus,
}

/// Gives `prove` all that `gen` can write for this spec: its strategy or, if it names none,
/// every one and what `auto` makes of them; and each part of a header for 32-bit CPUs.
pub fn prove_all(
    resolved: &Resolved,
    mut prove: impl FnMut(&Plan, Purpose) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut prove_with_routines = |plan: &Plan, purpose: Purpose| {
        // Without files there is no C, and so nothing that reads a routine but Rust's compiler.
        #[cfg(feature = "templates")]
        gfsmith_files::routine::check(
            plan,
            purpose != Purpose::Named || resolved.options.strategy.is_some(),
        )?;
        prove(plan, purpose)
    };
    let mut all = vec![(resolved.plan()?, Purpose::Named)];
    if resolved.options.strategy.is_none() {
        all[0].1 = Purpose::Auto;
        all.splice(..0, resolved.plans().into_iter().map(|plan| (plan, Purpose::Named)));
    }
    let mut small: Vec<Resolved> =
        all.iter().filter_map(|(plan, _)| plan.for_small_cpus()).collect();
    small.sort_by_key(|small| small.options.working);
    small.dedup_by_key(|small| small.options.working);
    for (mut plan, purpose) in all {
        plan.complete(Languages::Both);
        prove_with_routines(&plan, purpose)?;
    }
    small.iter().try_for_each(|small| {
        prove_with_routines(&small.completed(Languages::C)?, Purpose::SmallCpus)
    })
}

/// Proves all the code that a spec can give, on one thread: that of its strategy, or of every one
/// if it names none. Returns the names of those.
pub fn verify(spec: &Spec) -> Result<Vec<String>, Error> {
    let mut names = Vec::new();
    prove_all(&Resolved::new(spec)?, |plan, purpose| {
        names.extend((purpose == Purpose::Named).then(|| plan.machine.strategy()));
        plan.steps().into_iter().try_for_each(|step| plan.prove(step))
    })?;
    Ok(names)
}
