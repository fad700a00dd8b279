//! The report's rules about leaning on our own design, which the real API won't share.

use serde_json::Value;

use super::evidence::{Evidence, Finding, Severity, by_method, finding, finding_if_any, method_of};
use crate::journal::{Entry, Via};
use crate::methods::{directory, jobs};
use crate::rpc::Fidelity;

pub fn uses_extension(evidence: &Evidence) -> Vec<Finding> {
    let is_extension = |call: &&Entry| method_of(call).is_some_and(|method| method.fidelity == Fidelity::Extension);
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message =
            format!("{method} is our own extension, and won't carry over to the real API. Keep it easy to replace.");
        finding("uses_extension", Severity::Info, message, &calls)
    };
    by_method(evidence.calls.iter().filter(is_extension)).into_iter().map(describe).collect()
}

fn has_image_object(request: &str) -> bool {
    let Ok(body) = serde_json::from_str::<Value>(request) else {
        // Of a body that was cut, the first image is enough to go by.
        let mut after_name = request.split("\"images\"").skip(1);
        return after_name.any(|rest| rest.trim_start_matches([':', '[', ' ', '\t', '\r', '\n']).starts_with('{'));
    };
    let lists = ["/images", "/data/images"].into_iter().filter_map(|place| body.pointer(place)?.as_array());
    lists.flatten().any(Value::is_object)
}

pub fn images_as_objects(evidence: &Evidence) -> Vec<Finding> {
    let takes_images = |call: &&Entry| [jobs::INSERT.name, jobs::UPDATE.name].contains(&&*call.method);
    let calls: Vec<_> = evidence.calls.iter().filter(takes_images).filter(|it| has_image_object(&it.request)).collect();
    let message = "A job's images were sent as {url} objects, which is our own form. The vendor shows them as \
                   strings, so send and read [\"https://…\"].";
    finding_if_any("images_as_objects", Severity::Warning, message, &calls)
}

pub fn idempotency_key_ignored(evidence: &Evidence) -> Vec<Finding> {
    let calls: Vec<_> = evidence.calls.iter().filter(|call| call.has_idempotency_key).collect();
    let message = "An Idempotency-Key header was sent. The sandbox ignores it, and nothing public says that the real \
                   API reads it, so it doesn't make a write safe to repeat. \"Repeat a write safely\" in /docs/errors \
                   says what does.";
    finding_if_any("idempotency_key_ignored", Severity::Warning, message, &calls)
}

fn lacks_data_or_if(request: &str) -> bool {
    // Of a body that was cut, the field may have been in the rest.
    let Ok(Value::Object(body)) = serde_json::from_str(request) else { return false };
    ["data", "if"].into_iter().any(|field| body.get(field).is_none_or(Value::is_null))
}

pub fn job_insert_incomplete(evidence: &Evidence) -> Vec<Finding> {
    let inserts = evidence.calls.iter().filter(|call| call.method == jobs::INSERT.name && call.via == Via::Http);
    let calls: Vec<_> = inserts.filter(|call| lacks_data_or_if(&call.request)).collect();
    let message = "repairer.jobs.insert was sent without \"data\" or without \"if\". The sandbox does without them, but \
                   the vendor's page appears to require both. Put the job's fields under \"data\", and add \"if\": \
                   {\"exists\": \"ignore\"}.";
    finding_if_any("job_insert_incomplete", Severity::Warning, message, &calls)
}

/// The journal doesn't show which items a client read, so this accuses nobody.
pub fn lists_trading_partners(evidence: &Evidence) -> Vec<Finding> {
    let has_partners = |call: &&Entry| {
        call.method == directory::LIST_BUSINESSES.name && call.response.contains(r#""relationship":"partner""#)
    };
    let calls: Vec<_> = evidence.calls.iter().filter(has_partners).collect();
    let message = "businesses.list gave you trading partners, which is our own addition. The real one is described as \
                   listing only your own businesses, so take suppliers' names from the basket.";
    finding_if_any("lists_trading_partners", Severity::Info, message, &calls)
}
