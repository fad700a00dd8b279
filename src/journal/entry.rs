//! One call as the journal holds it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fingerprint::JobDetails;
use super::masking::mask;
use super::{BodyKept, Secrets};
use crate::world::{FaultType, Id, Time, is_default};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Via {
    #[default]
    Http,
    Mcp,
}

/// The status of a call that a fault left without a response.
pub const NO_STATUS: u16 = 0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a fact of its own about the call")]
pub struct Entry {
    pub id: String,
    pub method: String,
    pub status: u16,
    pub request: String,
    pub response: String,
    pub hint: Option<String>,
    /// On the world's clock.
    pub at: Time,
    pub real_at: Time,
    pub via: Via,
    pub integration_id: Option<Id>,
    pub fault: Option<FaultType>,
    pub retry_after_seconds: Option<u32>,
    pub declared_json: bool,
    pub unknown_fields: Vec<String>,
    pub changed_world: bool,
    /// Equal for calls with the same method, credential and body. Masked and cut bodies couldn't tell that.
    pub fingerprint: u32,
    /// Only for a new job whose body was cut. Of any other, `request` tells them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_details: Option<JobDetails>,
    /// Equal for calls with the same User-Agent.
    pub program: u32,
    /// How long a fault held the response back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay_millis: Option<u32>,
    /// True if it was delayed by a host that sees a caller leave. Then no `hung_up_at` means that the caller stayed.
    #[serde(skip_serializing_if = "is_default")]
    pub shows_hang_up: bool,
    /// When its caller left without the delayed response, in real time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hung_up_at: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
    /// True if it was refused only because the other party had yet to answer.
    #[serde(skip_serializing_if = "is_default")]
    pub was_early: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub has_idempotency_key: bool,
    /// The names of its headers, with commas between. Absent if they were too many, or an earlier release stored it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header_names: Option<String>,
    /// Its query with a mask for each value, or from an earlier release without values. It is known only if `header_names` is.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub query_names: String,
    /// The few that are no secret. See [`super::headers`].
    #[serde(skip_serializing_if = "String::is_empty")]
    pub header_values: String,
    /// How long the sandbox worked on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work_millis: Option<u32>,
    /// The events that it fired have the sequence numbers after the first of these, up to the second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<(u64, u64)>,
    /// Empty if an earlier release stored it, and then the fields below say nothing.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub verb: String,
    /// Empty if it is the API's prefix and `method`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub odd_path: String,
    /// True if the path was too long to keep, or held a secret.
    #[serde(skip_serializing_if = "is_default")]
    pub lacks_path: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub body_kept: BodyKept,
    #[serde(skip_serializing_if = "is_default")]
    pub is_body_masked: bool,
    /// Whose key it carried, if it has no `integration_id`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key_of: Option<Id>,
    #[serde(skip)]
    pub is_unanswered: bool,
}

impl Entry {
    pub(super) fn bytes(&self) -> usize {
        let header_names = self.header_names.as_deref().unwrap_or_default();
        let texts =
            [&self.request, &self.response, header_names, &self.header_values, &self.query_names, &self.odd_path];
        texts.map(str::len).iter().sum()
    }

    pub(super) fn masked(&self, secrets: &Secrets) -> Self {
        // An install has no ordinary text, and its secrets may be another world's.
        let is_install = self.method.contains("integrations.");
        let mask = |text: &str| mask(text, secrets, is_install);
        let masked_header = |line: &str| {
            line.split_once(':').map(|(name, value)| format!("{name}:{}", mask(value))).unwrap_or_default()
        };
        let (method, odd_path, request) = (mask(&self.method), mask(&self.odd_path), mask(&self.request));
        Self {
            lacks_path: self.lacks_path || method != self.method || odd_path != self.odd_path,
            is_body_masked: request != self.request,
            method,
            odd_path,
            request,
            response: mask(&self.response),
            hint: self.hint.as_deref().map(mask),
            unknown_fields: self.unknown_fields.iter().map(|field| mask(field)).collect(),
            header_names: self.header_names.as_deref().map(mask),
            query_names: mask(&self.query_names),
            header_values: self.header_values.split_inclusive('\n').map(masked_header).collect(),
            id: self.id.clone(),
            verb: mask(&self.verb),
            next_cursor: self.next_cursor.clone(),
            ..*self
        }
    }
}
