//! Sends a webhook. It follows no redirect and reads no response body.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::{Either, select};
use worker::{AbortController, Delay, Fetch, Method, Request, RequestInit, RequestRedirect, Result};

use crate::tenant::Outgoing;
use crate::webhooks::PostResult;
use crate::webhooks::outbox::Post;

fn request_for(post: &Post) -> Result<Request> {
    let mut init = RequestInit::new();
    init.with_method(Method::Post)
        .with_headers(post.headers().collect())
        .with_redirect(RequestRedirect::Manual)
        .with_body(Some(post.message.body.as_str().into()));
    Request::new_with_init(&post.url, &init)
}

fn pause(millis: u32) -> Delay {
    Duration::from_millis(millis.into()).into()
}

pub async fn send(outgoing: &Outgoing) -> PostResult {
    pause(outgoing.after_millis).await;
    let abort = AbortController::default();
    let signal = abort.signal();
    let exchange = pin!(async { Fetch::Request(request_for(&outgoing.post)?).send_with_signal(&signal).await });
    let result = match select(exchange, pause(outgoing.timeout_millis)).await {
        Either::Left((Ok(response), _)) => PostResult::Answered(response.status_code()),
        Either::Left((Err(error), _)) if error.to_string().contains("Too many subrequests") => PostResult::NotSent,
        Either::Left((Err(error), _)) => PostResult::Failed(error.to_string()),
        Either::Right(_) => PostResult::TimedOut,
    };
    // This also frees the connection of a response whose body is unread.
    abort.abort();
    result
}
