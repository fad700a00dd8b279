//! Random damage to requests, from a fixed seed. `ledger` has the random sequences of calls.

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{REPAIRER, Sandbox};

pub fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(20_260_101),
        failure_persistence: None,
        ..Config::default()
    })
}

#[test]
fn a_damaged_body_is_never_our_fault() {
    let result = runner(400).run(&(any::<u8>(), vec(any::<(u8, u8)>(), 1..4)), |(choice, damage)| {
        let methods = rails_sandbox::methods::ALL;
        let method = methods[usize::from(choice) % methods.len()];
        let mut body = method.example.body.as_bytes().to_vec();
        for (at, byte) in damage {
            let at = usize::from(at) % body.len();
            body[at] = byte;
        }
        let pair = if method.name.starts_with("supplier.") { crate::support::SUPPLIER } else { REPAIRER };
        assert!(Sandbox::new().call_as(pair, method.name, &body).status < 500);
        Ok(())
    });
    result.unwrap();
}
