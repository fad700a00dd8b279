//! Makes a tool's calls. They take the same way as those from the wire, so events, faults and the journal apply.

use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::strategy::Strategy;
use super::words::for_tools;
use crate::assets::Assets;
use crate::journal::Via;
use crate::limits;
use crate::problem::{Code, Problem};
use crate::rpc::{Answer, Body, FollowUp, Head, JSON, Method};
use crate::tenant::{Request, Tenant};
use crate::world::{Credential, Directory, Id, Job, JobKey, Name, Order, Role, World};

#[derive(Debug, Serialize)]
pub struct ToolError {
    code: &'static str,
    pub message: String,
    retryable: bool,
}

pub type Outcome<T> = Result<T, ToolError>;

impl From<Problem> for ToolError {
    fn from(problem: Problem) -> Self {
        let message = problem.hint().worded(for_tools);
        Self { code: problem.code.name(), message, retryable: problem.code.is_retryable() }
    }
}

fn read<T: DeserializeOwned>(response: &str) -> Outcome<T> {
    let cause = "an injected fault spoiled the response after the call ran; check what it did before you retry";
    Ok(serde_json::from_str(response).map_err(|_| Code::Unavailable.because(cause))?)
}

pub struct Agent<'a> {
    pub tenant: &'a mut Tenant,
    pub request: Request<'a>,
    pub origin: &'a str,
    /// What delay faults have added up to.
    pub delay_millis: u32,
    /// That of the tool call under way, which its next call keeps.
    pub strategy: Option<Strategy>,
    /// What its calls had to say although they succeeded.
    pub remarks: Vec<String>,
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
        let found = self.world().first_credential(Role::Repairer)?;
        Ok(found
            .ok_or_else(|| Code::Unauthorized.because("this world has no repairer credential; call reset_sandbox"))?)
    }

    /// Whether the controls are open, as they are everywhere but in a public sandbox's base world.
    pub fn can_control(&self) -> bool {
        !self.tenant.is_shared(self.request)
    }

    fn key_of(&self, job: &Name) -> Outcome<JobKey> {
        Ok(self.world().key_of_job(self.repairer()?.business_id, job)?)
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
        self.call_for(method, credential, &body)
    }

    /// Keeps only what `T` has of the response. All of a large one would take ten times the size of its text.
    pub fn call_for<T: DeserializeOwned>(
        &mut self,
        method: &Method,
        credential: Option<&Credential>,
        body: &Value,
    ) -> Outcome<T> {
        read(&self.response_to(method, credential, body)?)
    }

    fn response_to(&mut self, method: &Method, credential: Option<&Credential>, body: &Value) -> Outcome<String> {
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
        let hint = reply.hint.as_ref().map(|hint| hint.worded(for_tools));
        if reply.status == 200 {
            self.remarks.extend(hint);
            return Ok(reply.body.into_owned());
        }
        let response: Value = read(&reply.body)?;
        // A subscription's refusal has a shape of its own.
        let name = response.get("type").unwrap_or(&response);
        let otherwise = if reply.status == 400 { Code::BadRequest } else { Code::Internal };
        let code = Code::ALL.into_iter().find(|code| name == code.name()).unwrap_or(otherwise);
        Err(code.because(hint.unwrap_or_default()).into())
    }
}
