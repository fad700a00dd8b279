//! Decides who answers a request: the Worker itself, or a tenant's Durable Object.

mod address;

pub use address::*;

use crate::rpc::{Answer, Body, Head, Reply};
use crate::tenant::Tenant;
use crate::world::Time;
use crate::{limits, site};

pub enum Destination {
    /// Answered without waking any tenant.
    Here(Reply),
    Tenant {
        object_name: String,
        body_limit: usize,
    },
}

pub fn destination(head: &Head) -> Destination {
    if head.verb() == "OPTIONS" && head.header("access-control-request-method").is_some() {
        return Destination::Here(preflight(head));
    }
    let address = match Address::of(head) {
        Ok(address) => address,
        Err(problem) => return Destination::Here(Reply::refusal(&problem)),
    };
    match address.route {
        Route::Site => Destination::Here(site::serve(head, &address.base_url(), address.path)),
        Route::Method | Route::Sink => {
            Destination::Tenant { object_name: address.tenant.object_name(), body_limit: limits::BODY_BYTES }
        }
    }
}

fn preflight(head: &Head) -> Reply {
    let usual = "authorization, content-type, partly-integration-id, x-partifact-tenant, x-partifact-observer";
    let asked = head.header("access-control-request-headers").filter(|names| names.is_ascii());
    Reply::empty(204)
        .with("access-control-allow-methods", "GET, POST, DELETE, OPTIONS")
        .with("access-control-allow-headers", asked.map_or(usual.into(), |asked| format!("{usual}, {asked}")))
        .with("access-control-max-age", "7200")
}

/// Answers a request that [`destination`] sent to this tenant.
pub fn serve(tenant: &mut Tenant, head: &Head, body: Body, now: Time) -> Answer {
    let answer = Address::of(head).and_then(|address| match address.route {
        Route::Sink => tenant.sink(head, body, now).map(Answer::from),
        _ => Ok(tenant.call(address.path, head, body, now)),
    });
    let Answer { reply, errand } = answer.unwrap_or_else(|problem| Reply::refusal(&problem).into());
    Answer { reply: reply.finished(|| tenant.new_request_id()), errand }
}
