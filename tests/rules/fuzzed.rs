//! Runs the fuzz targets on the inputs that `npm run fuzz` starts from, and on those that it has found faults with.

#[path = "../support/fuzz_targets.rs"]
mod targets;

use std::fs;
use std::path::Path;

use rails_sandbox::tenant::all_methods;
use serde_json::json;

const HEADS: [&str; 7] = [
    "POST\nhttp://localhost/t/a%20b/api/2026-01/businesses.list\nx-partifact-tenant:a b\nauthorization:Bearer partly_demo_repairer_3f8a1c0d9e2b4a67b1c2\npartly-integration-id:0c000000-0000-4000-8000-000000000001\ncontent-type:application/json; charset=latin1",
    "GET\nhttp://localhost/__sandbox/watch?after=1\nupgrade:websocket\nsec-websocket-protocol:rails-sandbox, bearer.YQ\norigin:http://[::1]:1",
    "OPTIONS\nhttp://localhost/mcp\naccess-control-request-method:POST\naccess-control-request-headers:a, b",
    "POST\nhttp://localhost/mcp/token/a\nmcp-protocol-version:2026-07-28\nmcp-method:ping",
    "GET\nhttp://localhost/docs/index\naccept:text/markdown;q=0.5\nif-none-match:*",
    "GET\nhttp://localhost/docs/search?q=a+b%20c",
    "POST\nhttp://localhost/__webhooks/sink\npartly-hmac-sha256:YQ==\nx-partifact-observer:1",
];

fn mcp_messages() -> Vec<Vec<u8>> {
    let message = |method, params| json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
    let tool = |name, arguments| message("tools/call", json!({ "name": name, "arguments": arguments }));
    let job = "CCC-2026-04817";
    let messages = [
        message("initialize", json!({ "protocolVersion": "2025-11-25" })),
        message("resources/read", json!({ "uri": "scenario://current" })),
        tool("open_repair_job", json!({ "reference": "A", "vehicle": "LTR482" })),
        tool("add_parts", json!({ "job": job, "parts": [{ "name": "LH headlight", "quantity": 2 }] })),
        tool("search_parts", json!({ "job": job, "query": "front" })),
        tool("recommend_basket", json!({ "job": job, "strategy": "cheapest" })),
        tool("search_docs", json!({ "query": "retry" })),
        json!([
            tool("reset_sandbox", json!({ "scenario": "invoice-dispute" })),
            tool("get_job", json!({ "job": job })),
            tool("list_jobs", json!({}))
        ]),
    ];
    messages.map(|message| message.to_string().into_bytes()).into()
}

fn check(name: &str, target: fn(&[u8]), inputs: Vec<Vec<u8>>) {
    if let Some(corpus) = std::env::var_os("FUZZ_CORPUS").map(|folder| Path::new(&folder).join(name)) {
        fs::create_dir_all(&corpus).unwrap();
        inputs.iter().enumerate().for_each(|(index, input)| fs::write(corpus.join(index.to_string()), input).unwrap());
    }
    let findings = fs::read_dir(format!("fuzz/findings/{name}")).into_iter().flatten();
    inputs
        .into_iter()
        .chain(findings.map(|file| fs::read(file.unwrap().path()).unwrap()))
        .for_each(|input| target(&input));
}

#[test]
fn bodies() {
    let examples =
        (0..).zip(all_methods()).map(|(choice, method)| [&[choice], method.example.body.as_bytes()].concat());
    check("body", targets::body, examples.collect());
}

#[test]
fn heads() {
    check("head", targets::head, HEADS.map(Vec::from).into());
}

#[test]
fn imports() {
    let compact =
        |path| serde_json::from_slice::<serde_json::Value>(&fs::read(path).unwrap()).unwrap().to_string().into();
    check("import", targets::import, ["tests/formats/1/export.json", "seed/scenarios/empty.json"].map(compact).into());
}

#[test]
fn mcp() {
    check("mcp", targets::mcp, mcp_messages());
}
