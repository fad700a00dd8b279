//! How a tool is declared. Its schemas follow from its handler's types.

use std::sync::OnceLock;

use schemars::JsonSchema;
#[cfg(not(target_arch = "wasm32"))]
use schemars::{Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::agent::{Agent, Outcome};
use super::arguments::plain_arguments;
use super::next::Next;
use super::strategy::Strategy;
use crate::assets::Assets;
use crate::json;
use crate::problem::{Result, quoted};
use crate::rpc::{Fidelity, FieldPaths};
use crate::world::inline_schema;

/// Each tool's input and output schema, as `npm run generate` writes them.
pub const TOOL_SCHEMAS: &str = "generated/tool-schemas.json";

/// The content of [`TOOL_SCHEMAS`]. Every call needs it, so it is parsed once.
pub fn schemas(assets: &Assets) -> Result<&'static Value> {
    static PARSED: OnceLock<Value> = OnceLock::new();
    match PARSED.get() {
        Some(parsed) => Ok(parsed),
        None => assets.json(TOOL_SCHEMAS).map(|parsed| PARSED.get_or_init(|| parsed)),
    }
}

/// The tools that a job's next calls lead through. The server keeps no session, so each hands `strategy` on.
const KEEP_STRATEGY: [&str; 15] = [
    "get_started",
    "get_job",
    "open_repair_job",
    "add_parts",
    "recommend_basket",
    "place_procurement",
    "get_procurement",
    "enable_supplier",
    "confirm_procurement",
    "cancel_procurement",
    "reconcile_invoice",
    "correct_invoice",
    "accept_invoice",
    "answer_return",
    "advance_clock",
];

#[derive(Deserialize, JsonSchema)]
pub struct Kept {
    strategy: Option<Strategy>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Impact {
    Reads,
    /// Calling it twice adds twice.
    Adds,
    /// Calling it twice does no more than once.
    Advances,
    /// It may remove or overwrite something, but twice does no more than once.
    Discards,
    /// It may remove or overwrite something, and twice does more than once.
    Disrupts,
    /// As `Disrupts`, and it posts to a URL that its caller may choose.
    Posts,
}

pub struct Tool {
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    /// The weakest label among the methods that it calls.
    pub fidelity: Fidelity,
    pub impact: Impact,
    pub handler: &'static dyn ToolHandler,
}

/// A tool's result.
#[derive(Serialize, JsonSchema)]
pub struct Guided<T> {
    #[serde(flatten)]
    result: T,
    #[serde(flatten)]
    next: Next,
}

pub fn guided<T>(result: T, next: Next) -> Outcome<Guided<T>> {
    Ok(Guided { result, next })
}

/// A record of an API response, passed on as it came.
#[derive(Serialize)]
pub struct Record(pub Value);

inline_schema!(Record, { "type": "object" });

/// A list of them.
#[derive(Serialize)]
pub struct Records(pub Value);

inline_schema!(Records, { "type": "array" });

pub fn at(value: &Value, pointer: &str) -> Value {
    value.pointer(pointer).cloned().unwrap_or_default()
}

pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub trait ToolHandler {
    fn run(&self, agent: &mut Agent, arguments: &str, unknown: &mut Vec<String>) -> Outcome<Value>;
    #[cfg(not(target_arch = "wasm32"))]
    fn input_schema(&self, generator: &mut SchemaGenerator) -> Schema;
    #[cfg(not(target_arch = "wasm32"))]
    fn output_schema(&self, generator: &mut SchemaGenerator) -> Schema;
}

pub struct Handles<Input, Output>(pub fn(&mut Agent, Input) -> Outcome<Guided<Output>>);

impl<Input: DeserializeOwned + JsonSchema, Output: Serialize + JsonSchema> ToolHandler for Handles<Input, Output> {
    fn run(&self, agent: &mut Agent, arguments: &str, unknown: &mut Vec<String>) -> Outcome<Value> {
        Ok(json!(self.0(agent, json::parse(arguments, unknown)?)?))
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn input_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        Input::json_schema(generator)
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn output_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        Guided::<Output>::json_schema(generator)
    }
}

/// An argument that the tool doesn't have. Some hosts add their own, so it is named and not refused.
#[derive(Serialize)]
struct Ignored {
    name: String,
    nearest: Option<String>,
}

impl Ignored {
    fn among(input_schema: &Value, name: String) -> Self {
        Self { nearest: FieldPaths::in_schema(input_schema).nearest(&name).map(String::from), name }
    }

