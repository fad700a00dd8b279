//! The OpenAPI 3.1 document.

mod field_labels;
mod naming;
mod parts;
mod plain_forms;
mod webhooks;

use std::collections::BTreeMap;

use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

pub use self::field_labels::LABEL;
use self::parts::{pascal_case, reference};
use super::{WRITTEN_BASE_URL, examples};
use crate::problem::{Code, Result};
use crate::rpc::{Access, Effect, Method};
use crate::tenant::all_methods;
use crate::world::{parse_row, scenarios, to_json};

const DESCRIPTION: &str = "A stateful stand-in for the 2026-01 Integrations API for collision-repair parts procurement. \
    It is not the vendor's product. The `x-fidelity` of each method and field says how much of it rests on public \
    documentation; nobody here has called the real API. The HTTP statuses of errors are our own. \
    Unknown fields are ignored, and an empty body is `{}`.";

/// A method's own errors, and those that any call of its kind can meet.
pub fn errors_of(method: &Method) -> Vec<Code> {
    let applies = |code: &Code| match code {
        Code::Unauthorized => method.access != Access::Open,
        Code::Forbidden => matches!(method.access, Access::Scope(_)) || method.is_control(),
        Code::QuotaExceeded
        | Code::BadRequest
        | Code::PayloadTooLarge
        | Code::RateLimited
        | Code::Internal
        | Code::Unavailable => true,
        _ => method.own_errors().contains(code),
    };
    Code::ALL.into_iter().filter(applies).collect()
}

fn error_schema_name(code: Code) -> String {
    pascal_case(code.name()) + "Error"
}

fn error_schema(code: Code) -> Value {
    let mut properties = Map::from_iter([("type".into(), json!({ "type": "string", "const": code.name() }))]);
    properties.extend(code.has_message().then(|| ("message".into(), json!({ "type": "string" }))));
    let required: Vec<_> = properties.keys().cloned().collect();
    let path = json!({ "type": "string", "description": "The one field at fault, if there is one." });
    properties.extend((code == Code::BadRequest).then(|| ("path".into(), path)));
    json!({ "type": "object", "required": required, "properties": properties })
}

fn bare_error_schema(code: Code) -> Value {
    json!({ "title": pascal_case(code.name()) + "Code", "type": "string", "enum": [code.name()] })
}

fn error_response(method: &Method, codes: &[Code]) -> Value {
    let mut shapes = Vec::new();
    for &code in codes {
        shapes.extend(method.sends_bare(code).then(|| bare_error_schema(code)));
        let has_reason = method.access == Access::Subscription && code == Code::BadRequest;
        shapes.extend(has_reason.then(|| reference("schemas", "SubscriptionError")));
        // A bad tenant name is refused before any method is reached, so that error is never bare.
        if !method.sends_bare(code) || code == Code::BadRequest {
            shapes.push(reference("schemas", &error_schema_name(code)));
        }
    }
    let schema = if let [only] = shapes.as_slice() { only.clone() } else { json!({ "oneOf": shapes }) };
    json!({
        "description": codes.iter().map(|code| code.name()).collect::<Vec<_>>().join(", "),
        "headers": { "x-request-id": reference("headers", "RequestId"), "x-partifact-hint": reference("headers", "Hint") },
        "content": { "application/json": { "schema": schema } },
    })
}

pub const GROUPS: [(&str, &str); 4] = [
    ("common", "Installing, businesses and vehicles."),
    ("repairer", "The side that opens jobs and orders parts."),
    ("supplier", "The side that confirms orders and invoices them."),
    ("sandbox", "Controls of the sandbox. They need no credential, and are not part of the API."),
];

pub fn group_of(method: &Method) -> &'static str {
    let side = method.name.split('.').next().filter(|side| ["repairer", "supplier"].contains(side));
    if method.is_control() { "sandbox" } else { side.unwrap_or("common") }
}

/// Many methods share each error response, so it stands once under `components`.
fn shared_error_response(method: &Method, codes: &[Code], shared: &mut Map<String, Value>) -> Value {
    let form = match method.access {
        Access::Subscription if codes.contains(&Code::BadRequest) => "Subscription",
        _ if codes.iter().any(|code| method.sends_bare(*code)) => "Bare",
        _ => "",
    };
    let names: Vec<_> = codes.iter().map(|code| error_schema_name(*code).replace("Error", "")).collect();
    let name = format!("{form}{}", names.join("Or"));
    shared.insert(name.clone(), error_response(method, codes));
    reference("responses", &name)
}

