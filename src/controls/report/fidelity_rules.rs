//! The report's rules about leaning on our own design, which the real API won't share.

use serde_json::Value;

use super::evidence::{Evidence, Finding, Severity, by_method, finding, method_of};
use crate::journal::Entry;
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
    Vec::from_iter((!calls.is_empty()).then(|| finding("images_as_objects", Severity::Warning, message.into(), &calls)))
}

/// The journal doesn't show which items a client read, so this accuses nobody.
pub fn lists_trading_partners(evidence: &Evidence) -> Vec<Finding> {
    let has_partners = |call: &&Entry| {
        call.method == directory::LIST_BUSINESSES.name && call.response.contains(r#""relationship":"partner""#)
    };
    let calls: Vec<_> = evidence.calls.iter().filter(has_partners).collect();
    let message = "businesses.list gave you trading partners, which is our own addition. The real one is described as \
                   listing only your own businesses, so take suppliers' names from the basket.";
    Vec::from_iter(
        (!calls.is_empty()).then(|| finding("lists_trading_partners", Severity::Info, message.into(), &calls)),
    )
}
