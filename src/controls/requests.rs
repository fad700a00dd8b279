use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use url::form_urlencoded;

use super::{CONTROL, Latest, OPEN_A_JOB};
use crate::journal::{BodyKept, Entry, NO_STATUS, Via, headers};
use crate::rpc::API_PREFIX;
use crate::rpc::prelude::*;
use crate::world::{FaultType, Records, Time, Whole, Window};

pub const LIST: Method = Method {
    name: "requests.list",
    about: "List the newest 1,000 API calls, refused ones included. Secrets are masked, and a body is cut at 4 KiB.",
    effect: Reads,
    example: Example::EMPTY.after(&[OPEN_A_JOB]),
    handler: &Typed(list),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct RequestQuery {
    /// A method's name, or a prefix that ends in `*`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    method: Option<Name>,
    /// An HTTP status.
    status: Option<Whole<0, 599>>,
    /// Only the newest this many that match.
    latest: Option<Latest>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

#[derive(Serialize, JsonSchema)]
struct JournalEntry {
    /// The response's `x-request-id`.
    id: String,
    method: String,
    /// 0 if a fault left the call without a response.
    status: u16,
    /// The body as JSON, or as a string if it is broken or cut.
    request: Value,
    response: Value,
    hint: Option<String>,
    /// On the world's clock.
    at: Time,
    integration_id: Option<Id>,
    /// The fault that met this call.
    fault: Option<FaultType>,
    via: Via,
    /// The request's headers, in lower case and sorted. Null if their names and the query's were over 2 KiB.
    header_names: Option<BTreeSet<String>>,
    /// The same for the parameters of its query, whose letter case is kept.
    query_names: Option<BTreeSet<String>>,
    /// Those headers with their values. All but a few harmless ones, such as `content-type`, are `***`.
    headers: Option<BTreeMap<String, String>>,
    /// The sandbox's own work and any injected delay. Null if there was no answer, and for an MCP tool's call.
    duration_ms: Option<u32>,
    /// How many events it fired. `events.list` gives them for its `request_id`.
    event_count: u64,
    /// The request as it came. Null if an earlier release stored the call.
    sent: Option<SentRequest>,
    /// Whether it changed anything, so that the same call may get another answer now.
    changed_world: bool,
}

#[derive(Serialize, JsonSchema)]
struct SentRequest {
    /// The HTTP method.
    verb: String,
    /// After any tenant prefix. Null if it was over 2 KiB or held a secret.
    path: Option<String>,
    /// With `***` for each value. Null if `query_names` is.
    query: Option<String>,
    /// The body's text, not parsed. What is missing from it is marked with `… [cut:`.
    body: String,
    body_kept: BodyKept,
    /// Whether a secret in `body` was replaced.
    body_masked: bool,
    /// The integration whose API key was in the `Authorization` header, even if the call was refused.
    key_of: Option<Id>,
}

fn sent(entry: &Entry) -> SentRequest {
    let path = if entry.odd_path.is_empty() { [API_PREFIX, &entry.method].concat() } else { entry.odd_path.clone() };
    SentRequest {
        verb: entry.verb.clone(),
        path: (!entry.lacks_path).then_some(path),
        query: entry.header_names.as_ref().map(|_| entry.query_names.clone()),
        body: entry.request.clone(),
        body_kept: entry.body_kept,
        body_masked: entry.is_body_masked,
        key_of: entry.integration_id.or(entry.key_of),
    }
}

fn as_json(text: String) -> Value {
    serde_json::from_str(if text.trim().is_empty() { "{}" } else { &text }).unwrap_or(Value::String(text))
}

fn view(entry: Entry) -> JournalEntry {
    let header_names: Option<BTreeSet<_>> =
        entry.header_names.as_ref().map(|names| names.split_terminator(',').map(String::from).collect());
    let headers = header_names.as_ref().map(|names| headers::with_values(names.iter(), &entry.header_values));
    let work = entry.work_millis.filter(|_| entry.status != NO_STATUS);
    let duration_ms = work.map(|millis| millis.saturating_add(entry.delay_millis.unwrap_or_default()));
    let event_count = entry.events.map_or(0, |(after, through)| through.saturating_sub(after));
    let in_query = form_urlencoded::parse(entry.query_names.as_bytes()).map(|(name, _)| name.into_owned());
    let query_names = header_names.is_some().then(|| in_query.collect());
    let sent = (!entry.verb.is_empty()).then(|| sent(&entry));
    let Entry { id, method, status, request, response, hint, at, integration_id, fault, via, changed_world, .. } =
        entry;
    let (request, response) = (as_json(request), as_json(response));
    JournalEntry {
        id,
        method,
        status,
        request,
        response,
        hint,
        at,
        integration_id,
        fault,
        via,
        header_names,
        query_names,
        headers,
        duration_ms,
        event_count,
        sent,
        changed_world,
    }
}

fn list(call: &mut Call, query: RequestQuery) -> Result<Paged<JournalEntry>> {
    let mut entries = call.journal.entries()?;
    entries.retain(|(_, entry)| {
        query.method.as_ref().is_none_or(|pattern| pattern.is_pattern_of(&entry.method))
            && query.status.is_none_or(|status| status.get() == u32::from(entry.status))
    });
    let too_old = query.latest.map_or(0, |count| entries.len().saturating_sub(count.get() as usize));
    let fetch = |window: Window| {
        let unseen = entries.into_iter().skip(too_old).filter(move |(number, _)| *number > window.after);
        Ok(Box::new(unseen.map(Ok)) as Records<_>)
    };
    paged(query.page, fetch, |_, entry| Ok(view(entry)))
}
