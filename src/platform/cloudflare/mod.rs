//! The host on Cloudflare: a Worker, and a Durable Object for each tenant.

mod alarm;
mod errors;
pub mod http;
mod new_tenants;
mod object;
mod post;
mod sockets;
mod storage;
mod timer;

use std::cell::OnceCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use worker::{Env, Request, Response, console_error, js_sys};

use crate::problem::Result;
use crate::routing;
use crate::settings::Settings;
use crate::world::Time;

#[wasm_bindgen]
extern "C" {
    /// `entry.js` defines it, so that an edit to a page compiles no Rust.
    #[wasm_bindgen(js_name = builtAsset)]
    fn built_asset(name: &str) -> Option<Vec<u8>>;
}

fn now() -> Time {
    super::time_from(js_sys::Date::now())
}

fn log(line: &str) {
    console_error!("{line}");
}

/// In wrangler.toml a variable may also be a number or a list, which `Env::var` refuses.
fn variable(env: &Env, name: &str) -> Option<String> {
    let value = js_sys::Reflect::get(env, &name.into()).ok().filter(|value| !value.is_null_or_undefined())?;
    value.as_string().or_else(|| js_sys::JSON::stringify(&value).ok().map(String::from))
}

pub fn settings(env: &Env) -> Result<Rc<Settings>> {
    thread_local!(static SETTINGS: OnceCell<Result<Rc<Settings>>> = const { OnceCell::new() });
    let read = || routing::read_settings(&|name| variable(env, name), super::assets_from(built_asset));
    SETTINGS.with(|settings| settings.get_or_init(read).clone())
}

/// Hands a request to a tenant's Durable Object.
pub async fn forward(env: &Env, object_name: &str, request: Request) -> worker::Result<Response> {
    let sent = async { env.durable_object("TENANTS")?.get_by_name(object_name)?.fetch_with_request(request).await };
    sent.await.or_else(|error| {
        let id = env.durable_object("TENANTS").and_then(|objects| Ok(objects.id_from_name(object_name)?.to_string()));
        http::refusal(&errors::of_forwarding(error, &id.unwrap_or_default()))
    })
}
