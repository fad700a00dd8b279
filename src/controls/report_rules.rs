//! What the report looks for, a function for each rule.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::Value;

use crate::journal::{Entry, Via};
use crate::methods;
use crate::problem::quoted;
use crate::rpc::prelude::*;
use crate::rpc::without_indexes;
use crate::settings::Settings;
use crate::webhooks::guard::{self, Target};
use crate::webhooks::probe::Verdict;
use crate::webhooks::{DeliveryStatus, Event};
use crate::world::{Credential, FaultType};

const IDS_SHOWN: usize = 50;
const UNKNOWN_FIELDS_SHOWN: usize = 50;
/// Fewer reads with the same answer may just be careful.
const POLLS: usize = 5;

pub struct Evidence<'a> {
    pub calls: Vec<Entry>,
    pub events: Vec<Event>,
    pub credentials: Rc<Vec<Credential>>,
    pub verdicts: Rc<Vec<Verdict>>,
    pub settings: &'a Settings,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

#[derive(Serialize, JsonSchema)]
pub struct Finding {
    rule: &'static str,
    pub severity: Severity,
    message: String,
    /// Ids in `requests.list`, at most 50.
    request_ids: Vec<String>,
    /// Ids in `events.list`, at most 50.
    event_ids: Vec<Id>,
}

fn finding(rule: &'static str, severity: Severity, message: String, calls: &[&Entry]) -> Finding {
    let mut request_ids: Vec<_> = calls.iter().take(IDS_SHOWN).map(|call| call.id.clone()).collect();
    request_ids.dedup();
    Finding { rule, severity, message, request_ids, event_ids: Vec::new() }
}

pub const RULES: [fn(&Evidence) -> Vec<Finding>; 9] = [
    retried_permanent_error,
    ignored_retry_after,
    duplicate_after_lost_response,
    unknown_field,
    missing_json_content_type,
    uses_extension,
    polls_instead_of_webhooks,
    webhook_unacknowledged,
    webhook_not_verified,
];

fn method_of(call: &Entry) -> Option<&'static Method> {
    methods::ALL.iter().copied().find(|method| method.name == call.method)
}

/// Groups calls by a text, such as their method.
fn grouped<'a>(calls: impl IntoIterator<Item = (String, &'a Entry)>) -> BTreeMap<String, Vec<&'a Entry>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (key, call) in calls {
        groups.entry(key).or_default().push(call);
    }
    groups
}

fn by_method<'a>(calls: impl IntoIterator<Item = &'a Entry>) -> BTreeMap<String, Vec<&'a Entry>> {
    grouped(calls.into_iter().map(|call| (call.method.clone(), call)))
}

/// Each call, with those that came after it.
fn with_later(calls: &[Entry]) -> impl Iterator<Item = (&Entry, &[Entry])> {
    (0..calls.len()).filter_map(|index| calls.get(index..)?.split_first())
}

/// Runs of at least `least` equal calls with equal answers, during which the client changed nothing.
fn repeats<'a>(calls: &'a [Entry], least: usize, counts: &dyn Fn(&Entry) -> bool) -> Vec<&'a Entry> {
    let runs = calls.split(|call| call.changed_world).flat_map(|quiet| {
        let counted = quiet.iter().filter(|call| counts(call));
        grouped(counted.map(|call| (format!("{} {}", call.fingerprint, call.response), call))).into_values()
    });
    runs.filter(|run| run.len() >= least).flatten().collect()
}

fn waits_for_invoice(call: &Entry) -> bool {
    call.status == 404 && call.method.ends_with(".invoices.get")
}

fn retried_permanent_error(evidence: &Evidence) -> Vec<Finding> {
    let is_permanent =
        |call: &Entry| (400..500).contains(&call.status) && call.status != 429 && !waits_for_invoice(call);
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let hint = calls.first().and_then(|call| call.hint.as_deref()).unwrap_or_default();
        let message = format!(
            "{method} was refused for good, and then sent again unchanged. Retry only 429, 500 and 503. The cause: {hint}"
        );
        finding("retried_permanent_error", Severity::Error, message, &calls)
    };
    by_method(repeats(&evidence.calls, 2, &is_permanent)).into_iter().map(describe).collect()
}

