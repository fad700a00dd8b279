//! Every MCP tool with each of its arguments, as models send them, and its annotations against what it does.

use std::sync::LazyLock;

use rails_sandbox::mcp;
use serde_json::{Value, json};

use crate::support::{BUMPER, CONSUMER, REPAIRER, Sandbox, body_of, seeded_job};

const JOB: &str = "CCC-2026-04817";

static SCHEMAS: LazyLock<Value> = LazyLock::new(mcp::schemas::document);

fn ask(sandbox: &mut Sandbox, method: &str, params: Value) -> Value {
    let message = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
    body_of(&sandbox.post("/mcp", &[], message.to_string().as_bytes()))["result"].take()
}

/// Its result, or its error.
fn call(sandbox: &mut Sandbox, tool: &str, arguments: &Value) -> Value {
    let result = ask(sandbox, "tools/call", json!({ "name": tool, "arguments": arguments }));
    serde_json::from_str(result["content"][0]["text"].as_str().unwrap()).unwrap()
}

/// A world in which the tool works, and a value for every one of its arguments. Both are the same each time.
fn ready_for(tool: &str) -> (Sandbox, Value) {
    let mut sandbox = Sandbox::new();
    sandbox.subscribe(REPAIRER, CONSUMER);
    let offer = sandbox.basket()["offers"][0]["id"].clone();
    let (mut order, mut asked) = (Value::Null, Value::Null);
    if tool != "place_procurement" {
        order = sandbox.order_from_toyota(seeded_job())["id"].take();
    }
    if tool.contains("invoice") || tool.contains("return") {
        sandbox.ok("supplier.procurements.confirm", json!({ "id": order }));
    }
    if tool == "answer_return" {
        let request = json!({ "procurement_id": order, "lines": [{ "part_id": BUMPER }], "reason": "damaged" });
        asked = sandbox.ok("repairer.returns.insert", request)["id"].take();
    }
    sandbox.open_job("other");
    let event = sandbox.all("events.list").into_iter().find(|it| it["integration_id"] == REPAIRER.1).unwrap();
    let part = json!({ "name": "Hood", "part_number": "12", "quantity": 2 });
    let mut arguments = match tool {
        "get_started" | "get_overview" | "get_report" => json!({}),
        "list_jobs" => json!({ "query": "LTR482", "cursor": "0" }),
        "get_job" => json!({ "job": JOB }),
        "identify_vehicle" => json!({ "plate": "LTR482", "chassis_number": null }),
        "open_repair_job" => {
            json!({ "reference": "7", "plate": "LTR482", "chassis_number": null, "claim_number": "8" })
        }
        "update_job" => json!({
            "job": JOB, "claim_number": "8", "job_number": "9", "plate": null, "chassis_number": null,
            "parts": [{ "part": "Grille", "remove": false, "name": "Grille", "part_number": "12", "quantity": 2 }],
        }),
        "search_parts" => json!({ "job": JOB, "query": "lamp" }),
        "add_parts" => json!({ "job": JOB, "parts": [part] }),
        "recommend_basket" => json!({ "job": JOB, "confirmable_only": true }),
        "place_procurement" => json!({ "job": JOB, "offer_ids": [offer] }),
        "decline_procurement" => json!({ "procurement_id": order, "reason": "Closed" }),
        "report_shortage" => json!({ "procurement_id": order, "part": BUMPER, "drop": true, "expected_at": null }),
        "correct_invoice" => json!({
            "procurement_id": order, "freight": "35.00",
            "lines": [{ "part_id": BUMPER, "quantity": 2, "unit_price": "10" }],
        }),
        "accept_invoice" => json!({ "procurement_id": order, "total": "1099.00", "revision": 1 }),
        "return_part" => json!({ "job": JOB, "part": BUMPER, "reason": "damaged", "quantity": 1, "replace": true }),
        "answer_return" => json!({ "return_id": asked, "restocking_fee": "5", "reject": false, "reject_reason": "No" }),
        "list_requests" => json!({ "method": "repairer.jobs.insert", "all": true }),
        "list_webhooks" => json!({ "event_id": event["id"], "all": true }),
        "resend_webhook" => json!({ "event_id": event["id"], "url": "http://localhost:3000/other" }),
        "set_fault" => json!({
            "effect": "error", "method": "businesses.list", "event_type": null, "times": 2, "status": 503, "ms": 5,
            "retry_after_seconds": 3, "clear": false,
        }),
        "advance_clock" => json!({ "seconds": 60, "job": JOB }),
        "reset_sandbox" => json!({ "scenario": "empty" }),
        "search_docs" => json!({ "query": "webhooks" }),
        _ => json!({ "procurement_id": order }),
    };
    if SCHEMAS[tool]["input"]["properties"].get("strategy").is_some() {
        arguments["strategy"] = json!("cheapest");
    }
    (sandbox, arguments)
}

