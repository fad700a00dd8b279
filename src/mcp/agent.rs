//! Makes a tool's calls. They take the same way as those from the wire, so events, faults and the journal apply.

use serde::Serialize;
use serde_json::{Value, json};

use crate::journal::Via;
use crate::limits;
use crate::problem::{Code, Problem};
use crate::rpc::{Answer, Body, Errand, Head, JSON, Method};
use crate::tenant::{Request, Tenant};
use crate::world::{Credential, Id, JobKey, Name, Role, World};

/// Hints name the API's methods, and an agent has tools.
const IN_TOOL_WORDS: [(&str, &str); 8] = [
    ("or set if.exists to ignore, replace or update", "or call get_job to go on with that one"),
    ("repairer.jobs.baskets.latest.get", "recommend_basket"),
    ("its supplier must call supplier.procurements.confirm", "call confirm_procurement"),
    ("check the tenant, or list the jobs", "call list_jobs"),
    ("read it to go on", "call get_procurement to see what comes next"),
    ("or cancel that order", "or call get_job to find that order"),
    (
        "check the id, and use the credential of the order's own repairer or supplier",
        "call get_job to list a job's orders",
    ),
    (
        "name a tenant with the x-partifact-tenant header or the path prefix /t/<name>",
        "connect to /mcp/<any name> instead",
    ),
];

#[derive(Debug, Serialize)]
pub struct ToolError {
    code: &'static str,
    pub message: String,
    retryable: bool,
}

pub type Outcome<T> = Result<T, ToolError>;

impl From<Problem> for ToolError {
    fn from(problem: Problem) -> Self {
        let message = IN_TOOL_WORDS.iter().fold(problem.cause, |text, (api, tool)| text.replace(api, tool));
        Self { code: problem.code.name(), message, retryable: problem.code.is_retryable() }
    }
}

pub struct Agent<'a> {
    pub tenant: &'a mut Tenant,
    pub request: Request<'a>,
    pub origin: &'a str,
    /// What delay faults have added up to.
    pub delay_millis: u32,
}

impl Agent<'_> {
    pub fn world(&self) -> World<'_> {
        self.tenant.view(self.request.now)
    }

    pub fn credential_of(&self, business_id: Id) -> Outcome<Option<Credential>> {
        Ok(self.world().single::<Vec<Credential>>()?.iter().find(|it| it.business_id == business_id).cloned())
    }

    /// The agent plays the first repairer that has a credential.
    pub fn repairer(&self) -> Outcome<Credential> {
        let credentials = self.world().single::<Vec<Credential>>()?;
        let found = credentials.iter().find(|credential| credential.scope == Role::Repairer).cloned();
        Ok(found
            .ok_or_else(|| Code::Unauthorized.because("this world has no repairer credential; call reset_sandbox"))?)
    }

    /// A job's `identity`, from its id or its reference.
    pub fn identity(&self, job: &Name) -> Outcome<Value> {
        let owner = self.repairer()?.business_id;
        let by_id = Id::parse(job).map(|id| self.world().find_job(owner, &JobKey::Id(id))).transpose()?.flatten();
        Ok(if by_id.is_some() { json!({ "id": job }) } else { json!({ "external": job }) })
    }

    pub fn as_repairer(&mut self, method: &Method, body: Value) -> Outcome<Value> {
        self.call(method, Some(&self.repairer()?), body)
    }

    pub fn call(&mut self, method: &Method, credential: Option<&Credential>, body: Value) -> Outcome<Value> {
        let (key, id) =
            credential.map(|it| (format!("Bearer {}", it.api_key), it.integration_id.to_string())).unwrap_or_default();
        let head =
            Head::new("POST", "", &[("authorization", &key), ("partly-integration-id", &id), ("content-type", JSON)]);
        let (path, body) = (method.path(), body.to_string());
        let request =
            Request { path: &path, head: &head, body: Body::Bytes(body.as_bytes()), via: Via::Mcp, ..self.request };
        let Answer { reply, errand } = self.tenant.call(request);
        if let Some(Errand::Wait { millis }) = errand {
            self.delay_millis = self.delay_millis.saturating_add(millis).min(limits::DELAY_MILLIS);
        }
        let response: Value = serde_json::from_str(&reply.body).map_err(|_| {
            Code::Unavailable.because(
                "an injected fault cut the response off after the call ran; check what it did before you retry",
            )
        })?;
        if reply.status == 200 {
            return Ok(response);
        }
        let name = response.get("type").unwrap_or(&response);
        let code = Code::ALL.into_iter().find(|code| name == code.name()).unwrap_or(Code::Internal);
        let cause = response.get("message").and_then(Value::as_str).or(reply.header("x-partifact-hint"));
        Err(code.because(cause.unwrap_or_default()).into())
    }
}
