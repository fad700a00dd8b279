//! Random sequences of calls, from a fixed seed.

use std::collections::{BTreeMap, BTreeSet};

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
    match action % 26 {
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
        13 => ("integrations.insert", demo_install()),
        other => choose_mishap(sandbox, &identity, &order, (other, a, b)),
    }
}

fn choose_mishap(
    sandbox: &mut Sandbox,
    identity: &Value,
    order: &Value,
    (action, a, b): (u8, u8, u8),
) -> (&'static str, Value) {
    let parts = body_of(&sandbox.call("repairer.jobs.parts.list", json!({ "identity": identity })));
    let (part_id, ordered_id) = (pick(&parts["items"], b)["id"].clone(), pick(&order["lines"], b)["part_id"].clone());
    let return_id = pick(&sandbox.ok("repairer.returns.list", json!({}))["items"], a)["id"].clone();
    match action {
        14 => ("repairer.jobs.parts.update", json!({ "identity": identity, "part_id": part_id, "quantity": b % 5 })),
        15 => ("repairer.jobs.parts.delete", json!({ "identity": identity, "part_id": part_id })),
        16 | 17 => {
            let line = json!({ "part_id": ordered_id, "available": a % 2 == 0, "expected_at": "2026-04-01T00:00:00Z" });
            ("supplier.procurements.update", json!({ "id": order["id"], "lines": [line] }))
        }
        18 => {
            let invoice = body_of(&sandbox.call("repairer.invoices.get", json!({ "procurement_id": order["id"] })));
            ("repairer.invoices.accept", json!({ "procurement_id": order["id"], "total": invoice["total"] }))
        }
        19..=21 => {
            let lines = json!([{ "part_id": ordered_id, "quantity": (b % 3 > 0).then_some(b % 3) }]);
            let request =
                json!({ "procurement_id": order["id"], "lines": lines, "reason": "damaged", "replace": a % 4 > 0 });
            ("repairer.returns.insert", request)
        }
        22..=24 => ("supplier.returns.accept", json!({ "id": return_id, "restocking_fee": f64::from(b % 4) * 0.35 })),
        _ => ("supplier.returns.reject", json!({ "id": return_id })),
    }
}

/// Checks one order's sums, and returns its invoice.
fn checked_invoice(sandbox: &mut Sandbox, order: &Value) -> Option<Value> {
    assert_eq!(cents(&order["total"]), sum_of(&order["lines"]));
    if order["status"]["type"] != "order_confirmed" {
        return None;
    }
    let invoice = sandbox.ok("repairer.invoices.get", json!({ "procurement_id": order["id"] }));
    let total = cents(&invoice["total"]);
    assert_eq!(total, sum_of(&invoice["lines"]) + cents(&invoice["freight"]));
    assert!((cents(&invoice["tax"]) * 23).abs_diff(total * 3) <= 11);
    if invoice["status"]["type"] == "reconciled" {
        assert_eq!(invoice["lines"] == order["lines"] && invoice["freight"] == "0.00", invoice["accepted"] == false);
    }
    Some(invoice)
}

/// The lines for this part on those returns that `counts` picks.
fn returned(returns: &[Value], part_id: &Value, counts: impl Fn(&Value) -> bool) -> Vec<Value> {
    let lines = returns.iter().filter(|it| counts(it)).flat_map(|it| items(&it["lines"]));
    lines.filter(|line| line["part_id"] == *part_id).cloned().collect()
}

fn count(lines: &[Value]) -> u64 {
    lines.iter().map(|line| line["quantity"].as_u64().unwrap()).sum()
}