struct Argument {
    tool: &'static str,
    /// Such as `/parts/0/name`.
    pointer: String,
    is_required: bool,
    is_string: bool,
}

fn arguments_in(tool: &'static str, schema: &Value, parent: &str) -> Vec<Argument> {
    let with_inner = |(name, field): (&String, &Value)| {
        let pointer = format!("{parent}/{name}");
        let inner = arguments_in(tool, &field["items"], &format!("{pointer}/0"));
        let is_required = schema["required"].as_array().is_some_and(|names| names.contains(&json!(name)));
        inner.into_iter().chain([Argument { tool, pointer, is_required, is_string: field["type"] == "string" }])
    };
    schema["properties"].as_object().into_iter().flatten().flat_map(with_inner).collect()
}

fn every_argument() -> Vec<Argument> {
    SCHEMAS.as_object().unwrap().iter().flat_map(|(tool, it)| arguments_in(tool, &it["input"], "")).collect()
}

impl Argument {
    /// The tool's answer when this argument is changed.
    fn answer(&self, change: impl FnOnce(&Value) -> Value) -> Value {
        let (mut sandbox, mut arguments) = ready_for(self.tool);
        let value = arguments.pointer_mut(&self.pointer);
        let value = value.unwrap_or_else(|| panic!("give {} a value for {}", self.tool, self.pointer));
        *value = change(value);
        call(&mut sandbox, self.tool, &arguments)
    }
}

#[test]
fn a_blank_optional_argument_is_left_out_unless_it_clears_a_field() {
    let is_special = |it: &Argument| {
        let absent = it.answer(|_| Value::Null);
        let [empty, spaces] = ["", " \t\n"].map(|blank| it.answer(|_| json!(blank)));
        assert_eq!(empty, spaces, "{}{}", it.tool, it.pointer);
        empty != absent
    };
    let special = every_argument().into_iter().filter(|it| !it.is_required && is_special(it));
    assert_eq!(
        special.map(|it| format!("{}{}", it.tool, it.pointer)).collect::<Vec<_>>(),
        [
            "update_job/claim_number",
            "update_job/job_number",
            "update_job/plate",
            "update_job/chassis_number",
            "update_job/parts/0/name",
            "update_job/parts/0/part_number",
        ]
    );
}

#[test]
fn a_blank_required_argument_is_refused_by_name() {
    for it in every_argument().iter().filter(|it| it.is_required) {
        let error = it.answer(|_| json!(""));
        let path = it.pointer.trim_start_matches('/').replace("/0/", "[0].");
        assert_eq!(error["code"], "bad_request", "{} {path}", it.tool);
        assert!(error["message"].as_str().unwrap().starts_with(&format!("{path}: ")), "{error}");
    }
}

#[test]
fn any_other_type_may_come_as_its_json_text() {
    for it in every_argument().iter().filter(|it| !it.is_string) {
        let answer = it.answer(|value| json!(format!(" {value:#}")));
        assert!(answer["next_step"].is_string(), "{}{}: {answer}", it.tool, it.pointer);
        assert_eq!(answer, it.answer(Value::clone), "{}{}", it.tool, it.pointer);
    }
}

#[test]
fn json_text_is_read_at_every_depth() {
    let part = json!({ "name": "[1]", "part_number": "", "quantity": "2.0" }).to_string();
    let parts = json!([part, { "name": "true", "quantity": "null" }]).to_string();
    let arguments = json!(json!({ "job": JOB, "parts": parts }).to_string());
    let added = call(&mut Sandbox::new(), "add_parts", &arguments)["parts"].take();
    let shown = |part: &Value| json!([part["name"], part["part_number"], part["quantity"]]);
    assert_eq!([shown(&added[0]), shown(&added[1])], [json!(["[1]", null, 2]), json!(["true", null, 1])]);
}

