//! The cap on new tenants, which Cloudflare's rate-limiting binding counts.

use std::rc::Rc;

use wasm_bindgen::JsValue;
use worker::js_sys::Promise;
use worker::wasm_bindgen_futures::{JsFuture, future_to_promise};

use super::glue;
use super::object::Shell;
use crate::routing::{client_address, too_many_new_tenants};
use crate::rpc::{Head, Reply};

pub async fn is_granted(verdict: Promise) -> bool {
    JsFuture::from(verdict).await.is_ok_and(|verdict| verdict.is_truthy())
}

pub fn refusal() -> worker::web_sys::Response {
    super::respond(Reply::refusal(&too_many_new_tenants()))
}

/// Answers a tenant's first request, if its sender may have another tenant. Requests that come at once count as one.
pub fn answer_if_granted(shell: Rc<Shell>, head: Head, over: usize, bytes: Vec<u8>) -> JsValue {
    let verdict = shell.admission.take().unwrap_or_else(|| glue::count_new_tenant(&shell.env, &client_address(&head)));
    shell.admission.set(Some(verdict.clone()));
    let response = async move {
        let granted = is_granted(verdict).await;
        shell.admission.set(None);
        Ok(if granted { shell.answer(&head, over, &bytes) } else { refusal().into() })
    };
    future_to_promise(response).into()
}