    fn sentence(&self) -> String {
        let advice = self.nearest.as_ref().map_or("this tool takes none".into(), |it| format!("did you mean {it}?"));
        format!("The unknown argument {} was ignored ({advice}). ", quoted(&self.name))
    }
}

impl Tool {
    pub fn keeps_strategy(&self) -> bool {
        KEEP_STRATEGY.contains(&self.name)
    }

    fn schema(&self, schemas: &Value, side: &str) -> Value {
        at(schemas, &format!("/{}/{side}", self.name))
    }

    /// `schemas` is the content of [`TOOL_SCHEMAS`].
    pub fn description(&self, schemas: &Value) -> Value {
        json!({
            "name": self.name,
            "title": self.title,
            "description": format!("{} Fidelity: {}.", self.about, self.fidelity.name()),
            "inputSchema": self.schema(schemas, "input"),
            "outputSchema": self.schema(schemas, "output"),
            "annotations": {
                "title": self.title,
                "readOnlyHint": self.impact == Impact::Reads,
                "destructiveHint": matches!(self.impact, Impact::Discards | Impact::Disrupts | Impact::Posts),
                "idempotentHint": matches!(self.impact, Impact::Reads | Impact::Advances | Impact::Discards),
                "openWorldHint": self.impact == Impact::Posts,
            },
            "_meta": { "fidelity": self.fidelity.name() },
        })
    }

    fn run(&self, agent: &mut Agent, arguments: &str, unknown: &mut Vec<String>) -> Outcome<Value> {
        if self.name != "reset_sandbox" {
            agent.tenant.require_sound(agent.request.now)?;
        }
        let kept = self.keeps_strategy().then(|| json::parse::<Kept>(arguments, &mut Vec::new())).transpose()?;
        agent.strategy = kept.and_then(|kept| kept.strategy);
        let mut result = self.handler.run(agent, arguments, unknown)?;
        let is_kept = KEEP_STRATEGY.iter().any(|name| at(&result, "/next_call/tool") == *name);
        if let Some(Value::Object(next)) = result.pointer_mut("/next_call/arguments").filter(|_| is_kept) {
            next.extend(agent.strategy.map(|strategy| ("strategy".into(), json!(strategy))));
        }
        Ok(result)
    }

    pub fn call(&self, agent: &mut Agent, schemas: &Value, arguments: Option<&Value>) -> Value {
        let input = self.schema(schemas, "input");
        let arguments = plain_arguments(self.name, &input, arguments);
        let mut unknown = Vec::new();
        let outcome = self.run(agent, &arguments, &mut unknown);
        unknown.retain(|name| name != "strategy" || !self.keeps_strategy());
        let ignored: Vec<_> = unknown.into_iter().map(|name| Ignored::among(&input, name)).collect();
        let remarks = agent.remarks.drain(..).map(|remark| format!("Note: {remark}. "));
        let warning: String = ignored.iter().map(Ignored::sentence).chain(remarks).collect();

        let as_content = |value: &Value| json!([{ "type": "text", "text": value.to_string() }]);
        match outcome {
            Ok(mut result) => {
                if let Some(fields) = result.as_object_mut() {
                    fields.extend((!ignored.is_empty()).then(|| ("ignored_arguments".into(), json!(ignored))));
                    if let Some(Value::String(step)) = fields.get_mut("next_step") {
                        step.insert_str(0, &warning);
                    }
                }
                json!({ "content": as_content(&result), "structuredContent": result, "isError": false })
            }
            // Clients check structured content against the output schema even on an error, so there is none.
            Err(mut error) => {
                error.message.insert_str(0, &warning);
                json!({ "content": as_content(&json!(error)), "isError": true })
            }
        }
    }
}
