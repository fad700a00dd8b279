//! How a tool is declared. Its schemas follow from its handler's types.

use std::marker::PhantomData;

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::agent::{Agent, Outcome};
use crate::json::{self, schema_of_parameter};
use crate::rpc::Fidelity;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Impact {
    Reads,
    /// Calling it twice adds twice.
    Adds,
    /// Calling it twice does no more than once.
    Advances,
    Discards,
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

#[derive(Serialize, JsonSchema)]
struct NextCall {
    tool: &'static str,
    #[schemars(with = "serde_json::Map<String, Value>")]
    arguments: Value,
}

#[derive(Serialize, JsonSchema)]
pub struct Next {
    next_step: String,
    /// The call that does the next step, where its arguments are known.
    next_call: Option<NextCall>,
}

impl Next {
    pub fn say(step: impl Into<String>) -> Self {
        Self { next_step: step.into(), next_call: None }
    }

    /// `purpose` completes "Call the tool to ...".
    pub fn call(tool: &'static str, arguments: Value, purpose: &str) -> Self {
        Self { next_step: format!("Call {tool} to {purpose}."), next_call: Some(NextCall { tool, arguments }) }
    }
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

/// A part of an API response, passed on as it came. `T` gives its schema.
pub struct Passed<T>(pub Value, PhantomData<T>);

schema_of_parameter!(Passed);

impl<T> Serialize for Passed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T> From<Value> for Passed<T> {
    fn from(value: Value) -> Self {
        Self(value, PhantomData)
    }
}

pub fn at(value: &Value, pointer: &str) -> Value {
    value.pointer(pointer).cloned().unwrap_or_default()
}

pub trait ToolHandler {
    fn run(&self, agent: &mut Agent, arguments: &str) -> Outcome<Value>;
    fn input_schema(&self, generator: &mut SchemaGenerator) -> Schema;
    fn output_schema(&self, generator: &mut SchemaGenerator) -> Schema;
}

pub struct Handles<Input, Output>(pub fn(&mut Agent, Input) -> Outcome<Guided<Output>>);

impl<Input: DeserializeOwned + JsonSchema, Output: Serialize + JsonSchema> ToolHandler for Handles<Input, Output> {
    fn run(&self, agent: &mut Agent, arguments: &str) -> Outcome<Value> {
        Ok(json!(self.0(agent, json::parse(arguments, &mut Vec::new())?)?))
    }

    fn input_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        Input::json_schema(generator)
    }

    fn output_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        Guided::<Output>::json_schema(generator)
    }
}

/// Whole, with no references and no Rust number formats, which some clients choke on.
fn plain_schema(settings: SchemaSettings, make: impl FnOnce(&mut SchemaGenerator) -> Schema) -> Schema {
    let mut schema = make(&mut settings.with(|settings| settings.inline_subschemas = true).into_generator());
    let mut drop_number_formats = RecursiveTransform(|schema: &mut Schema| {
        if schema.get("format").and_then(Value::as_str).is_some_and(|format| format.contains("int")) {
            schema.remove("format");
        }
    });
    drop_number_formats.transform(&mut schema);
    schema.remove("description");
    schema.ensure_object().entry("properties").or_insert(json!({}));
    schema
}

impl Tool {
    pub fn description(&self) -> Value {
        let settings = SchemaSettings::draft2020_12;
        json!({
            "name": self.name,
            "title": self.title,
            "description": format!("{} Fidelity: {} ({}).", self.about, self.fidelity.name(), self.fidelity.meaning()),
            "inputSchema": plain_schema(settings().for_deserialize(), |it| self.handler.input_schema(it)),
            "outputSchema": plain_schema(settings().for_serialize(), |it| self.handler.output_schema(it)),
            "annotations": {
                "title": self.title,
                "readOnlyHint": self.impact == Impact::Reads,
                "destructiveHint": self.impact == Impact::Discards,
                "idempotentHint": self.impact != Impact::Adds,
                "openWorldHint": false,
            },
            "_meta": { "fidelity": self.fidelity.name() },
        })
    }

    pub fn call(&self, agent: &mut Agent, arguments: Option<&Value>) -> Value {
        let arguments = arguments.filter(|it| !it.is_null()).map(Value::to_string).unwrap_or_default();
        let as_content = |value: &Value| json!([{ "type": "text", "text": value.to_string() }]);
        match self.handler.run(agent, &arguments) {
            Ok(result) => json!({ "content": as_content(&result), "structuredContent": result, "isError": false }),
            // Clients check structured content against the output schema even on an error, so there is none.
            Err(error) => json!({ "content": as_content(&json!(error)), "isError": true }),
        }
    }
}
