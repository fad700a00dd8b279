//! An MCP server over Streamable HTTP. It keeps no sessions, and answers each POST with plain JSON.

mod agent;
mod arguments;
mod next;
mod protocol;
mod resources;
#[cfg(not(target_arch = "wasm32"))]
pub mod schemas;
mod strategy;
mod tool;
mod tools;
mod words;

use serde_json::{Value, json};

use self::agent::Agent;
use self::protocol::{Failure, INVALID_PARAMS, INVALID_REQUEST, METHOD_NOT_FOUND, Message, PARSE_ERROR, VERSIONS};
pub use self::tool::TOOL_SCHEMAS;
pub use self::words::for_tools;
use crate::json;
use crate::manual::pages::Manual;
use crate::problem::{Problem, Result, nearest, quoted};
use crate::rpc::{Answer, FollowUp, JSON, Reply};
use crate::tenant::{Request, Tenant};

const INSTRUCTIONS: &str = "A sandbox for collision-repair parts procurement, in which you play both the repairer and \
    the supplier. Nothing here is real or costs money. Call get_started first. Every result names the next step.";
const MOST_IN_A_BATCH: usize = 20;

fn call_tool(agent: &mut Agent, message: &Message) -> Result<Value, Failure> {
    let name = message.text("/name");
    let tool = tools::ALL.iter().find(|tool| tool.name == name).ok_or_else(|| {
        let meant = nearest(name, tools::ALL.iter().map(|tool| tool.name)).unwrap_or_default();
        Failure::new(INVALID_PARAMS, format!("there is no tool {}; did you mean {meant}?", quoted(name)))
    })?;
    Ok(tool.call(agent, tool::schemas(agent.assets())?, message.params.get("arguments")))
}

fn result_of(agent: &mut Agent, message: &Message) -> Result<Value, Failure> {
    let capabilities = json!({ "tools": {}, "resources": {} });
    Ok(match message.method.as_str() {
        "server/discover" => {
            json!({ "supportedVersions": VERSIONS, "capabilities": capabilities, "instructions": INSTRUCTIONS })
        }
        "initialize" => json!({
            "protocolVersion": protocol::handshake_version(message.text("/protocolVersion")),
            "capabilities": capabilities,
            "serverInfo": protocol::server_info(),
            "instructions": INSTRUCTIONS,
        }),
        // The stateless revision has no ping, but a client that sends one does no harm.
        "ping" => json!({}),
        "tools/list" => {
            let schemas = tool::schemas(agent.assets())?;
            json!({ "tools": tools::ALL.iter().map(|tool| tool.description(schemas)).collect::<Value>() })
        }
        "tools/call" => call_tool(agent, message)?,
        "resources/list" => json!({ "resources": resources::list(&Manual::open(agent.assets())?) }),
        "resources/templates/list" => json!({ "resourceTemplates": [resources::method_template()] }),
        "resources/read" => json!({ "contents": [resources::read(agent, message.text("/uri"))?] }),
        other => return Err(Failure::new(METHOD_NOT_FOUND, format!("this server has no method {}", quoted(other)))),
    })
}

/// The HTTP status and the response. A notification has none.
fn respond(agent: &mut Agent, value: Value) -> Option<(u16, Value)> {
    let id = value.get("id").filter(|id| id.is_string() || id.is_number()).cloned().unwrap_or_default();
    let message = match Message::read(value, agent.request.head) {
        Ok(message) => message?,
        Err(failure) => return Some((400, failure.refusal(&id, agent.request.head))),
    };
    let is_live = message.text("/uri") == resources::CURRENT;
    Some(match result_of(agent, &message) {
        Ok(result) => (200, json!({ "jsonrpc": "2.0", "id": id, "result": message.completed(result, is_live) })),
        Err(failure) => message.failed(failure, &id),
    })
}

fn respond_to_body(agent: &mut Agent, bytes: &[u8]) -> Result<Option<(u16, Value)>> {
    let head = agent.request.head;
    let parsed = json::decode_text(bytes, head.header("content-type")).and_then(|text| json::parse_any(&text));
    let refusal = |code, cause: String| Some((400, Failure::new(code, cause).refusal(&Value::Null, head)));
    Ok(match parsed {
        Err(problem) => refusal(PARSE_ERROR, problem.cause),
        // Only the revision 2025-03-26 has batches, but they are answered under any.
        Ok(Value::Array(batch)) if (1..=MOST_IN_A_BATCH).contains(&batch.len()) => {
            agent.tenant.admit(false, batch.len().saturating_sub(1), agent.request.now)?;
            let responses: Vec<_> = batch.into_iter().filter_map(|it| respond(agent, it)).map(|(_, it)| it).collect();
            (!responses.is_empty()).then_some((200, responses.into()))
        }
        Ok(Value::Array(_)) => refusal(INVALID_REQUEST, format!("a batch holds 1 to {MOST_IN_A_BATCH} messages")),
        Ok(message) => respond(agent, message),
    })
}

pub fn serve(tenant: &mut Tenant, request: Request, origin: &str) -> Result<Answer> {
    // A client must be able to connect to a damaged world, to reset it.
    tenant.touch(request.now).or_else(Problem::unless_damage)?;
    if request.head.verb != "POST" {
        return Ok(Reply::wrong_verb(&request.head.verb, "POST").into());
    }
    let mut agent = Agent { tenant, request, origin, delay_millis: 0, strategy: None, remarks: Vec::new() };
    let reply = match respond_to_body(&mut agent, request.body.bytes()?)? {
        None => Reply::empty(202),
        Some((200, response)) => Reply::ok(JSON, response.to_string()),
        Some((status, response)) => {
            let cause = response.pointer("/error/message").and_then(Value::as_str).unwrap_or_default();
            Reply { status, ..Reply::ok(JSON, response.to_string()) }.with_hint(cause)
        }
    };
    Ok(Answer { reply, follow_up: (agent.delay_millis > 0).then_some(FollowUp::Delay { millis: agent.delay_millis }) })
}
