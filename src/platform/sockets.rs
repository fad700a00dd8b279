//! The watch sockets. The runtime holds them, so the object can hibernate while they stay open.

use wasm_bindgen::prelude::*;
use worker::State;
use worker::web_sys::Response;

use super::glue;
use crate::rpc::Reply;

#[wasm_bindgen(raw_module = "#platform/sockets.js")]
extern "C" {
    #[wasm_bindgen(js_name = accept)]
    fn accept_raw(state: &JsValue, headers: JsValue, messages: &str) -> Response;

    #[wasm_bindgen(js_name = broadcast)]
    fn broadcast_raw(state: &JsValue, messages: &str) -> usize;
}

pub fn accept(state: &State, reply: &Reply, greetings: &[String]) -> Response {
    accept_raw(state.as_raw(), glue::headers(reply), &greetings.join("\n"))
}

/// Returns how many sockets are open.
pub fn broadcast(state: &State, messages: &[String]) -> usize {
    broadcast_raw(state.as_raw(), &messages.join("\n"))
}

pub fn count(state: &State) -> usize {
    broadcast(state, &[])
}
