use serde_json::{Value, json};

use crate::support::{REPAIRER, Sandbox, body_of, seeded_job};

const MACRON: &str = r#"{"identity": {"external": "Ōtautahi é"}}"#;

fn insert(bytes: &[u8], content_type: &str) -> Value {
    let headers =
        [("authorization", REPAIRER.0), ("partly-integration-id", REPAIRER.1), ("content-type", content_type)];
    body_of(&Sandbox::new().post("/api/2026-01/repairer.jobs.insert", &headers, bytes))
}

#[test]
fn every_encoding_gives_the_same_job() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{MACRON}");
    let clean = insert(MACRON.as_bytes(), "application/json");
    assert_eq!(clean["external_id"], "Ōtautahi é");
    for text in [MACRON, &marked] {
        for bytes in [text.as_bytes().to_vec(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            assert_eq!(insert(&bytes, "application/x-www-form-urlencoded"), clean);
        }
    }
    let baltic = encoding_rs::ISO_8859_4.encode(MACRON).0;
    assert_eq!(insert(&baltic, "application/json; Charset=\"ISO-8859-4\""), clean);
}

#[test]
fn unreadable_bodies_get_the_cause_and_the_place() {
    let cases: [(&[u8], &str); 9] = [
        (b"{\"a\": \"caf\xe9\"}", "not valid UTF-8 at byte 10"),
        (b"{\"a\": 1,\n}", "line 2 column 1: a trailing comma"),
        (b"{\"identity\": 5, \"a\": [1,]}", "line 1 column 25: a trailing comma"),
        (b"{'a': 1}", "line 1 column 2: single quotes"),
        ("{\"é\": “x”}".as_bytes(), "line 1 column 7: curly quotes"),
        (b"{\"a\": 1 // why\n}", "a comment"),
        (b"{\"a\": ", "ends too early"),
        (b"{\"identity\": {\"external\": \"x\"}} x", "trailing characters"),
        (b"[]", "the body must be an object, not an array"),
    ];
    for (bytes, expected) in cases {
        let error = insert(bytes, "application/json");
        assert_eq!(error["type"], "bad_request");
        assert!(error["message"].as_str().unwrap().contains(expected), "{error} lacks {expected}");
    }
}

#[test]
fn a_wrong_field_is_named_by_its_path() {
    let id = "0d000000-0000-4000-8000-000000000001";
    let cases = [
        ("tier1.prepare", json!({ "identifiers": [{ "plate": "A" }, { "plate": 7 }] }), "identifiers[1].plate"),
        ("tier1.prepare", json!({ "identifiers": [{}] }), "identifiers[0]"),
        ("tier1.prepare", json!({ "identifiers": [] }), "identifiers"),
        ("tier1.prepare", json!({ "identifiers": vec![json!({ "plate": "A" }); 101] }), "identifiers"),
        ("repairer.jobs.get", json!({}), "identity"),
        ("repairer.jobs.get", json!({ "identity": {} }), "identity"),
        ("repairer.jobs.get", json!({ "identity": { "id": id, "external": "x" } }), "identity"),
        ("repairer.jobs.get", json!({ "identity": [id, null] }), "identity"),
        ("repairer.jobs.get", json!({ "identity": { "id": "nope" } }), "identity.id"),
        ("repairer.jobs.list", json!({ "page": { "limit": 201 } }), "page.limit"),
        ("repairer.jobs.list", json!({ "page": { "cursor": "made up" } }), "page.cursor"),
        ("repairer.jobs.insert", json!({ "identity": seeded_job(), "images": [{}] }), "images[0].url"),
        ("repairer.jobs.insert", json!({ "identity": seeded_job(), "if": { "exists": "skip" } }), "if.exists"),
        ("supplier.procurements.list", json!({ "status": { "type": "cancelled" } }), "status"),
        ("supplier.invoices.update", json!({ "procurement_id": id, "freight": "1,000.00" }), "freight"),
        ("supplier.invoices.update", json!({ "procurement_id": id, "freight": -1 }), "freight"),
        ("supplier.invoices.update", json!({ "procurement_id": id, "freight": 1.005 }), "freight"),
    ];
    for (method, body, path) in cases {
        let error = body_of(&Sandbox::new().call(method, body));
        assert_eq!((&error["type"], &error["path"]), (&json!("bad_request"), &json!(path)), "{error}");
    }
}

#[test]
fn blank_bodies_unknown_fields_nulls_and_capitals_are_harmless() {
    let mut sandbox = Sandbox::new();
    let clean = sandbox.ok("repairer.jobs.list", json!({}));
    for body in
        ["", " \r\n\t", r#"{"page": null, "colour": {"deep": [1]}}"#, r#"{"page": {"cursor": null, "limit": 50.0}}"#]
    {
        assert_eq!(body_of(&sandbox.call_as(REPAIRER, "repairer.jobs.list", body.as_bytes())), clean);
    }
    for identity in
        [json!({ "id": "0D000000-0000-4000-8000-000000000001" }), json!({ "external": " CCC-2026-04817\u{a0}" })]
    {
        assert_eq!(sandbox.ok("repairer.jobs.get", json!({ "identity": identity })), clean["items"][0]);
    }
}

#[test]
fn nesting_stops_at_64() {
    let nested =
        |depth: usize| format!(r#"{{"text": "[[\"[", "a": {}{}}}"#, "[".repeat(depth - 1), "]".repeat(depth - 1));
    assert_eq!(Sandbox::new().call_as(REPAIRER, "businesses.list", nested(64).as_bytes()).status, 200);
    let refusal = Sandbox::new().call_as(REPAIRER, "businesses.list", nested(65).as_bytes());
    assert!(refusal.status == 400 && refusal.body.contains("nested over 64"));
}

#[test]
fn a_hint_is_one_line_of_ascii_whatever_it_quotes() {
    let reply = Sandbox::new().call("repairer.jobs.get", json!({ "identity": { "external": "ō\r\nset-cookie: x" } }));
    assert!(reply.header("x-partifact-hint").unwrap().contains(r"\u{14d}\u{d}\u{a}set-cookie"));
}
