//! What a fault does to a call.

use serde_json::{Value, json};

use crate::limits;
use crate::problem::{Code, Problem};
use crate::rpc::{Answer, FollowUp, Reply};
use crate::world::{FaultEffect, FaultType, Whole};

/// Gives every object a field that no client knows.
fn add_unknown_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(add_unknown_fields),
        Value::Object(fields) => {
            fields.values_mut().for_each(add_unknown_fields);
            fields.insert("added_in_a_later_release".into(), json!({ "note": "Ignore fields that you don't know." }));
        }
        _ => {}
    }
}

fn lost_response() -> Reply {
    let cause = "an injected fault lost the response after the call ran; check what it did before you retry";
    Reply::refusal(&Code::Unavailable.because(cause))
}

fn failure(code: Code) -> Reply {
    Reply::refusal(&code.because("an injected fault failed this call before it took effect; retry it"))
}

/// `run` makes the call take effect.
pub(super) fn apply(fault: FaultEffect, run: impl FnOnce() -> Reply) -> Answer {
    let mut follow_up = None;
    let reply = match fault.kind {
        FaultType::Error => failure(if fault.status == Some(503) { Code::Unavailable } else { Code::Internal }),
        FaultType::DroppedRequest => failure(Code::Unavailable),
        FaultType::RateLimit => {
            let seconds = fault.retry_after_seconds.map_or(1, Whole::get);
            let cause = format!("an injected rate limit refused this call; retry it after {seconds} s");
            Reply::refusal(&Problem { retry_after_seconds: Some(seconds), ..Code::RateLimited.because(cause) })
        }
        FaultType::Delay => {
            follow_up = fault.ms.map(|ms| FollowUp::Delay { millis: ms.get() });
            run()
        }
        FaultType::LostResponse | FaultType::DroppedResponse => {
            run();
            lost_response()
        }
        FaultType::NoAnswer => {
            run();
            follow_up = Some(FollowUp::Delay { millis: limits::SILENCE_MILLIS });
            lost_response()
        }
        FaultType::UnknownFields => {
            let plain = run();
            let mut body = serde_json::from_str(&plain.body).unwrap_or_default();
            add_unknown_fields(&mut body);
            Reply { body: body.to_string().into(), ..plain }
        }
        FaultType::Malformed => {
            let whole = run();
            let half = whole.body.get(..whole.body.floor_char_boundary(whole.body.len() / 2)).unwrap_or_default();
            Reply { body: half.to_string().into(), ..whole }
        }
        // Small pages are the handler's to make, and the rest never meet a call.
        _ => run(),
    };
    let follow_up = follow_up.or(fault.kind.drops_connection().then_some(FollowUp::HangUp));
    Answer { reply: reply.with("x-partifact-fault", fault.kind.name()), follow_up }
}
