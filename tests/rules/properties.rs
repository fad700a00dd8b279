//! Random sequences of calls, from a fixed seed.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::support::{REPAIRER, Sandbox, TOYOTA, body_of, demo_install, seeded_job};

const PARTS: [&str; 5] = ["Front bumper cover", "LH headlight", "Radiator", "Hood", "No such part"];

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(20_260_101),
        failure_persistence: None,
        ..Config::default()
    })
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn pick(list: &Value, choice: u8) -> Value {
    let list = items(list);
    list.get(usize::from(choice) % list.len().max(1)).cloned().unwrap_or_default()
}

fn cents(amount: &Value) -> u64 {
    amount.as_str().unwrap().replace('.', "").parse().unwrap()
}

fn sum_of(lines: &Value) -> u64 {
    items(lines).iter().map(|line| cents(&line["unit_price"]) * line["quantity"].as_u64().unwrap()).sum()
}

/// Turns three random bytes into a call that is often right and sometimes wrong.
fn choose_call(sandbox: &mut Sandbox, offers: &mut Vec<Value>, (action, a, b): (u8, u8, u8)) -> (&'static str, Value) {
    let identity = if a % 3 == 0 { seeded_job() } else { json!({ "external": format!("job {}", a % 3) }) };
    let order = pick(&sandbox.ok("repairer.procurements.list", json!({}))["items"], a);
    match action % 14 {
        0 | 1 => {
            let exists = ["abort", "ignore", "replace", "update"][usize::from(b % 4)];
            (
                "repairer.jobs.insert",
                json!({ "identity": identity, "if": { "exists": exists }, "vehicle": { "plate": "MQD317" } }),
            )
        }
        2 | 3 => {
            let parts = json!([{ "name": PARTS[usize::from(b) % 5], "quantity": b % 7 }]);
            ("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }))
        }
        4..=6 => {
            // Offers seen earlier stay in the pool, so that parts are ordered twice.
            let basket = body_of(&sandbox.call("repairer.jobs.baskets.latest.get", json!({ "identity": identity })));
            offers.extend(
                items(&basket["offers"]).iter().filter(|it| it["supplier_id"] == TOYOTA).map(|it| it["id"].clone()),
            );
            let ids: Vec<_> = offers.iter().rev().skip(usize::from(b % 3)).take(usize::from(1 + b % 2)).collect();
            ("repairer.procurements.insert", json!({ "identity": identity, "offer_ids": ids }))
        }
        7 | 8 => ("supplier.procurements.confirm", json!({ "id": order["id"] })),
        9 => (
            if b % 2 == 0 { "repairer.procurements.cancel" } else { "supplier.procurements.decline" },
            json!({ "id": order["id"] }),
        ),
        10 => {
            let line = json!({ "part_id": pick(&order["lines"], b)["part_id"], "quantity": b % 3, "unit_price": f64::from(b) / 4.0 });
            ("supplier.invoices.update", json!({ "procurement_id": order["id"], "freight": a % 2, "lines": [line] }))
        }
        11 | 12 => ("repairer.invoices.reconcile", json!({ "procurement_id": order["id"] })),
        _ => ("integrations.insert", demo_install()),
    }
}

fn assert_consistent(sandbox: &mut Sandbox) {
    for job in items(&sandbox.ok("repairer.jobs.list", json!({}))["items"]) {
        let this_job = json!({ "identity": { "id": job["id"] } });
        let (mut live, mut reconciled) = (BTreeSet::new(), 0);
        for order in items(&sandbox.ok("repairer.procurements.list", this_job.clone())["items"]) {
            assert_eq!(cents(&order["total"]), sum_of(&order["lines"]));
            for line in items(&order["lines"]).iter().filter(|_| order["status"]["type"] != "cancelled") {
                assert!(live.insert(line["part_id"].to_string()), "a part is on two live orders");
            }
            if order["status"]["type"] == "order_confirmed" {
                let invoice = sandbox.ok("repairer.invoices.get", json!({ "procurement_id": order["id"] }));
                let total = cents(&invoice["total"]);
                assert_eq!(total, sum_of(&invoice["lines"]) + cents(&invoice["freight"]));
                assert!((cents(&invoice["tax"]) * 23).abs_diff(total * 3) <= 11);
                if invoice["status"]["type"] == "reconciled" {
                    assert_eq!(invoice["lines"], order["lines"]);
                    reconciled += items(&order["lines"]).len();
                }
            }
        }
        let parts = sandbox.ok("repairer.jobs.parts.list", this_job)["items"].clone();
        for part in items(&parts) {
            assert_eq!(part["status"]["type"] == "ordered", live.contains(&part["id"].to_string()));
        }
        let expected = match live.len() {
            0 => "draft",
            _ if reconciled == items(&parts).len() => "completed",
            _ => "ordering",
        };
        assert_eq!(job["status"]["type"], expected);
    }
}

#[test]
fn any_sequence_of_calls_keeps_the_world_consistent() {
    let outcomes = std::cell::RefCell::new(BTreeSet::new());
    let result = runner(60).run(&vec(any::<(u8, u8, u8)>(), 1..50), |steps| {
        let (mut sandbox, mut offers) = (Sandbox::new(), Vec::new());
        for step in steps {
            let (method, body) = choose_call(&mut sandbox, &mut offers, step);
            let before = sandbox.rows();
            let reply = sandbox.call(method, body);
            assert!(reply.status < 500, "{method}: {reply:?}");
            if reply.status != 200 {
                assert_eq!(sandbox.rows(), before, "{method} failed but changed something");
            }
            outcomes.borrow_mut().insert((method, reply.status == 200));
            if step.2 % 8 == 0 {
                sandbox.evict();
            }
            assert_consistent(&mut sandbox);
        }
        Ok(())
    });
    result.unwrap();
    assert_eq!(outcomes.into_inner().len(), 18, "each of the nine methods must both succeed and fail");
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
