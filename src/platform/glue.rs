//! The Rust side of `glue.js`.

use wasm_bindgen::prelude::*;
use worker::Env;
use worker::js_sys::{Array, Date, Uint8Array};
use worker::web_sys::{Request, Response};

use crate::rpc::{Body, Head, Reply};
use crate::world::Time;

#[wasm_bindgen(module = "/src/platform/glue.js", wasm_bindgen_futures = worker::wasm_bindgen_futures, js_sys = worker::js_sys)]
extern "C" {
    pub fn variable(env: &Env, name: &str) -> Option<String>;

    #[wasm_bindgen(js_name = headOf)]
    pub fn head_of(request: &Request) -> String;

    #[wasm_bindgen(js_name = discardBody)]
    pub async fn discard_body(request: &Request);

    #[wasm_bindgen(catch)]
    pub async fn forward(
        env: &Env,
        name: &str,
        request: &Request,
        head: &str,
        limit: usize,
    ) -> Result<Response, JsValue>;

    #[wasm_bindgen(catch, js_name = receive)]
    async fn receive_parts(request: &Request) -> Result<Array, JsValue>;

    #[wasm_bindgen(js_name = newResponse)]
    fn new_response(status: u16, header_lines: &str, body: &str) -> Response;

    #[wasm_bindgen(catch, js_name = setAlarm)]
    pub fn set_alarm(storage: &JsValue, time: f64) -> Result<(), JsValue>;
}

#[expect(clippy::cast_possible_truncation, reason = "the time is a whole number of milliseconds")]
pub fn now() -> Time {
    Time::from_millis(Date::now() as i64)
}

pub fn response(reply: &Reply) -> Response {
    let mut lines = String::with_capacity(256);
    for (name, value) in &reply.headers {
        lines.extend([name, "\n", value, "\n"]);
    }
    new_response(reply.status, &lines, &reply.body)
}

/// A request as the Worker forwarded it.
pub struct Received {
    pub head: Head,
    over: usize,
    bytes: Vec<u8>,
}

impl Received {
    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "the limit was a usize")]
    pub async fn from(request: &Request) -> Result<Self, JsValue> {
        let parts = receive_parts(request).await?;
        Ok(Self {
            head: Head(parts.get(0).as_string().unwrap_or_default()),
            over: parts.get(1).as_f64().unwrap_or_default() as usize,
            bytes: parts.get(2).unchecked_into::<Uint8Array>().to_vec(),
        })
    }

    pub fn body(&self) -> Body<'_> {
        if self.over > 0 { Body::Over(self.over) } else { Body::Bytes(&self.bytes) }
    }
}
