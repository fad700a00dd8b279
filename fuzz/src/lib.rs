//! The checks live with the tests, where CI lints them and runs them on the known inputs.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/mod.rs"]
mod support;

#[path = "../../tests/support/fuzz_targets.rs"]
pub mod targets;
