//! Makes a tool's calls. They take the same way as those from the wire, so events, faults and the journal apply.

use std::rc::Rc;

use serde::Serialize;
use serde_json::{Value, json};

use super::strategy::Strategy;
use crate::assets::Assets;
use crate::journal::Via;
use crate::limits;
use crate::problem::{Code, Problem};
use crate::rpc::{Answer, Body, FollowUp, Head, JSON, Method};
use crate::tenant::{Request, Tenant};
use crate::world::{Credential, Directory, Id, Job, JobKey, Name, Order, Role, World};

/// Hints name the API's methods, and an agent has tools.
const IN_TOOL_WORDS: [(&str, &str); 15] = [
    ("end it with faults.delete", "call set_fault with clear"),
    ("repairer.procurements.cancel", "cancel_procurement"),
    ("repairer.returns.insert", "return_part"),
    ("repairer.jobs.update", "update_job"),
    ("take part_id from its lines", "call get_procurement to see its lines"),
    ("read it again, and accept", "call accept_invoice with"),
    ("or set if.exists to ignore, replace or update", "or call get_job to go on with that one"),
    ("repairer.jobs.baskets.latest.get", "recommend_basket"),
    ("its supplier must call supplier.procurements.confirm", "call confirm_procurement"),
    ("check the tenant, or list the jobs", "call list_jobs"),
    ("with repairer.jobs.parts.update", "with update_job"),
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

pub fn in_tool_words(hint: String) -> String {
    IN_TOOL_WORDS.iter().fold(hint, |text, (api, tool)| text.replace(api, tool))
}

impl From<Problem> for ToolError {
    fn from(problem: Problem) -> Self {
        let message = in_tool_words(problem.cause);
        Self { code: problem.code.name(), message, retryable: problem.code.is_retryable() }
    }
}

pub struct Agent<'a> {
    pub tenant: &'a mut Tenant,
    pub request: Request<'a>,
    pub origin: &'a str,
    /// What delay faults have added up to.
    pub delay_millis: u32,
    /// That of the tool call under way, which its next call keeps.
    pub strategy: Option<Strategy>,
}

impl Agent<'_> {
    pub fn world(&self) -> World<'_> {
        self.tenant.view(self.request.now)
    }

    pub fn assets(&self) -> &Assets {
        &self.tenant.settings.assets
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

    /// Whether the controls are open, as they are everywhere but in a public sandbox's base world.
    pub fn can_control(&self) -> bool {
        !self.tenant.is_shared(self.request)
    }

    fn key_of(&self, job: &Name) -> Outcome<JobKey> {
        let owner = self.repairer()?.business_id;
        let by_id = Id::parse(job).map(|id| self.world().find_job(owner, &JobKey::Id(id))).transpose()?.flatten();
        Ok(by_id.map_or_else(|| JobKey::External(job.clone()), |job| JobKey::Id(job.id)))
    }

    /// A job's `identity`, from its id or its reference.
    pub fn identity(&self, job: &Name) -> Outcome<Value> {
        Ok(match self.key_of(job)? {
            JobKey::Id(id) => json!({ "id": id }),
            JobKey::External(reference) => json!({ "external": reference }),
        })
    }

    /// These three look the world up without a call, to resolve a name or to choose the next step.
    pub fn job(&self, job: &Name) -> Outcome<Rc<Job>> {
        Ok(self.world().job(self.repairer()?.business_id, &self.key_of(job)?)?)
    }

    pub fn order(&self, id: Id) -> Outcome<Order> {
        Ok(self.world().order(self.repairer()?.business_id, id)?)
    }

    pub fn name_of(&self, business_id: Id) -> Outcome<String> {
        Ok(self.world().single::<Directory>()?.business(business_id).map(|it| it.name.to_string()).unwrap_or_default())
    }

    /// Calls as the supplier of an order.
    pub fn as_supplier(&mut self, procurement_id: Id, method: &Method, body: Value) -> Outcome<Value> {
        let credential = self.credential_of(self.order(procurement_id)?.supplier_id)?.ok_or_else(|| {
            Code::NotFound.because(format!(
                "this order's supplier has no credential in this world; call enable_supplier with the procurement_id \
                 {procurement_id} to give it one, or cancel_procurement and then recommend_basket with confirmable_only"
            ))
        })?;
        self.call(method, Some(&credential), body)
    }

    pub fn control(&mut self, method: &Method, body: Value) -> Outcome<Value> {
        self.call(method, None, body)
    }

    pub fn as_repairer(&mut self, method: &Method, body: Value) -> Outcome<Value> {
        self.call(method, Some(&self.repairer()?), body)
    }

    fn call(&mut self, method: &Method, credential: Option<&Credential>, body: Value) -> Outcome<Value> {
        let (key, id) =
            credential.map(|it| (format!("Bearer {}", it.api_key), it.integration_id.to_string())).unwrap_or_default();
        let head =
            Head::new("POST", "", &[("authorization", &key), ("partly-integration-id", &id), ("content-type", JSON)]);
        let (path, body) = (method.path(), body.to_string());
        let request =
            Request { path: &path, head: &head, body: Body::Bytes(body.as_bytes()), via: Via::Mcp, ..self.request };
        let Answer { reply, follow_up } = self.tenant.call(request);
        if let Some(FollowUp::Delay { millis }) = follow_up {
            self.delay_millis = self.delay_millis.saturating_add(millis).min(limits::DELAY_MILLIS);
        }
        let response: Value = serde_json::from_str(&reply.body).map_err(|_| {
            Code::Unavailable.because(
                "an injected fault spoiled the response after the call ran; check what it did before you retry",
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
