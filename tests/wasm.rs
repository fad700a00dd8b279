//! The core, compiled to wasm and run there.
#![cfg(target_arch = "wasm32")]
#![allow(
    clippy::arithmetic_side_effects,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic is how a test fails"
)]

#[allow(dead_code, reason = "the host tests use the rest")]
mod support;

use rails_sandbox::world::Random;
use serde_json::json;
use support::{Sandbox, demo_install, seeded_job};
use wasm_bindgen_test::wasm_bindgen_test;

fn with_real_randomness() -> Sandbox {
    Sandbox::with(Random::new(getrandom::u64().unwrap().to_string()), &[])
}

#[wasm_bindgen_test]
fn the_seeded_job_reaches_a_reconciled_invoice() {
    let invoice = with_real_randomness().run_lifecycle();
    assert_eq!(invoice["status"], json!({ "type": "reconciled" }));
    assert_eq!((&invoice["total"], &invoice["tax"]), (&json!("1099.00"), &json!("143.35")));
}

#[wasm_bindgen_test]
fn each_install_mints_a_new_credential_that_works() {
    let mut keys = Vec::new();
    for mut sandbox in [with_real_randomness(), with_real_randomness()] {
        let minted = sandbox.ok("integrations.insert", demo_install());
        let (key, id) = (minted["api_key"].as_str().unwrap(), minted["integration_id"].as_str().unwrap());
        let digits = key.strip_prefix("partly_").unwrap();
        assert!(digits.len() == 32 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let body = json!({ "identity": seeded_job() }).to_string();
        assert_eq!(sandbox.call_as((&format!("Bearer {key}"), id), "repairer.jobs.get", body.as_bytes()).status, 200);
        keys.push(key.to_string());
    }
    assert_ne!(keys[0], keys[1]);
}
