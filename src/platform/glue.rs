//! The Rust side of `glue.js`.

use wasm_bindgen::prelude::*;
use worker::Env;
use worker::js_sys::{Date, Promise};
use worker::web_sys::Response;

use crate::rpc::Reply;
use crate::world::Time;

// With `module`, the wasm would hold the path of the checkout that built it. esbuild resolves a `raw_module`.
#[wasm_bindgen(raw_module = "#platform/glue.js", wasm_bindgen_futures = worker::wasm_bindgen_futures, js_sys = worker::js_sys)]
extern "C" {
    pub fn variable(env: &Env, name: &str) -> Option<String>;

    #[wasm_bindgen(js_name = logError)]
    pub fn log_error(event: &str, error: &JsValue);

    #[wasm_bindgen(js_name = capsNewTenants)]
    pub fn caps_new_tenants(env: &Env) -> bool;

    /// Resolves to whether the client is within the cap.
    #[wasm_bindgen(js_name = countNewTenant)]
    pub fn count_new_tenant(env: &Env, client: &str) -> Promise;

    #[wasm_bindgen(js_name = offerWorld)]
    pub async fn offer_world(env: &Env, name: &str, document: String) -> Response;

    #[wasm_bindgen(js_name = headersFrom)]
    fn headers_from(lines: &str) -> JsValue;

    pub async fn sleep(millis: u32);

    #[wasm_bindgen(catch, js_name = post)]
    async fn post_untyped(url: &str, header: &str, value: &str, body: &str, timeout: u32) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = newResponse)]
    fn new_response(status: u16, header_lines: &str, body: &str) -> Response;

    #[wasm_bindgen(catch, js_name = setAlarm)]
    pub fn set_alarm(storage: &JsValue, time: f64) -> Result<(), JsValue>;
}

#[expect(clippy::cast_possible_truncation, reason = "the time is a whole number of milliseconds")]
pub fn now() -> Time {
    Time::from_millis(Date::now() as i64)
}

fn header_lines(reply: &Reply) -> String {
    let mut lines = String::with_capacity(256);
    for (name, value) in &reply.headers {
        lines.extend([name, "\n", value, "\n"]);
    }
    lines
}

pub fn headers(reply: &Reply) -> JsValue {
    headers_from(&header_lines(reply))
}

pub fn response(reply: &Reply) -> Response {
    new_response(reply.status, &header_lines(reply), &reply.body)
}

/// The HTTP status, or nothing if the time ran out.
#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "a status has three digits")]
pub async fn post(url: &str, header: &str, value: &str, body: &str, timeout: u32) -> Result<Option<u16>, JsValue> {
    Ok(post_untyped(url, header, value, body, timeout).await?.as_f64().map(|status| status as u16))
}
