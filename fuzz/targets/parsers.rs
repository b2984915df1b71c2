//! The input is a spec, in TOML or JSON, then `@` and an expression. It is evaluated or refused.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (spec, expression) = text.split_once('@').unwrap_or((text, "1"));
    // Large fields are valid, and only slow. The tests have the limits.
    if let Err(error) = gfsmith_gen::cli::evaluate(spec, expression, 64) {
        assert!(error.is_refusal(), "{error}");
    }
});
