//! The waiting that a tenant asks for. Other requests are served meanwhile.

use std::rc::Rc;

use wasm_bindgen::JsValue;
use worker::wasm_bindgen_futures::future_to_promise;
use worker::web_sys::Response;

use super::object::Shell;
use super::{admission, glue, sockets};
use crate::journal::FLUSH_MILLIS;
use crate::routing::client_address;
use crate::rpc::{Errand, Head, Reply, TenantName};
use crate::webhooks::outbox::{Delivery, Post};
use crate::webhooks::{Attempt, SIGNATURE_HEADER, TIMEOUT_MILLIS};
use crate::world::Id;

/// Lets the call's response get to its caller before the event does.
const HEAD_START_MILLIS: u32 = 10;

async fn send(Post { url, message }: &Post) -> Attempt {
    let at = glue::now();
    let outcome = glue::post(url, SIGNATURE_HEADER, &message.signature, &message.body, TIMEOUT_MILLIS).await;
    let attempt = match outcome {
        Ok(Some(status)) => Attempt::answered(at, status),
        Ok(None) => Attempt::unanswered(at, "no answer within 10 seconds"),
        Err(_) => Attempt::unanswered(at, "the connection failed; check that the consumer is listening at that URL"),
    };
    Attempt { duration_ms: glue::now().millis_since(at).try_into().unwrap_or_default(), ..attempt }
}

pub async fn deliver(shell: Rc<Shell>, delivery: Delivery) {
    glue::sleep(HEAD_START_MILLIS).await;
    let attempt = send(&delivery.post).await;
    // If this fails the event stays pending, and is sent again.
    let _ = shell.step(|tenant, now| tenant.end_delivery(&delivery, attempt, now));
}

pub async fn flush_journal(shell: Rc<Shell>) {
    glue::sleep(FLUSH_MILLIS).await;
    // After a failure the next call sets the timer again, so a broken store can't keep the object awake.
    let _ = shell.step(|tenant, _| tenant.journal.flush());
    shell.will_flush.set(false);
}

async fn probe(shell: Rc<Shell>, integration_id: Id, posts: Vec<Post>, reply: Reply) -> Response {
    let mut attempts = Vec::new();
    for post in &posts {
        attempts.push(send(post).await);
    }
    super::respond(match shell.step(|tenant, now| tenant.end_probe(integration_id, attempts, now)) {
        Ok(body) => Reply { body: body.into(), ..reply },
        Err(problem) => Reply::refusal(&problem),
    })
}

async fn fork(shell: Rc<Shell>, client: String, to: TenantName, document: String, reply: Reply) -> Response {
    if shell.caps_new_tenants && !admission::is_granted(glue::count_new_tenant(&shell.env, &client)).await {
        return admission::refusal();
    }
    let answer = glue::offer_world(&shell.env, &to.object_name(), document).await;
    if answer.ok() { glue::response(&reply) } else { answer }
}

fn promise(response: impl Future<Output = Response> + 'static) -> JsValue {
    future_to_promise(async { Ok(response.await.into()) }).into()
}

/// Returns a response or a promise of one.
pub fn run(shell: &Rc<Shell>, errand: Errand, reply: Reply, head: &Head) -> JsValue {
    match errand {
        Errand::Probe { integration_id, posts } => promise(probe(shell.clone(), integration_id, posts, reply)),
        Errand::Fork { to, document } => promise(fork(shell.clone(), client_address(head), to, document, reply)),
        Errand::Wait { millis } => promise(async move {
            glue::sleep(millis).await;
            glue::response(&reply)
        }),
        // Nothing is awaited here, so no event can slip between the greetings and the socket.
        Errand::Watch { greetings } => {
            let response = sockets::accept(&shell.state, &reply, &greetings);
            shell.count_watchers();
            response.into()
        }
    }
}
