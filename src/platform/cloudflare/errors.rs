//! Names the failures that a retry doesn't mend: Cloudflare's own limits, a full disk and a damaged database.

use wasm_bindgen::JsValue;
use worker::Error;
use worker::js_sys::Reflect;

use crate::platform::{damaged_database, error_line, tells_of_damage};
use crate::problem::{Code, Problem};

/// Logs the error, and returns what the caller should hear. `otherwise` gets the error's message.
fn explain(event: &str, error: Error, code: Code, otherwise: impl FnOnce(&str) -> Problem) -> Problem {
    let message = error.to_string();
    super::log(&error_line(event, &message));
    let lowered = message.to_lowercase();
    let says = |words| lowered.contains(words);
    let is_flagged = Reflect::get(&JsValue::from(error), &"overloaded".into()).is_ok_and(|flag| flag.is_truthy());
    let problem = if says("exceeded allowed") && says("free tier") {
        Code::QuotaExceeded.because(
            "this sandbox has used up its daily quota on Cloudflare's free plan; wait until 00:00 UTC, or run one of \
             your own with rails-sandbox serve",
        )
    } else if is_flagged || says("is overloaded") {
        let cause = "this tenant is overloaded; send fewer calls at once, or spread them over several tenants";
        Problem { retry_after_seconds: Some(10), ..Code::Unavailable.because(cause) }
    } else if says("sqlite_full") || says("database or disk is full") || says("no space left on device") {
        code.because("the sandbox can't store anything, since the disk is full; make room, and then repeat the call")
    } else if says("sqlite_ioerr") {
        code.because(
            "the sandbox can't use its disk, which may be full or failing; mend that, and then repeat the call",
        )
    } else {
        return otherwise(&message);
    };
    problem.passing()
}

pub fn of_storage(error: impl Into<Error>) -> Problem {
    explain("storage", error.into(), Code::Internal, |message| {
        if tells_of_damage(message) { damaged_database() } else { Problem::internal("its storage did not answer") }
    })
}

pub fn of_request(error: Error) -> Problem {
    explain("tenant", error, Code::Internal, |_| Problem::internal("the request could not be handled"))
}

/// None of our code runs in an object whose database the runtime can't open, so no reset can mend that one.
pub fn of_forwarding(error: Error, object_id: &str) -> Problem {
    let way_out = format!("use another tenant, or stop a local server and delete its files {object_id}.sqlite*");
    explain("forwarding", error, Code::Unavailable, |message| {
        Code::Unavailable.because(if tells_of_damage(message) {
            format!("this tenant's database is damaged, and can't be opened; {way_out}")
        } else if message.contains("internal error") {
            // The runtime gives the cause only to its own log.
            format!(
                "the runtime failed to run this tenant, and its log says why; if a retry fails too, either the disk \
                 is full, so make room, or the tenant's database is damaged, so {way_out}"
            )
        } else {
            "the tenant could not be reached; retry the call".into()
        })
    })
}
