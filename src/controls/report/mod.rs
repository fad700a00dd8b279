//! `report.get`: a review of an integration, from its calls and deliveries.

mod duplicate_rule;
mod evidence;
mod fidelity_rules;
mod request_rules;
mod retry_rules;
mod webhook_rules;

use self::evidence::{Evidence, Finding};
pub use self::retry_rules::NO_PAUSE_REPEATS;
use super::CONTROL;
use crate::rpc::prelude::*;
use crate::webhooks::{self, DeliveryStatus, EventFilter};
use crate::world::{Window, gathered};

pub const GET: Method = Method {
    name: "report.get",
    about: "Review your integration from the journal and the webhook deliveries. Each finding says what to change.",
    effect: Reads,
    example: Example::EMPTY
        .after(&[("repairer.jobs.insert", r#"{"identity": {"external": "A-1"}, "claimNumber": "7"}"#)]),
    handler: &Typed(|call, _: Nothing| review(call, Remedy::for_api)),
    ..CONTROL
};

/// An error must be certain from the evidence. Anything less is a warning.
const RULES: &[fn(&Evidence) -> Vec<Finding>] = &[
    retry_rules::retried_permanent_error,
    retry_rules::ignored_retry_after,
    retry_rules::retried_without_pause,
    duplicate_rule::duplicate_after_lost_response,
    retry_rules::retryable_failure_not_retried,
    request_rules::cursor_not_followed,
    request_rules::unknown_field,
    request_rules::missing_json_content_type,
    fidelity_rules::uses_extension,
    fidelity_rules::images_as_objects,
    fidelity_rules::idempotency_key_ignored,
    fidelity_rules::job_insert_incomplete,
    fidelity_rules::lists_trading_partners,
    request_rules::polls_instead_of_webhooks,
    webhook_rules::webhook_unacknowledged,
    webhook_rules::webhook_not_verified,
    webhook_rules::forgery_accepted,
    webhook_rules::unknown_event_refused,
    webhook_rules::reformatted_event_refused,
];

const STEPS: [(&str, &str); 8] = [
    ("install", "integrations.insert"),
    ("identify_vehicle", "tier1.prepare"),
    ("open_job", "repairer.jobs.insert"),
    ("add_parts", "repairer.jobs.parts.insert"),
    ("read_basket", "repairer.jobs.baskets.latest.get"),
    ("place_order", "repairer.procurements.insert"),
    ("confirm_order", "supplier.procurements.confirm"),
    ("reconcile_invoice", "repairer.invoices.reconcile"),
];

#[derive(Serialize, JsonSchema)]
struct LifecycleStep {
    step: &'static str,
    /// The method whose success counts. Null for `receive_webhook`.
    method: Option<&'static str>,
    exercised: bool,
}

#[derive(Serialize, JsonSchema)]
pub struct Report {
    /// Errors first, then warnings.
    findings: Vec<Finding>,
    lifecycle: Vec<LifecycleStep>,
    requests_reviewed: usize,
}

pub fn review(call: &Call, word: fn(&Remedy) -> Option<String>) -> Result<Report> {
    let evidence = Evidence {
        calls: call.journal.entries()?.into_iter().map(|(_, entry)| entry).collect(),
        events: gathered(webhooks::events(&call.world, Window::ALL, &EventFilter::default())?)?,
        credentials: call.world.single()?,
        verdicts: call.world.single()?,
        settings: call.settings,
    };
    let mut findings: Vec<_> = RULES.iter().flat_map(|rule| rule(&evidence)).collect();
    findings.sort_by_key(|finding| finding.severity);
    for Finding { message, remedy, .. } in &mut findings {
        message.extend(remedy.as_ref().and_then(word).map(|advice| format!(" {advice}")));
    }

    let succeeded =
        |method| evidence.calls.iter().any(|it| it.method == method && (it.status == 200 || it.changed_world));
    let steps = STEPS.map(|(step, method)| LifecycleStep { step, method: Some(method), exercised: succeeded(method) });
    let exercised = evidence.events.iter().any(|event| event.status() == DeliveryStatus::Delivered);
    let lifecycle =
        steps.into_iter().chain([LifecycleStep { step: "receive_webhook", method: None, exercised }]).collect();
    Ok(Report { findings, lifecycle, requests_reviewed: evidence.calls.len() })
}
