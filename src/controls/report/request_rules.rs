//! The report's rules about what a client sends and reads.

use super::evidence::{
    Evidence, Finding, Severity, by_method, finding, finding_if_any, grouped, is_waiting, method_of, repeats,
    with_later,
};
use crate::journal::{Entry, Via};
use crate::problem::quoted;
use crate::rpc::{FieldPaths, without_indexes};

const UNKNOWN_FIELDS_SHOWN: usize = 50;
/// Fewer reads with the same answer may just be careful.
const POLLS: usize = 5;

pub fn cursor_not_followed(evidence: &Evidence) -> Vec<Finding> {
    let stopped_short = with_later(&evidence.calls).filter_map(|(page, later)| {
        let cursor = page.next_cursor.as_ref().filter(|_| page.status == 200 && page.via == Via::Http)?;
        let quoted_cursor = format!("\"{cursor}\"");
        let is_followed = later.iter().any(|call| call.method == page.method && call.request.contains(&quoted_cursor));
        (!is_followed).then_some(page)
    });
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message = format!(
            "{method} had another page, which was never read. Unless you had found what you needed, send \
             pagination.next_cursor back as page.cursor until it is null."
        );
        finding("cursor_not_followed", Severity::Warning, message, &calls)
    };
    by_method(stopped_short).into_iter().map(describe).collect()
}

pub fn unknown_field(evidence: &Evidence) -> Vec<Finding> {
    let mut findings = Vec::new();
    for calls in by_method(&evidence.calls).into_values() {
        let uses =
            calls.iter().flat_map(|call| call.unknown_fields.iter().map(|field| (without_indexes(field), *call)));
        for (field, calls) in grouped(uses).into_iter().take(UNKNOWN_FIELDS_SHOWN.saturating_sub(findings.len())) {
            let Some(method) = calls.first().and_then(|call| method_of(call)) else { continue };
            let known = FieldPaths::of_method(method, &evidence.settings.assets).ok();
            let meant = known.as_ref().and_then(|known| known.nearest(&field));
            let fix = meant.map_or("Remove it.".into(), |real| format!("Did you mean {real}?"));
            let message = format!("{} has no field {}, so it was ignored. {fix}", method.name, quoted(&field));
            findings.push(finding("unknown_field", Severity::Warning, message, &calls));
        }
    }
    findings
}

pub fn missing_json_content_type(evidence: &Evidence) -> Vec<Finding> {
    let calls: Vec<_> = evidence.calls.iter().filter(|call| !call.declared_json && !call.request.is_empty()).collect();
    let message = "Send Content-Type: application/json. The sandbox does without it, but the real API may not.";
    finding_if_any("missing_json_content_type", Severity::Warning, message, &calls)
}

pub fn polls_instead_of_webhooks(evidence: &Evidence) -> Vec<Finding> {
    let is_poll = |call: &Entry| {
        let mut resource = call.method.split('.').skip(1);
        let could_use_events = match (resource.next(), resource.next()) {
            (Some("invoices"), _) if is_waiting(call) => true,
            (Some("jobs" | "procurements" | "invoices"), Some("get" | "list")) => call.status == 200,
            _ => false,
        };
        could_use_events && call.via == Via::Http
    };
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
