//! The report's rules about what a client does after a failure.

use super::evidence::{
    Evidence, Finding, Severity, by_method, finding, grouped, is_waiting, method_of, repeats, with_later,
};
use crate::journal::{Entry, NO_STATUS, Via};
use crate::rpc::Effect;
use crate::world::FaultType;

/// A call that comes later than this is no retry, but new work.
pub const RETRY_WITHIN_MILLIS: i64 = 15 * 60 * 1000;

/// A busy machine stretches most gaps, but it can't make one shorter than the client's pause.
const NO_PAUSE_MILLIS: i64 = 4;

/// One worker that repeats a call this often with no pause is certain to lack one. Tests shorten their pauses, some to
/// nothing, so a few quick repeats prove little.
pub const NO_PAUSE_REPEATS: usize = 20;

/// On whichever clock has gone further.
pub fn millis_between(earlier: &Entry, later: &Entry) -> i64 {
    later.real_at.millis_since(earlier.real_at).max(later.at.millis_since(earlier.at))
}

pub fn is_worth_retrying(call: &Entry) -> bool {
    [NO_STATUS, 429, 500, 502, 503].contains(&call.status) || call.fault == Some(FaultType::Malformed)
}

pub fn is_read(call: &Entry) -> bool {
    !is_worth_retrying(call) && method_of(call).is_some_and(|method| method.effect == Effect::Reads)
}

pub fn retried_permanent_error(evidence: &Evidence) -> Vec<Finding> {
    let is_permanent = |call: &Entry| (400..500).contains(&call.status) && call.status != 429 && !is_waiting(call);
    // A step that looks before it writes is rightly run again from its start when the write fails.
    let repeated = evidence.calls.split(is_worth_retrying).flat_map(|calls| repeats(calls, 2, &is_permanent));
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let is_among = |call: &Entry| calls.iter().any(|it| it.id == call.id);
        let is_retry = |(call, later): (&Entry, &[Entry])| {
            let is_same = |next: &Entry| (next.fingerprint, next.program) == (call.fingerprint, call.program);
            is_among(call)
                && later.first().is_some_and(|it| is_same(it) && millis_between(call, it) < RETRY_WITHIN_MILLIS)
        };
        let severity = if with_later(&evidence.calls).any(is_retry) { Severity::Error } else { Severity::Warning };
        let hint = calls.first().and_then(|call| call.hint.as_deref()).unwrap_or_default();
        let message = format!(
            "{method} was refused for good, and then sent again unchanged. Retry only 429 and 5xx. The cause: {hint}"
        );
        finding("retried_permanent_error", severity, message, &calls)
    };
    by_method(repeated).into_iter().map(describe).collect()
}

/// The first call that came too soon after this 429, and how sure it is to have been a retry.
fn hasty_retry<'a>(limited: &Entry, later: &'a [Entry]) -> Option<(&'a Entry, Severity)> {
    // A client's timer may fire a moment early.
    const GRACE_MILLIS: i64 = 50;
    let asked = i64::from(limited.retry_after_seconds?).saturating_mul(1000).saturating_sub(GRACE_MILLIS);
    let same = later.iter().filter(|call| (call.fingerprint, call.program) == (limited.fingerprint, limited.program));
    let (hasty, patient): (Vec<_>, Vec<_>) = same.partition(|call| millis_between(limited, call) < asked);
    let first = *hasty.first()?;
    // If the same call also came in due time, the early one may be another worker's, which never saw the 429.
    match patient.len() {
        0 => Some((first, Severity::Error)),
        count => (hasty.len() > count).then_some((first, Severity::Warning)),
    }
}

pub fn ignored_retry_after(evidence: &Evidence) -> Vec<Finding> {
    let hasty: Vec<_> = with_later(&evidence.calls)
        .filter_map(|(limited, later)| Some((limited, hasty_retry(limited, later)?)))
        .collect();
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let severities =
            hasty.iter().filter(|(limited, _)| limited.method == method).map(|(_, (_, severity))| *severity);
        let message =
            format!("{method} was retried too soon after a 429. Wait as long as its Retry-After header says.");
        finding("ignored_retry_after", severities.min().unwrap_or(Severity::Warning), message, &calls)
    };
    by_method(hasty.iter().flat_map(|(limited, (retry, _))| [*limited, *retry])).into_iter().map(describe).collect()
}

fn repeats_within(millis: i64, failures: &[&Entry]) -> usize {
    let pairs = failures.iter().zip(failures.iter().skip(1));
    pairs.filter(|(earlier, later)| millis_between(earlier, later) < millis).count()
}

/// How sure it is that these failures of one call had no pause between them. Quick reads may be those of several workers.
fn haste_of(failures: &[&Entry]) -> Option<Severity> {
    let is_write = method_of(failures.first()?)?.effect == Effect::Writes;
    match (repeats_within(NO_PAUSE_MILLIS, failures), repeats_within(50, failures)) {
        (NO_PAUSE_REPEATS.., _) if is_write => Some(Severity::Error),
        (3.., _) | (_, 50..) => Some(Severity::Warning),
        _ => None,
    }
}

pub fn retried_without_pause(evidence: &Evidence) -> Vec<Finding> {
    let failed = evidence.calls.iter().filter(|call| is_worth_retrying(call) && call.via == Via::Http);
    let judge = |calls: Vec<&Entry>| {
        let (severity, first, last) = (haste_of(&calls)?, calls.first()?, calls.last()?);
        let message = format!(
            "{} failed {} times in {} ms, with {} pause between. Wait longer after each failure, and give up after a few.",
            first.method,
            calls.len(),
            millis_between(first, last),
            if severity == Severity::Error { "no" } else { "hardly any" },
        );
        let quick_repeats = Some(repeats_within(NO_PAUSE_MILLIS, &calls));
        Some(Finding { quick_repeats, ..finding("retried_without_pause", severity, message, &calls) })
    };
    let same_calls =
        grouped(failed.map(|call| (format!("{} {} {}", call.method, call.fingerprint, call.program), call)));
    same_calls.into_values().filter_map(judge).collect()
}

pub fn retryable_failure_not_retried(evidence: &Evidence) -> Vec<Finding> {
    let abandoned = with_later(&evidence.calls).filter_map(|(failed, later)| {
        // A write that went through needs no retry once a read has shown it.
        let follows_up = |call: &Entry| call.method == failed.method || (failed.changed_world && is_read(call));
        (is_worth_retrying(failed) && !later.iter().any(follows_up)).then_some(failed)
    });
    let describe = |(method, calls): (String, Vec<&Entry>)| {
        let message = format!(
            "{method} failed in a way that passes, and was not tried again. After a 429 or a 5xx, a dropped \
             connection or a time-out, wait a little and retry."
        );
        finding("retryable_failure_not_retried", Severity::Warning, message, &calls)
    };
    by_method(abandoned).into_iter().map(describe).collect()
}
