//! A method is declared once. Routing, the scope check, OpenAPI and the reference page all read that declaration.

use schemars::JsonSchema;
#[cfg(not(target_arch = "wasm32"))]
use schemars::{Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Call, Caller, Reply};
use crate::json;
use crate::problem::{Code, Problem, Result};
use crate::world::{Role, scenarios, to_json_in};

pub const API_PREFIX: &str = "/api/2026-01/";
pub const CONTROL_PREFIX: &str = "/__sandbox/";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Open,
    AnyScope,
    Scope(Role),
    /// A control, which needs no credential.
    Sandbox,
    /// A control under `/__webhooks/`, whose errors have a shape of their own.
    Subscription,
}

impl Access {
    pub fn needs_credential(self) -> bool {
        matches!(self, Self::AnyScope | Self::Scope(_))
    }
}

pub const REPAIRER: Access = Access::Scope(Role::Repairer);
pub const SUPPLIER: Access = Access::Scope(Role::Supplier);

/// How much of a method will carry over to the real API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fidelity {
    Documented,
    Reconstructed,
    Extension,
    Sandbox,
}

impl Fidelity {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Documented => "documented",
            Self::Reconstructed => "reconstructed",
            Self::Extension => "extension",
            Self::Sandbox => "sandbox",
        }
    }

    pub const fn meaning(self) -> &'static str {
        match self {
            Self::Documented => "it matches what is public of the real method",
            Self::Reconstructed => "the name and some fields are public, and the rest is our design",
            Self::Extension => "our own proposal, which the real API may lack",
            Self::Sandbox => "a control of the sandbox, not part of the API",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Reads,
    Writes,
}

/// A request that succeeds in a freshly seeded scenario. A test runs each one.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    pub body: &'static str,
    pub scenario: &'static str,
    /// The methods to call first, with their bodies.
    pub steps: &'static [(&'static str, &'static str)],
}

impl Example {
    pub const EMPTY: Self = Self::of("{}");

    pub const fn of(body: &'static str) -> Self {
        Self { body, scenario: scenarios::DEFAULT, steps: &[] }
    }

    pub const fn within(self, scenario: &'static str) -> Self {
        Self { scenario, ..self }
    }

    pub const fn after(self, steps: &'static [(&'static str, &'static str)]) -> Self {
        Self { steps, ..self }
    }
}

/// The errors that come from a method's own rules.
#[derive(Clone, Copy, Debug)]
pub enum Errors {
    Tagged(&'static [Code]),
    /// Sent as plain JSON strings.
    Bare(&'static [Code]),
}

pub struct Method {
    pub name: &'static str,
    /// The first sentence is the summary.
    pub about: &'static str,
    pub access: Access,
    pub fidelity: Fidelity,
    pub effect: Effect,
    pub errors: Errors,
    pub example: Example,
    pub handler: &'static dyn Handler,
}

impl Method {
    pub fn summary(&self) -> &'static str {
        self.about.split(". ").next().unwrap_or_default().trim_end_matches('.')
    }

    pub fn is_control(&self) -> bool {
        self.fidelity == Fidelity::Sandbox
    }

    fn prefix_and_name(&self) -> (&'static str, &'static str) {
        match self.access {
            Access::Sandbox => (CONTROL_PREFIX, self.name),
            Access::Subscription => ("/__webhooks/", self.name.trim_start_matches("webhooks.")),
            _ => (API_PREFIX, self.name),
        }
    }

    pub fn path(&self) -> String {
        let (prefix, name) = self.prefix_and_name();
        [prefix, name].concat()
    }

    pub fn is_at(&self, path: &str) -> bool {
        let (prefix, name) = self.prefix_and_name();
        path.strip_prefix(prefix) == Some(name)
    }

    pub fn own_errors(&self) -> &'static [Code] {
        let (Errors::Tagged(codes) | Errors::Bare(codes)) = self.errors;
        codes
    }

    pub fn sends_bare(&self, code: Code) -> bool {
        matches!(self.errors, Errors::Bare(_)) && code.can_be_bare()
    }

    pub fn refusal(&self, problem: &Problem) -> Reply {
        if self.sends_bare(problem.code) {
            return Reply::refusal_with_body(problem, format!("\"{}\"", problem.code.name()));
        }
        if self.access == Access::Subscription && problem.code == Code::BadRequest {
            let reason = problem.reason.unwrap_or("bad_body");
            return Reply::refusal_with_body(problem, format!(r#"{{"ok":false,"reason":"{reason}"}}"#));
        }
        Reply::refusal(problem)
    }

    pub fn check_scope(&self, caller: Caller) -> Result<()> {
        match self.access {
            Access::Scope(needed) if needed != caller.scope => Err(Code::Forbidden.because(format!(
                "this is a {} credential, and {} needs the {2} scope; send a {2}'s key and integration id",
                caller.scope.name(),
                self.name,
                needed.name()
            ))),
            _ => Ok(()),
        }
    }
}

/// A handler with its types erased, so that methods fit in one table.
pub trait Handler {
    fn run(&self, call: &mut Call, body: &str) -> Result<String>;
    // Only `npm run generate` needs the schemas, and the code that makes them is large.
    #[cfg(not(target_arch = "wasm32"))]
    fn request_schema(&self, generator: &mut SchemaGenerator) -> Schema;
    #[cfg(not(target_arch = "wasm32"))]
    fn response_schema(&self, generator: &mut SchemaGenerator) -> Schema;
}

pub struct Typed<Request, Response>(pub fn(&mut Call, Request) -> Result<Response>);

impl<Request: DeserializeOwned + JsonSchema, Response: Serialize + JsonSchema> Handler for Typed<Request, Response> {
    fn run(&self, call: &mut Call, body: &str) -> Result<String> {
        let request = json::parse(body, &mut call.unknown_fields)?;
        let response = self.0(call, request)?;
        to_json_in(call.response_buffer.take().unwrap_or_else(|| Vec::with_capacity(1024)), &response)
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn request_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<Request>()
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn response_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<Response>()
    }
}

/// A handler whose body must pass a check before it is parsed.
pub struct Screened(pub fn(&Call, &str) -> Result<()>, pub &'static dyn Handler);

impl Handler for Screened {
    fn run(&self, call: &mut Call, body: &str) -> Result<String> {
        self.0(call, body)?;
        self.1.run(call, body)
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn request_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        self.1.request_schema(generator)
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn response_schema(&self, generator: &mut SchemaGenerator) -> Schema {
        self.1.response_schema(generator)
    }
}

/// A request with no fields.
#[derive(Deserialize, JsonSchema)]
pub struct Nothing {}

#[derive(Serialize, JsonSchema)]
pub struct Done {
    /// Always true.
    ok: bool,
}

impl Done {
    pub const OK: Self = Self { ok: true };
}
