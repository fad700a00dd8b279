use serde_json::{Value, json};

use crate::support::{HEADLAMP, Sandbox, TOYOTA, seeded_job};

fn in_scenario(name: &str) -> Sandbox {
    let mut sandbox = Sandbox::new();
    sandbox.ok("world.reset", json!({ "scenario": name }));
    sandbox
}

fn column(found: &Value, pointer: &str) -> Vec<Value> {
    found["items"].as_array().unwrap().iter().map(|it| it.pointer(pointer).unwrap().clone()).collect()
}

fn references(sandbox: &mut Sandbox, search: Value) -> Vec<Value> {
    column(&sandbox.ok("desk.jobs.search", search), "/job/external_id")
}

#[test]
fn each_job_of_a_hard_day_says_what_it_needs_and_is_found_by_that() {
    let mut sandbox = in_scenario("hard-day");
    let all = sandbox.ok("desk.jobs.search", json!({}));
    assert_eq!(
        Value::from(column(&all, "/attention")),
        json!([
            ["to_order"],
            ["no_offer", "to_order"],
            ["return_requested"],
            [],
            ["to_order"],
            ["declined", "to_order"],
            ["invoice_differs"],
            ["disputed"],
            ["back_ordered", "to_reconcile"],
            ["out_of_stock", "to_reconcile", "to_order"],
            ["to_confirm", "to_order"],
        ])
    );
    for (words, kind, number) in [
        ("no offer", "no_offer", 4909),
        ("return", "return_requested", 4908),
        ("Declined", "declined", 4905),
        ("differs", "invoice_differs", 4904),
        ("dispute", "disputed", 4903),
        ("back-order", "back_ordered", 4902),
        ("out of stock", "out_of_stock", 4901),
        ("to confirm", "to_confirm", 4817),
    ] {
        for search in [json!({ "query": words }), json!({ "attention": [kind] })] {
            assert_eq!(references(&mut sandbox, search), [json!(format!("CCC-2026-0{number}"))], "{words}");
        }
    }
}

#[test]
fn a_job_is_found_as_people_type_its_numbers_and_an_exact_one_comes_first() {
    let mut sandbox = Sandbox::new();
    for reference in ["RO-1", "RO-10", "RO-11", "###"] {
        sandbox.open_job(reference);
    }
    for query in ["TMI-8841207", "claim no. tmi 8841207", "ltr 482", "Rego: LTR482", "04817", "2019 corolla draft"] {
        assert_eq!(references(&mut sandbox, json!({ "query": query })), ["CCC-2026-04817"], "{query}");
    }
    assert_eq!(references(&mut sandbox, json!({ "query": "ro 1" }))[..3], ["RO-1", "RO-11", "RO-10"]);
    assert_eq!(references(&mut sandbox, json!({ "query": "###" })), ["###"]);
    let page = sandbox.ok("desk.jobs.search", json!({ "query": "RO-", "skip": 1, "limit": 1 }));
    assert_eq!((&page["total"], &page["items"][0]["job"]["external_id"]), (&json!(4), &json!("RO-10")));
}

#[test]
fn the_disputed_orders_of_a_busy_shop_are_those_of_its_export() {
    let mut sandbox = in_scenario("busy-shop");
    let export = sandbox.ok("world.export", json!({}));
    let is_wanted = |order: &&Value| order["invoice"]["status"] == "disputed" && order["supplier_id"] == TOYOTA;
    let ids: Vec<_> =
        export["procurements"].as_array().unwrap().iter().rev().filter(is_wanted).map(|it| &it["id"]).collect();
    let found = sandbox.ok("desk.orders.search", json!({ "supplier_id": TOYOTA, "query": "disputed" }));
    assert!(!ids.is_empty());
    assert_eq!(json!(column(&found, "/order/id")), json!(ids));
}

