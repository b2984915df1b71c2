//! The attribute's errors: one for each mistake, at the token that is at fault.

#[test]
fn refusals() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