fn ignored_retry_after(evidence: &Evidence) -> Vec<Finding> {
    // A client's timer may fire a moment early.
    const GRACE_MILLIS: i64 = 50;
    let hasty = with_later(&evidence.calls).filter_map(|(limited, later)| {
        let asked = i64::from(limited.retry_after_seconds?).saturating_mul(1000);
        let retry = later.iter().find(|call| call.fingerprint == limited.fingerprint)?;
        let waited = retry.real_at.millis_since(limited.real_at).max(retry.at.millis_since(limited.at));
        (waited.saturating_add(GRACE_MILLIS) < asked).then_some([limited, retry])
    });
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message = format!("{method} was retried too soon after a 429. Wait the seconds in its Retry-After header.");
        finding("ignored_retry_after", Severity::Error, message, &calls)
    };
    by_method(hasty.flatten()).into_iter().map(describe).collect()
}

/// A request without the reference that makes a new job distinct.
fn apart_from_identity(call: &Entry) -> Option<Value> {
    let mut request: Value = serde_json::from_str(&call.request).ok()?;
    request.as_object_mut()?.remove("identity");
    Some(request)
}

fn duplicate_after_lost_response(evidence: &Evidence) -> Vec<Finding> {
    let judge = |(lost, later): (&Entry, &[Entry])| {
        if !lost.changed_world || !matches!(lost.fault, Some(FaultType::LostResponse | FaultType::Malformed)) {
            return None;
        }
        let reached_method = |call: &&Entry| call.changed_world || call.status < 429;
        let mut later = later.iter().filter(reached_method);
        let next = later.clone().next();
        let renamed = next.filter(|next| {
            (next.method == methods::jobs::INSERT.name && next.method == lost.method && next.changed_world)
                && apart_from_identity(next).is_some_and(|rest| Some(rest) == apart_from_identity(lost))
        });
        let again = renamed.or_else(|| later.find(|call| call.fingerprint == lost.fingerprint))?;
        let (severity, outcome) = match again {
            Entry { changed_world: true, .. } => (Severity::Error, "took effect a second time"),
            Entry { status: 400.., .. } => (Severity::Info, "was refused, since the first one had taken effect"),
            _ => return None,
        };
        let message = format!(
            "The response to {} was lost, and the retry {outcome}. Read what exists before you repeat a write. To open \
             a job, keep its reference and set if.exists to ignore.",
            lost.method
        );
        Some(finding("duplicate_after_lost_response", severity, message, &[lost, again]))
    };
    with_later(&evidence.calls).filter_map(judge).collect()
}

fn unknown_field(evidence: &Evidence) -> Vec<Finding> {
    let mut findings = Vec::new();
    for calls in by_method(&evidence.calls).into_values() {
        let uses =
            calls.iter().flat_map(|call| call.unknown_fields.iter().map(|field| (without_indexes(field), *call)));
        for (field, calls) in grouped(uses).into_iter().take(UNKNOWN_FIELDS_SHOWN.saturating_sub(findings.len())) {
            let Some(method) = calls.first().and_then(|call| method_of(call)) else { continue };
            let fix = method.nearest_field(&field).map_or("Remove it.".into(), |real| format!("Did you mean {real}?"));
            let message = format!("{} has no field {}, so it was ignored. {fix}", method.name, quoted(&field));
            findings.push(finding("unknown_field", Severity::Warning, message, &calls));
        }
    }
    findings
}

fn missing_json_content_type(evidence: &Evidence) -> Vec<Finding> {
    let calls: Vec<_> = evidence.calls.iter().filter(|call| !call.declared_json && !call.request.is_empty()).collect();
    let message = "Send Content-Type: application/json. The sandbox does without it, but the real API may not.";
    let found = finding("missing_json_content_type", Severity::Warning, message.into(), &calls);
    Vec::from_iter((!calls.is_empty()).then_some(found))
}