#[test]
fn a_suppliers_orders_begin_with_the_job_in_view_and_then_what_waits_for_it() {
    let mut sandbox = in_scenario("hard-day");
    let job = sandbox.ok("desk.get", json!({ "job": "CCC-2026-04903" }))["file"]["job"]["id"].clone();
    let found = sandbox.ok("desk.orders.search", json!({ "supplier_id": TOYOTA, "first_job_id": job, "limit": 4 }));
    assert_eq!(
        column(&found, "/job_reference"),
        ["CCC-2026-04903", "CCC-2026-04817", "CCC-2026-04908", "CCC-2026-04907"]
    );
}

#[test]
fn a_settled_back_order_ends_once_its_date_has_passed_or_its_job_is_completed() {
    for completes in [false, true] {
        let mut sandbox = Sandbox::new();
        sandbox.ok("world.reset", json!({ "frozen_at": "2026-03-02T00:00:00Z" }));
        sandbox.keep_toyota_parts();
        let id = sandbox.order_from_toyota(seeded_job())["id"].clone();
        let mut request = json!({ "identity": seeded_job(), "parts": [{ "name": "Radiator" }] });
        request["part_id"] = sandbox.ok("repairer.jobs.parts.insert", request.clone())["items"][0]["id"].clone();
        let line = json!({ "part_id": HEADLAMP, "expected_at": "2026-03-03T00:00:00Z" });
        sandbox.ok("supplier.procurements.update", json!({ "id": id, "lines": [line] }));
        sandbox.ok("supplier.procurements.confirm", json!({ "id": id }));
        sandbox.ok("repairer.invoices.reconcile", json!({ "procurement_id": id }));
        let late = |sandbox: &mut Sandbox| {
            let search = json!({ "supplier_id": TOYOTA, "attention": ["back_ordered"] });
            ["desk.jobs.search", "desk.orders.search"].map(|method| sandbox.ok(method, search.clone())["total"].clone())
        };
        assert_eq!(late(&mut sandbox), [1, 1]);
        if completes {
            sandbox.ok("repairer.jobs.parts.delete", request);
            assert_eq!(column(&sandbox.ok("desk.jobs.search", json!({})), "/attention"), [json!([])]);
        } else {
            sandbox.ok("clock.advance", json!({ "seconds": 86_400 }));
        }
        assert_eq!(late(&mut sandbox), [0, 0]);
    }
}

#[test]
fn the_words_of_a_need_or_a_status_count_together() {
    let mut sandbox = in_scenario("hard-day");
    for (query, total) in
        [("to order", 6), ("To Ord", 6), ("to reconcile", 2), ("to order declined", 1), ("job no offer", 1)]
    {
        assert_eq!(sandbox.ok("desk.jobs.search", json!({ "query": query }))["total"], total, "{query}");
    }
    let mut orders = |query| {
        column(&sandbox.ok("desk.orders.search", json!({ "supplier_id": TOYOTA, "query": query })), "/job_reference")
    };
    assert_eq!(orders("to confirm"), ["CCC-2026-04817"]);
    assert_eq!(orders("order requested"), ["CCC-2026-04817"]);
    assert_eq!(orders("return requested"), ["CCC-2026-04908"]);
    assert_eq!(references(&mut Sandbox::new(), json!({ "query": "to co" })), ["CCC-2026-04817"]);
}

#[test]
fn matching_parts_adds_none() {
    let mut sandbox = Sandbox::new();
    let parts = json!([{ "name": "LH fog light" }, { "name": "Tail lamp" }, { "name": "2 x Grille" }]);
    let found = sandbox.ok("desk.parts.match", json!({ "job": "CCC-2026-04817", "parts": parts }));
    assert_eq!(found["items"][0]["part"]["name"], "Fog lamp left");
    assert_eq!(column(&found, "/reason"), [Value::Null, json!("ambiguous"), json!("quantity_conflict")]);
    assert_eq!(sandbox.read("repairer.jobs.parts.list")["items"].as_array().unwrap().len(), 6);
}

