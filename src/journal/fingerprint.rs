//! The hashes by which the report and the faults know a request again.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::digest::Digest;
use crate::json;
use crate::rpc::{Body, Head, Presented, bearer_token};
use crate::world::{Id, Name};

#[expect(clippy::cast_possible_truncation, reason = "a short hash can't be turned back into a secret")]
pub fn short_hash(value: impl Hash) -> u32 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish() as u32
}

fn with_text<T>(head: &Head, body: Body, read: impl FnOnce(&str) -> T) -> Option<T> {
    Some(read(&json::decode_text(body.bytes().ok()?, head.header("content-type")).ok()?))
}

/// Equal for requests to the same path, with the same credential and a body that says the same.
pub fn of_request(path: &str, head: &Head, body: Body) -> u32 {
    let Presented { authorization, integration_id } = Presented::of(head);
    let key = authorization.map(|text| bearer_token(text).ok_or(text));
    let id = integration_id.map(|text| Id::parse(text).map(|id| *id.as_bytes()).ok_or(text));
    let said = with_text(head, body, Digest::of).unwrap_or_else(|| Digest::of_bytes(body.bytes().unwrap_or_default()));
    short_hash((path, key, id, said))
}

/// What earlier releases stored in a fault that was under way.
pub fn of_bytes(path: &str, head: &Head, body: Body) -> u32 {
    let Presented { authorization, integration_id } = Presented::of(head);
    short_hash((path, authorization, integration_id, body.bytes().unwrap_or_default()))
}

/// Equal for requests that name a job by the same reference.
pub fn of_job_reference(head: &Head, body: Body) -> Option<u32> {
    #[derive(Deserialize)]
    struct Identity {
        external: Name,
    }
    #[derive(Deserialize)]
    struct Naming {
        identity: Identity,
    }
    let Naming { identity } = with_text(head, body, |text| serde_json::from_str(text).ok())??;
    Some(short_hash(&*identity.external))
}

/// A request to open a job, apart from the reference that makes the job distinct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobDetails {
    fingerprint: u32,
    /// Whether it has a claim number or a job number.
    pub is_numbered: bool,
}

#[derive(Deserialize)]
struct Numbers {
    claim_number: Option<IgnoredAny>,
    job_number: Option<IgnoredAny>,
    data: Option<Box<Numbers>>,
}

impl Numbers {
    fn has_any(&self) -> bool {
        self.claim_number.or(self.job_number).is_some() || self.data.as_deref().is_some_and(Self::has_any)
    }
}

impl JobDetails {
    pub fn in_text(text: &str) -> Option<Self> {
        let is_numbered = serde_json::from_str::<Numbers>(text).ok()?.has_any();
        Some(Self { fingerprint: short_hash(Digest::without("identity", text)), is_numbered })
    }

    pub fn in_body(head: &Head, body: Body) -> Option<Self> {
        with_text(head, body, Self::in_text)?
    }
}