fn uses_extension(evidence: &Evidence) -> Vec<Finding> {
    let is_extension = |call: &&Entry| method_of(call).is_some_and(|method| method.fidelity == Fidelity::Extension);
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message =
            format!("{method} is our own extension, and won't carry over to the real API. Keep it easy to replace.");
        finding("uses_extension", Severity::Info, message, &calls)
    };
    by_method(evidence.calls.iter().filter(is_extension)).into_iter().map(describe).collect()
}

fn polls_instead_of_webhooks(evidence: &Evidence) -> Vec<Finding> {
    let has_events = |call: &Entry| {
        let mut resource = call.method.split('.').skip(1);
        matches!((resource.next(), resource.next()), (Some("jobs" | "procurements" | "invoices"), Some("get" | "list")))
    };
    let is_poll =
        |call: &Entry| call.via == Via::Http && has_events(call) && (call.status == 200 || waits_for_invoice(call));
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message = format!(
            "{method} was called {} times for an answer that hadn't changed. Subscribe to webhooks, and read when an \
             event arrives.",
            calls.len()
        );
        finding("polls_instead_of_webhooks", Severity::Warning, message, &calls)
    };
    by_method(repeats(&evidence.calls, POLLS, &is_poll)).into_iter().map(describe).collect()
}

/// The calls that caused these events.
fn causes_of<'a>(evidence: &'a Evidence, events: &[&Event]) -> Vec<&'a Entry> {
    let is_cause =
        |call: &&Entry| call.changed_world && events.iter().take(IDS_SHOWN).any(|it| it.occurred_at == call.at);
    evidence.calls.iter().filter(is_cause).collect()
}

fn webhook_unacknowledged(evidence: &Evidence) -> Vec<Finding> {
    let judge = |credential: &Credential| {
        let is_unacknowledged = |event: &&Event| {
            event.integration_id == credential.integration_id
                && matches!(event.status(), DeliveryStatus::Pending | DeliveryStatus::Failed)
                && event.attempts.last().is_some_and(|attempt| !attempt.is_acknowledged())
        };
        let events: Vec<_> = evidence.events.iter().filter(is_unacknowledged).collect();
        let last = events.last()?.attempts.last()?;
        let gave_up = events.iter().any(|event| event.status() == DeliveryStatus::Failed);
        let message = format!(
            "The consumer of integration {} left {} event(s) unacknowledged (last: {}). Answer 2xx within 10 seconds, \
             and do slow work afterwards.",
            credential.integration_id,
            events.len(),
            last.status.map(|status| format!("HTTP {status}")).or(last.error.clone()).unwrap_or_default(),
        );
        let severity = if gave_up { Severity::Error } else { Severity::Warning };
        let found = finding("webhook_unacknowledged", severity, message, &causes_of(evidence, &events));
        Some(Finding { event_ids: events.iter().take(IDS_SHOWN).map(|event| event.id).collect(), ..found })
    };
    evidence.credentials.iter().filter_map(judge).collect()
}

fn webhook_not_verified(evidence: &Evidence) -> Vec<Finding> {
    let judge = |credential: &Credential| {
        let id = credential.integration_id;
        let (severity, message) = if let Some(verdict) = evidence.verdicts.iter().find(|it| it.integration_id == id) {
            let advice: Vec<_> = verdict.failed.iter().map(|check| check.advice()).collect();
            let severity =
                if verdict.failed.iter().any(|it| it.is_forgery()) { Severity::Error } else { Severity::Warning };
            advice.first()?;
            (severity, format!("The consumer of integration {id} failed the probe. It must {}.", advice.join(", and ")))
        } else {
            let target = guard::judge(credential.webhook_url.as_ref()?, evidence.settings);
            let message =
                format!("Nothing shows that the consumer of integration {id} verifies events. Run webhooks.probe.");
            matches!(target, Ok(Target::Network(_))).then_some((Severity::Info, message))?
        };
        Some(finding("webhook_not_verified", severity, message, &[]))
    };
    evidence.credentials.iter().filter_map(judge).collect()
}