#[test]
fn the_next_step_is_that_of_the_order_furthest_behind_and_then_that_of_the_parts() {
    let mut sandbox = in_scenario("hard-day");
    sandbox.ok("autopilot.set", json!({}));
    let next = |number| {
        let next = sandbox.ok("desk.get", json!({ "job": format!("CCC-2026-0{number}") }))["file"]["next"].clone();
        [&next["step"], &next["setback"]].into_iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        [4817, 4901, 4903, 4904, 4905, 4906, 4907, 4908].map(next),
        [
            "confirm",
            "reconcile",
            "settle_dispute",
            "reconcile",
            "order declined",
            "order returned",
            "nothing",
            "answer_return"
        ]
    );

    let mut sandbox = in_scenario("invoice-dispute");
    let offer = sandbox.basket()["offers"][0].clone();
    let placed =
        sandbox.ok("repairer.procurements.insert", json!({ "identity": seeded_job(), "offer_ids": [offer["id"]] }));
    let desk = sandbox.ok("desk.get", json!({}));
    assert_eq!(desk["file"]["next"]["procurement_id"], placed["id"]);
    assert_eq!(desk["awaited_supplier_ids"], json!([offer["supplier_id"]]));
}

#[test]
fn an_order_that_is_asked_for_comes_although_it_does_not_match() {
    let mut sandbox = in_scenario("awaiting-confirmation");
    let id = "0f000000-0000-4000-8000-000000000001";
    let mut search = |supplier, query| {
        let request = json!({ "supplier_id": supplier, "query": query, "also_ids": [id, id, HEADLAMP] });
        let found = sandbox.ok("desk.orders.search", request);
        json!([column(&found, "/order/id"), found["total"]])
    };
    assert_eq!(search(TOYOTA, "disputed"), json!([[id], 0]));
    assert_eq!(search(TOYOTA, ""), json!([[id], 1]));
    assert_eq!(search("0a000000-0000-4000-8000-000000000003", ""), json!([[], 0]));
}

#[test]
fn the_desk_says_when_an_outage_ends_and_then_counts_no_fault() {
    let mut sandbox = Sandbox::new();
    sandbox.fault("outage", json!({}));
    sandbox.call("businesses.list", json!({}));
    let mut after = |millis| {
        sandbox.wait_millis(millis);
        let desk = sandbox.ok("desk.get", json!({}));
        json!([desk["changes_in_ms"], desk["world"]["counts"]["faults"]])
    };
    assert_eq!([after(1000), after(2000)], [json!([2000, 1]), json!([null, 0])]);
}

#[test]
fn no_offer_finds_just_the_jobs_whose_basket_has_an_unmatched_part() {
    let mut sandbox = in_scenario("hard-day");
    let parts =
        [("Grille", 1), ("2 x Grille", 1), ("2 x Grille", 2), ("Headlamp", 1), ("LH headlight", 1), ("Tow ball", 1)];
    for plate in ["LTR482", "ltr 482", "MQD317", "NOSUCH"] {
        for (name, quantity) in parts {
            let identity = json!({ "external": format!("{plate}: {quantity} of {name}") });
            sandbox.ok("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": plate } }));
            let parts = json!([{ "name": "Radiator" }, { "name": name, "quantity": quantity }]);
            sandbox.ok("repairer.jobs.parts.insert", json!({ "identity": identity, "parts": parts }));
        }
    }
    let mut lacking = references(&mut sandbox, json!({}));
    let count = lacking.len();
    lacking.retain(|it| {
        sandbox.ok("repairer.jobs.baskets.latest.get", json!({ "identity": { "external": it } }))["unmatched"]
            != json!([])
    });
    assert!((12..count - 12).contains(&lacking.len()));
    assert_eq!(references(&mut sandbox, json!({ "attention": ["no_offer"] })), lacking);
}