fn assert_job_is_consistent(sandbox: &mut Sandbox, job: &Value) {
    let this_job = json!({ "identity": { "id": job["id"] } });
    let returns = items(&sandbox.ok("repairer.returns.list", this_job.clone())["items"]).to_vec();
    let (mut in_hand, mut unsettled, mut invoiced) = (BTreeMap::<String, u64>::new(), BTreeSet::new(), 0);
    for order in items(&sandbox.ok("repairer.procurements.list", this_job.clone())["items"]) {
        let invoice = checked_invoice(sandbox, order).unwrap_or_default();
        invoiced += if invoice.is_null() { 0 } else { cents(&invoice["total"]) };
        let is = |it: &Value, status: &str| it["procurement_id"] == order["id"] && it["status"]["type"] == status;
        for line in items(&invoice["lines"]) {
            let standing = returned(&returns, &line["part_id"], |it| is(it, "requested") || is(it, "accepted"));
            assert!(count(&standing) <= line["quantity"].as_u64().unwrap(), "more went back than was bought");
            let credited = returned(&returns, &line["part_id"], |it| is(it, "accepted"));
            assert!(credited.iter().all(|it| it["unit_price"] == line["unit_price"]));
        }
        for line in items(&order["lines"]).iter().filter(|_| order["status"]["type"] != "cancelled") {
            let replacing =
                |status| count(&returned(&returns, &line["part_id"], |it| it["replace"] == true && is(it, status)));
            *in_hand.entry(line["part_id"].to_string()).or_default() +=
                line["quantity"].as_u64().unwrap().saturating_sub(replacing("accepted"));
            if invoice["status"]["type"] != "reconciled" || replacing("requested") > 0 {
                unsettled.insert(line["part_id"].to_string());
            }
        }
    }
    let accepted = returns.iter().filter(|it| it["status"]["type"] == "accepted");
    let credited: u64 = accepted.map(|it| sum_of(&it["lines"]) - cents(&it["restocking_fee"])).sum();
    assert_eq!(cents(&sandbox.ok("repairer.jobs.costs.get", this_job.clone())["total"]), invoiced - credited);

    let parts = sandbox.ok("repairer.jobs.parts.list", this_job)["items"].clone();
    let is_covered = |part: &Value| in_hand.get(&part["id"].to_string()).copied() >= part["quantity"].as_u64();
    for part in items(&parts) {
        assert_eq!(part["status"]["type"] == "ordered", is_covered(part));
    }
    let is_done = |part: &Value| is_covered(part) && !unsettled.contains(&part["id"].to_string());
    let expected = match in_hand.len() {
        0 => "draft",
        _ if !items(&parts).is_empty() && items(&parts).iter().all(is_done) => "completed",
        _ => "ordering",
    };
    assert_eq!(job["status"]["type"], expected);
}

fn assert_consistent(sandbox: &mut Sandbox) {
    for job in sandbox.all("repairer.jobs.list") {
        assert_job_is_consistent(sandbox, &job);
    }
}

fn assert_survives_an_import(sandbox: &mut Sandbox) {
    let (exported, mut copy) = (sandbox.ok("world.export", json!({})), Sandbox::new());
    assert_eq!(copy.ok("world.import", exported.clone())["warnings"], json!([]));
    assert_eq!(copy.ok("world.export", json!({})), exported);
}

/// Does what a repairer would, with obliging suppliers.
fn assert_every_job_can_be_completed(sandbox: &mut Sandbox) {
    let habits = json!({ "answers_returns_after_seconds": 0 });
    sandbox.ok("autopilot.set", json!({ "supplier": { "confirms_after_seconds": 0, "habits": habits } }));
    for job in sandbox.all("repairer.jobs.list") {
        let (identity, this_job) = (json!({ "id": job["id"] }), json!({ "identity": { "id": job["id"] } }));
        // A job needs a part, and no step has touched this one.
        sandbox
            .ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": [{ "name": "RH tail lamp" }] }));
        loop {
            let basket = sandbox.ok("repairer.jobs.baskets.latest.get", this_job.clone());
            match (items(&basket["unmatched_part_ids"]).first(), items(&basket["offers"]).first()) {
                (Some(id), _) => {
                    sandbox.ok("repairer.jobs.parts.delete", json!({ "identity": identity, "part_id": id }))
                }
                (_, Some(offer)) => sandbox
                    .ok("repairer.procurements.insert", json!({ "identity": identity, "offer_ids": [offer["id"]] })),
                (None, None) => break,
            };
        }
        for order in items(&sandbox.ok("repairer.procurements.list", this_job.clone())["items"]) {
            if let Some(invoice) = checked_invoice(sandbox, order) {
                sandbox.ok(
                    "repairer.invoices.accept",
                    json!({ "procurement_id": order["id"], "total": invoice["total"] }),
                );
            }
        }
        assert_eq!(sandbox.ok("repairer.jobs.get", this_job)["status"]["type"], "completed");
    }
}

#[test]
fn any_sequence_of_calls_keeps_the_world_consistent() {
    let outcomes = std::cell::RefCell::new(BTreeSet::new());
    let result = runner(40).run(&vec(any::<(u8, u8, u8)>(), 1..120), |steps| {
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
            if reply.status == 200 {
                assert_consistent(&mut sandbox);
            }
        }
        assert_survives_an_import(&mut sandbox);
        assert_every_job_can_be_completed(&mut sandbox);
        assert_consistent(&mut sandbox);
        assert_survives_an_import(&mut sandbox);
        Ok(())
    });
    result.unwrap();
    assert_eq!(outcomes.into_inner().len(), 32, "each of the 16 methods must both succeed and fail");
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