#[test]
fn a_string_stays_a_string_whatever_it_looks_like() {
    for text in ["007", "12", "1.50", "true", "null", "[1]", "{}", "\"a\""] {
        let opened = call(&mut Sandbox::new(), "open_repair_job", &json!({ "reference": text, "claim_number": text }));
        assert_eq!([&opened["job"]["external_id"], &opened["job"]["claim_number"]], [text, text]);
    }
}

#[test]
fn text_that_is_not_of_the_argument_s_type_is_refused() {
    for (tool, arguments, message) in [
        ("advance_clock", json!({ "seconds": "soon" }), "seconds: must be a number, not a string"),
        ("advance_clock", json!({ "seconds": "true" }), "seconds: must be a number, not a string"),
        ("advance_clock", json!({ "seconds": "1.5" }), "seconds: must be a whole number from 0 to 315576000"),
        ("list_requests", json!({ "all": "1" }), "all: must be true or false, not a string"),
        ("add_parts", json!({ "job": JOB, "parts": "[{" }), "parts: must be an array, not a string"),
        ("add_parts", json!({ "job": JOB, "parts": "[".repeat(9999) }), "parts: must be an array, not a string"),
    ] {
        assert_eq!(call(&mut Sandbox::new(), tool, &arguments)["message"], message);
    }
}

#[test]
fn an_update_says_what_a_blank_has_erased() {
    let mut sandbox = Sandbox::new();
    let mut update = |mut fields: Value| {
        fields["job"] = json!(JOB);
        let answer = call(&mut sandbox, "update_job", &fields);
        (answer["job"]["vehicle"]["plate"].clone(), answer["next_step"].as_str().unwrap().to_string())
    };
    let (plate, step) = update(json!({ "plate": "LTR482", "chassis_number": "" }));
    assert_eq!((plate, step.contains("erased")), (json!("LTR482"), false));
    let (plate, step) = update(json!({ "chassis_number": "", "claim_number": " " }));
    assert_eq!(plate, Value::Null);
    assert!(step.contains(r#"erased the job's vehicle; to undo that, call update_job with the plate "LTR482""#));
    assert!(step.contains(r#"with the claim_number "TMI-8841207""#), "{step}");
    assert!(!update(json!({ "plate": "" })).1.contains("erased"));
}

#[test]
fn each_tool_s_annotations_say_what_it_does() {
    let tools = ask(&mut Sandbox::new(), "tools/list", json!({}))["tools"].take();
    let with = |hint: &str, value: bool| -> Vec<&str> {
        let found = tools.as_array().unwrap().iter().filter(|tool| tool["annotations"][hint] == value);
        found.map(|tool| tool["name"].as_str().unwrap()).collect()
    };
    for tool in SCHEMAS.as_object().unwrap().keys() {
        let (mut sandbox, arguments) = ready_for(tool);
        let state = |sandbox: &mut Sandbox| (sandbox.rows(), sandbox.received.len());
        let before = state(&mut sandbox);
        assert!(call(&mut sandbox, tool, &arguments)["next_step"].is_string(), "{tool}");
        let once = state(&mut sandbox);
        call(&mut sandbox, tool, &arguments);
        // This supplier has its credential already.
        let may_change = tool == "enable_supplier";
        assert_eq!(with("readOnlyHint", true).contains(&&**tool), before == once && !may_change, "{tool}");
        assert!(with("idempotentHint", false).contains(&&**tool) || state(&mut sandbox) == once, "{tool}");
    }
    assert_eq!(with("openWorldHint", true), ["resend_webhook"]);
    assert_eq!(
        with("destructiveHint", true),
        [
            "update_job",
            "decline_procurement",
            "report_shortage",
            "cancel_procurement",
            "correct_invoice",
            "answer_return",
            "resend_webhook",
            "set_fault",
            "advance_clock",
            "reset_sandbox",
        ]
    );
}
