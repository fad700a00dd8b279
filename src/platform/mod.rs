//! The thin shell around the sandbox. Only this module knows Cloudflare, awaits, or reads a clock.

mod admission;
mod errands;
mod glue;
mod object;
mod sockets;
mod sqlite;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use worker::{Env, web_sys};

use crate::problem::{Problem, Result};
use crate::routing::{self, Destination};
use crate::rpc::{Head, Reply};
use crate::settings::Settings;
use crate::site::Assets;
use crate::world::{Id, Random};

thread_local! {
    static SETTINGS: OnceCell<Result<Rc<Settings>>> = const { OnceCell::new() };
    static ENTROPY: RefCell<Option<Random>> = const { RefCell::new(None) };
    static ASSETS: RefCell<Assets> = RefCell::default();
}

#[wasm_bindgen(js_name = addAsset)]
pub fn add_asset(name: String, text: String) {
    ASSETS.with_borrow_mut(|assets| assets.insert(name, text));
}

fn settings(env: &Env) -> Result<Rc<Settings>> {
    SETTINGS.with(|settings| {
        let read = || {
            console_error_panic_hook::set_once();
            Settings::read(&|name| glue::variable(env, name)).map(Rc::new)
        };
        settings.get_or_init(read).clone()
    })
}

/// From one generator for the isolate, which the system's randomness keys once.
fn random_id() -> Result<Id> {
    ENTROPY.with_borrow_mut(|entropy| {
        if let Some(entropy) = entropy {
            return Ok(entropy.id());
        }
        let mut key = [0; 16];
        getrandom::fill(&mut key).map_err(Problem::internal)?;
        Ok(entropy.insert(Random::new(format!("{:x}", u128::from_le_bytes(key)))).id())
    })
}

/// Sends a reply that no tenant has finished.
fn respond(reply: Reply) -> web_sys::Response {
    glue::response(&reply.finished(|| format!("req_{}", random_id().unwrap_or(Id::NOBODY).hex())))
}

/// Returns the response, or else the body's limit and the name of the tenant's object, with a space between.
///
/// `door.js` does the waiting, which is cheaper there than in the futures of `#[event(fetch)]`.
#[wasm_bindgen]
pub fn route(head: String, env: &Env) -> JsValue {
    let find =
        |settings: Rc<Settings>| ASSETS.with_borrow(|assets| routing::destination(&Head(head), &settings, assets));
    match settings(env).and_then(find) {
        Ok(Destination::Tenant { object_name, body_limit }) => format!("{body_limit} {object_name}").into(),
        Ok(Destination::Here(reply)) => respond(reply).into(),
        Err(problem) => respond(Reply::refusal(&problem)).into(),
    }
}
