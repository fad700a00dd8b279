//! The part of the OpenAPI document that describes webhooks.

use serde_json::{Map, Value, json};

use super::parts::reference;
use crate::webhooks::{EventType, SIGNATURE_HEADER};

pub fn subscription_error() -> Value {
    let reasons = ["bad_body", "missing_field", "url_not_loopback", "unknown_integration"];
    json!({
        "type": "object",
        "required": ["ok", "reason"],
        "properties": { "ok": { "type": "boolean", "const": false }, "reason": { "type": "string", "enum": reasons } },
    })
}

fn envelope(event_type: EventType, record: &str) -> Value {
    let text =
        |format: &str, description: &str| json!({ "type": "string", "format": format, "description": description });
    json!({
        "type": "object",
        "required": ["id", "event_type", "integration_id", "occurred_at", "timestamp", "data"],
        "properties": {
            "id": text("uuid", "The same in every attempt. Deduplicate by it."),
            "event_type": { "type": "string", "const": event_type },
            "integration_id": text("uuid", "The recipient, whose secret signed it."),
            "occurred_at": text("date-time", "When the change happened, on the world's clock."),
            "timestamp": text("date-time", "When this attempt was sent. Refuse one that is over 5 minutes old."),
            "data": reference("schemas", record),
        },
    })
}

pub fn events() -> Map<String, Value> {
    let describe = |(event_type, record, cause): (EventType, &str, &str)| {
        let audience = if record == "Job" { "the repairer" } else { "the repairer and of the supplier" };
        let name = json!(event_type).as_str().unwrap_or_default().to_owned();
        let operation = json!({
            "operationId": format!("on.{name}"),
            "summary": cause.trim_end_matches('.'),
            "description": format!("{cause} Each integration of {audience} gets its own event, at least once."),
            "x-fidelity": "reconstructed",
            "security": [],
            "parameters": [{
                "name": SIGNATURE_HEADER,
                "in": "header",
                "required": true,
                "description": "Base64 of the HMAC-SHA256 of the raw body, keyed with the whole webhook secret.",
                "schema": { "type": "string" },
            }],
            "requestBody": { "required": true, "content": { "application/json": { "schema": envelope(event_type, record) } } },
            "responses": { "2XX": { "description": "Acknowledged, if it comes within 10 seconds. Anything else is retried." } },
        });
        (name, json!({ "post": operation }))
    };
    EventType::ALL.into_iter().map(describe).collect()
}
