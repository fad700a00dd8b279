//! What the engine asks of JavaScript. `js/engine/bindings.d.ts` describes each call.

use wasm_bindgen::prelude::*;

use crate::platform::{failure_line, finished};
use crate::rpc::Reply;
use crate::tenant::{Outgoing, Ticket};

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Host;

    #[wasm_bindgen(method)]
    pub fn setting(this: &Host, name: &str) -> Option<String>;

    #[wasm_bindgen(method)]
    pub fn asset(this: &Host, name: &str) -> Option<Vec<u8>>;

    #[wasm_bindgen(method)]
    pub fn now(this: &Host) -> f64;

    #[wasm_bindgen(method)]
    fn respond(this: &Host, call: f64, status: u16, headers: &str, body: &str);

    #[wasm_bindgen(method)]
    fn hold(this: &Host, call: f64, tenant: &str, ticket: f64);

    #[wasm_bindgen(method, js_name = hangUp)]
    pub fn hang_up(this: &Host, call: f64);

    #[wasm_bindgen(method)]
    fn accept(this: &Host, call: f64, tenant: &str, headers: &str, greetings: Vec<String>);

    #[wasm_bindgen(method)]
    pub fn notify(this: &Host, tenant: &str, messages: Vec<String>);

    #[wasm_bindgen(method)]
    fn post(this: &Host, tenant: &str, ticket: f64, url: &str, headers: &str, body: &str, after: u32, timeout: u32);

    #[wasm_bindgen(method, js_name = wakeAt)]
    pub fn wake_at(this: &Host, tenant: &str, time: Option<f64>);

    #[wasm_bindgen(method)]
    pub fn log(this: &Host, line: &str);

    #[derive(Clone)]
    pub type Databases;

    #[wasm_bindgen(method, catch)]
    pub fn execute(this: &Databases, tenant: &str, text: &str, values: Vec<JsValue>) -> Result<Vec<String>, JsValue>;

    #[wasm_bindgen(method, catch)]
    pub fn delete(this: &Databases, tenant: &str) -> Result<(), JsValue>;

    pub type StorageError;

    #[wasm_bindgen(method, getter)]
    pub fn hint(this: &StorageError) -> Option<String>;

    #[wasm_bindgen(js_name = String)]
    pub fn text_of(value: &JsValue) -> String;
}

fn header_lines<'a>(headers: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let mut lines = String::with_capacity(512);
    for (name, value) in headers {
        lines.extend([if lines.is_empty() { "" } else { "\n" }, name, ":", value]);
    }
    lines
}

fn headers_of(reply: &Reply) -> String {
    header_lines(reply.headers.iter().map(|(name, value)| (*name, &**value)))
}

impl Host {
    pub fn reply(&self, call: f64, reply: Reply) {
        let reply = finished(reply);
        failure_line(&reply).inspect(|line| self.log(line));
        self.respond(call, reply.status, &headers_of(&reply), &reply.body);
    }

    pub fn open_socket(&self, call: f64, tenant: &str, reply: &Reply, greetings: Vec<String>) {
        self.accept(call, tenant, &headers_of(reply), greetings);
    }

    #[expect(clippy::cast_precision_loss, reason = "tickets are below 2^53")]
    pub fn note_held(&self, call: f64, tenant: &str, ticket: Ticket) {
        self.hold(call, tenant, ticket.0 as f64);
    }

    #[expect(clippy::cast_precision_loss, reason = "tickets are below 2^53")]
    pub fn send(&self, tenant: &str, Outgoing { ticket, post, after_millis, timeout_millis }: Outgoing) {
        let headers = header_lines(post.headers());
        self.post(tenant, ticket.0 as f64, &post.url, &headers, &post.message.body, after_millis, timeout_millis);
    }
}
