//! Tells Cloudflare's own limits from passing failures, since a retry only makes the former worse.

use wasm_bindgen::JsValue;
use worker::Error;
use worker::js_sys::Reflect;

use crate::platform::error_line;
use crate::problem::{Code, Problem};

/// Logs the error, and returns what the caller should hear.
pub fn explain(event: &str, error: Error, otherwise: Problem) -> Problem {
    let message = error.to_string();
    super::log(&error_line(event, &message));
    let message = message.to_lowercase();
    let is_flagged = Reflect::get(&JsValue::from(error), &"overloaded".into()).is_ok_and(|flag| flag.is_truthy());
    if message.contains("exceeded allowed") && message.contains("free tier") {
        return Code::QuotaExceeded.because(
            "this sandbox has used up its daily quota on Cloudflare's free plan; wait until 00:00 UTC, or run one of \
             your own with rails-sandbox serve",
        );
    }
    if is_flagged || message.contains("is overloaded") {
        let cause = "this tenant is overloaded; send fewer calls at once, or spread them over several tenants";
        return Problem { retry_after_seconds: Some(10), ..Code::Unavailable.because(cause) };
    }
    otherwise
}
