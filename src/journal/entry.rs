//! One call as the journal holds it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::masking::mask;
use crate::limits;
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
    /// Equal for calls with the same User-Agent.
    pub program: u32,
    /// How long a fault held the response back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay_millis: Option<u32>,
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
    /// Those of its query's parameters, as a query without values. It is known only if `header_names` is.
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
    #[serde(skip)]
    pub is_unanswered: bool,
}

/// The start of a long text, with a mark that says so.
pub fn cut(text: &str) -> String {
    match text.get(..text.floor_char_boundary(limits::JOURNAL_BODY_BYTES)) {
        Some(start) if start.len() < text.len() => format!("{start}… [cut: {} bytes in all]", text.len()),
        _ => text.into(),
    }
}

fn masked_header(line: &str) -> String {
    line.split_once(':').map(|(name, value)| format!("{name}:{}", mask(value))).unwrap_or_default()
}

impl Entry {
    pub(super) fn bytes(&self) -> usize {
        let header_names = self.header_names.as_deref().unwrap_or_default();
        [&self.request, &self.response, header_names, &self.header_values, &self.query_names].map(str::len).iter().sum()
    }

    pub(super) fn masked(&self) -> Self {
        Self {
            method: mask(&self.method),
            request: mask(&self.request),
            response: mask(&self.response),
            hint: self.hint.as_deref().map(mask),
            unknown_fields: self.unknown_fields.iter().map(|field| mask(field)).collect(),
            header_names: self.header_names.as_deref().map(mask),
            query_names: mask(&self.query_names),
            header_values: self.header_values.split_inclusive('\n').map(masked_header).collect(),
            id: self.id.clone(),
            next_cursor: self.next_cursor.clone(),
            ..*self
        }
    }
}
