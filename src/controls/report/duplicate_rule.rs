//! The report's rule about a write that is sent again by a client that doesn't know what became of it.

use super::evidence::{Evidence, Finding, Severity, finding, with_later};
use super::retry_rules::{RETRY_WITHIN_MILLIS, is_read, is_worth_retrying, millis_between};
use crate::journal::Entry;
use crate::journal::fingerprint::JobDetails;
use crate::methods::{jobs, parts, returns};
use crate::world::FaultType;

/// Calls that a client sends together may arrive this far apart. So may a hang-up and the retry that follows it.
const AT_ONCE_MILLIS: i64 = 50;

/// Why a later call may be a retry.
#[derive(Clone, Copy, PartialEq)]
enum Mishap {
    Lost,
    HungUp,
    /// The answer was still held back, and nothing shows whether the client was waiting for it.
    MayHaveGivenUp,
}

/// Nothing if the client got its answer to `first`, or can't have missed it yet when it sent `later`.
fn mishap(first: &Entry, later: &Entry) -> Option<Mishap> {
    let Some(delay) = first.delay_millis else {
        return first.fault.is_some_and(FaultType::hides_outcome).then_some(Mishap::Lost);
    };
    let gap = later.real_at.millis_since(first.real_at);
    match first.hung_up_at.map(|at| at.millis_since(later.real_at)) {
        Some(..=0) => Some(Mishap::HungUp),
        _ if gap < AT_ONCE_MILLIS => None,
        Some(..AT_ONCE_MILLIS) => Some(Mishap::HungUp),
        None if first.shows_hang_up || gap >= delay.into() => None,
        _ => Some(Mishap::MayHaveGivenUp),
    }
}

fn details_of(call: &Entry) -> Option<JobDetails> {
    call.job_details.or_else(|| JobDetails::in_text(&call.request))
}

/// The same job under a new reference. Only a claim or job number shows that it is not simply the next job.
fn renamed_job<'a>(lost: &Entry, later: &[&'a Entry]) -> Option<(&'a Entry, Severity)> {
    let next =
        later.first().filter(|it| it.method == jobs::INSERT.name && it.method == lost.method && it.changed_world)?;
    let details = details_of(next).filter(|details| Some(*details) == details_of(lost))?;
    let was_retried = later.iter().any(|call| call.fingerprint == lost.fingerprint);
    (!was_retried).then_some((next, if details.is_numbered { Severity::Error } else { Severity::Warning }))
}

/// The call that repeated a write, and how bad that was if its client never got the answer.
fn repeat_of<'a>(lost: &Entry, later: &'a [Entry]) -> Option<(&'a Entry, Severity)> {
    let reached_method = |call: &&Entry| call.changed_world || !is_worth_retrying(call);
    let is_unrelated_twin = |call: &Entry| call.method == lost.method && mishap(lost, call).is_none();
    let soon = later.iter().take_while(|call| millis_between(lost, call) < RETRY_WITHIN_MILLIS);
    let own = soon.filter(|call| call.integration_id == lost.integration_id && !is_unrelated_twin(call));
    let soon: Vec<_> = own.filter(reached_method).collect();
    if let Some(renamed) = renamed_job(lost, &soon) {
        return Some(renamed);
    }
    let (between, from_repeat) =
        soon.split_at_checked(soon.iter().position(|it| it.fingerprint == lost.fingerprint)?)?;
    let again = *from_repeat.first()?;
    // Any other write takes effect again only if something has undone it.
    let adds_up = [parts::INSERT.name, returns::INSERT.name].contains(&lost.method.as_str());
    let was_undone = between.iter().any(|call| call.method == parts::DELETE.name);
    let has_looked = between.iter().any(|call| is_read(call));
    match again {
        Entry { changed_world: true, .. } if adds_up && !was_undone => {
            Some((again, if has_looked { Severity::Warning } else { Severity::Error }))
        }
        Entry { changed_world: false, status: 400.., .. } if !has_looked => Some((again, Severity::Info)),
        _ => None,
    }
}

fn what_happened(method: &str, mishap: Mishap, severity: Severity) -> String {
    let outcome = match severity {
        Severity::Error => "the retry took effect a second time",
        Severity::Warning => "the same request came soon after and took effect, which may be a duplicate",
        Severity::Info => "the retry was refused, since the first one had taken effect",
    };
    match mishap {
        Mishap::Lost => format!("The response to {method} was lost, and {outcome}."),
        Mishap::HungUp => format!("The client hung up before the response to {method} came, and {outcome}."),
        Mishap::MayHaveGivenUp => format!(
            "The response to {method} was still delayed when the same request came and {}. The sandbox can't tell \
             whether the client had given up, or meant to send both.",
            if severity == Severity::Info { "was refused" } else { "took effect" }
        ),
    }
}

pub fn duplicate_after_lost_response(evidence: &Evidence) -> Vec<Finding> {
    let judge = |(lost, later): (&Entry, &[Entry])| {
        let (again, severity) = (lost.changed_world && lost.fault.is_some()).then(|| repeat_of(lost, later))??;
        let mishap = mishap(lost, again)?;
        let severity = if mishap == Mishap::MayHaveGivenUp { severity.max(Severity::Warning) } else { severity };
        let opens_job = lost.method == jobs::INSERT.name;
        let for_jobs = if opens_job { " To open a job, keep its reference and set if.exists to ignore." } else { "" };
        let happened = what_happened(&lost.method, mishap, severity);
        let message = format!("{happened} Read what exists before you repeat a write.{for_jobs}");
        Some(finding("duplicate_after_lost_response", severity, message, &[lost, again]))
    };
    with_later(&evidence.calls).filter_map(judge).collect()
}
