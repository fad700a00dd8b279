//! What a fault does to a call.

use crate::problem::{Code, Problem};
use crate::rpc::{Answer, Errand, Reply};
use crate::world::{FaultEffect, FaultType, Whole};

/// `run` makes the call take effect.
pub(super) fn apply(fault: FaultEffect, run: impl FnOnce() -> Reply) -> Answer {
    let mut errand = None;
    let reply = match fault.kind {
        FaultType::Error => {
            let code = if fault.status == Some(503) { Code::Unavailable } else { Code::Internal };
            Reply::refusal(&code.because("an injected fault failed this call before it took effect; retry it"))
        }
        FaultType::RateLimit => {
            let seconds = fault.retry_after_seconds.map_or(1, Whole::get);
            let cause = format!("an injected rate limit refused this call; retry it after {seconds} s");
            Reply::refusal(&Problem { retry_after_seconds: Some(seconds), ..Code::RateLimited.because(cause) })
        }
        FaultType::Delay => {
            errand = fault.ms.map(|ms| Errand::Wait { millis: ms.get() });
            run()
        }
        FaultType::LostResponse => {
            run();
            let cause = "an injected fault lost the response after the call ran; check what it did before you retry";
            Reply::refusal(&Code::Unavailable.because(cause))
        }
        FaultType::Malformed => {
            let whole = run();
            let half = whole.body.get(..whole.body.floor_char_boundary(whole.body.len() / 2)).unwrap_or_default();
            Reply { body: half.to_string().into(), ..whole }
        }
    };
    Answer { reply: reply.with("x-partifact-fault", fault.kind.name()), errand }
}