fn operation(method: &Method, request: Value, response: Value, shared: &mut Map<String, Value>) -> Result<Value> {
    let mut by_status: BTreeMap<u16, Vec<Code>> = BTreeMap::new();
    for code in errors_of(method) {
        by_status.entry(code.status()).or_default().push(code);
    }
    let success = json!({
        "description": "Success",
        "headers": { "x-request-id": reference("headers", "RequestId") },
        "content": { "application/json": { "schema": response, "example": examples::response_to(method)? } },
    });
    let mut responses = Map::from_iter([("200".into(), success)]);
    responses.extend(
        by_status.iter().map(|(status, codes)| (status.to_string(), shared_error_response(method, codes, shared))),
    );

    let (fidelity, scenario) = (method.fidelity, method.example.scenario);
    let setting =
        if scenario == scenarios::DEFAULT { "a new tenant".into() } else { format!("the scenario `{scenario}`") };
    let scope = match method.access {
        Access::Open | Access::Sandbox | Access::Subscription => "none",
        Access::AnyScope => "any",
        Access::Scope(role) => role.name(),
    };
    let steps: Vec<_> =
        method.example.steps.iter().map(|(name, body)| format!(", after `{name}` with `{body}`")).collect();
    let step = |(name, body): &(&str, &str)| Ok(json!({ "method": name, "body": parse_row::<Value>(body)? }));
    let security = match method.access {
        Access::Open => json!([]),
        Access::Sandbox | Access::Subscription => json!([{}, { "sandboxToken": [] }]),
        Access::AnyScope | Access::Scope(_) => json!([{ "apiKey": [], "integrationId": [] }]),
    };
    Ok(json!({
        "operationId": method.name,
        "tags": [group_of(method)],
        "summary": method.summary(),
        "description": format!("{}\n\nLabel `{}`: {}.", method.about, fidelity.name(), fidelity.meaning()),
        "x-fidelity": fidelity.name(),
        "x-scope": scope,
        "x-read-only": method.effect == Effect::Reads,
        "x-example-scenario": scenario,
        "x-example-steps": method.example.steps.iter().map(step).collect::<Result<Value>>()?,
        "security": security,
        "parameters": [reference("parameters", "Tenant")],
        "requestBody": {
            "description": format!("The example works in {setting}{}.", steps.concat()),
            "required": true,
            "content": { "application/json": { "schema": request, "example": parse_row::<Value>(method.example.body)? } },
        },
        "responses": responses,
    }))
}

fn generator(settings: SchemaSettings, definitions_path: &'static str) -> SchemaGenerator {
    settings.with(|settings| settings.definitions_path = definitions_path.into()).into_generator()
}

pub fn document() -> Result<Value> {
    draft().map(fit_for_generators)
}

pub fn fit_for_generators(mut document: Value) -> Value {
    plain_forms::apply(&mut document);
    naming::apply(&mut document);
    document
}

/// The document with its schemas as the Rust types give them. Small ones stand inline, which suits a reader.
pub fn draft() -> Result<Value> {
    let mut requests = generator(SchemaSettings::draft2020_12().for_deserialize(), "/requests");
    let mut responses = generator(SchemaSettings::draft2020_12().for_serialize(), "/components/schemas");
    let (mut paths, mut errors) = (Map::new(), Map::new());
    for method in all_methods() {
        let (request, response) =
            (method.handler.request_schema(&mut requests), method.handler.response_schema(&mut responses));
        paths
            .insert(method.path(), json!({ "post": operation(method, request.into(), response.into(), &mut errors)? }));
    }

    // A type that is both read and written has two schemas, since a field may be optional only when it is read.
    let mut schemas = responses.take_definitions(true);
    let mut moves = Vec::new();
    for (name, schema) in requests.take_definitions(true) {
        let unique = if schemas.contains_key(&name) { format!("{name}Input") } else { name.clone() };
        moves.push((format!("\"#/requests/{name}\""), format!("\"#/components/schemas/{unique}\"")));
        schemas.insert(unique, schema);
    }
    let used = Code::ALL.into_iter().filter(|code| all_methods().any(|method| errors_of(method).contains(code)));
    schemas.extend(used.map(|code| (error_schema_name(code), error_schema(code))));
    schemas.insert("SubscriptionError".into(), webhooks::subscription_error());
    schemas.sort_keys();

    let document = json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Rails Sandbox",
            "version": "2026-01",
            "description": DESCRIPTION,
            "license": { "name": "MIT", "identifier": "MIT" },
        },
        "servers": [{ "url": WRITTEN_BASE_URL }],
        "tags": GROUPS.map(|(name, description)| json!({ "name": name, "description": description })),
        "paths": paths,
        "webhooks": webhooks::events(),
        "components": components(schemas, errors),
    });
    let mut document = parse_row(&moves.iter().fold(to_json(&document)?, |text, (from, to)| text.replace(from, to)))?;
    field_labels::apply(&mut document);
    Ok(document)
}

fn components(schemas: Map<String, Value>, responses: Map<String, Value>) -> Value {
    let header =
        |description: &str| json!({ "description": description, "required": true, "schema": { "type": "string" } });
    json!({
        "securitySchemes": {
            "apiKey": { "type": "http", "scheme": "bearer" },
            "sandboxToken": { "type": "http", "scheme": "bearer", "description": "Needed where `SANDBOX_TOKEN` is set." },
            "integrationId": { "type": "apiKey", "in": "header", "name": "Partly-Integration-ID" },
        },
        "parameters": {
            "Tenant": {
                "name": "x-partifact-tenant",
                "in": "header",
                "description": "Any name of up to 128 bytes picks a private world. This header is the sandbox's own.",
                "schema": { "type": "string", "maxLength": 128 },
            },
        },
        "headers": {
            "RequestId": header("Identifies this response."),
            "Hint": header("The cause of the error and its fix, in one sentence."),
        },
        "responses": responses,
        "schemas": schemas,
    })
}
