//! The waiting that a tenant asks for. Other requests are served meanwhile.

use std::rc::Rc;

use worker::web_sys::Response;

use super::glue;
use super::object::Shell;
use crate::rpc::{Errand, Reply};
use crate::webhooks::outbox::{Delivery, Post};
use crate::webhooks::{Attempt, SIGNATURE_HEADER, TIMEOUT_MILLIS};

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

pub async fn run(shell: Rc<Shell>, errand: Errand, reply: Reply) -> Response {
    let reply = match errand {
        Errand::Probe { integration_id, posts } => {
            let mut attempts = Vec::new();
            for post in &posts {
                attempts.push(send(post).await);
            }
            let body = shell.step(|tenant, now| tenant.end_probe(integration_id, attempts, now));
            body.map(|body| Reply { body: body.into(), ..reply })
        }
    };
    super::respond(reply.unwrap_or_else(|problem| Reply::refusal(&problem)))
}
