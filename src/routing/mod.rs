//! Decides who answers a request: the host itself, or a tenant.

mod address;
mod gate;
mod new_tenants;
mod purpose;

pub use address::{Address, Route};
pub use new_tenants::{client_address, founds, too_many_new_tenants};
pub use purpose::{Purpose, purpose};

use std::rc::Rc;

use serde_json::json;

use crate::assets::Assets;
use crate::journal::Via;
use crate::problem::{Code, Problem, Result};
use crate::rpc::{Answer, Body, FollowUp, Head, Reply, Unpacked, unpack};
use crate::settings::Settings;
use crate::site::Visit;
use crate::tenant::{Outcome, Request, Tenant};
use crate::world::{Time, scenarios};
use crate::{consent, controls, limits, mcp, site};

pub enum Destination {
    /// Answered without waking any tenant.
    Here(Reply),
    Tenant {
        object_name: String,
    },
}

/// `variable` looks a setting up by name.
pub fn read_settings(variable: &dyn Fn(&str) -> Option<String>, assets: Assets) -> Result<Rc<Settings>> {
    let settings = Settings::read(variable, assets)?;
    scenarios::check_setting(&settings)?;
    Ok(settings.into())
}

pub fn destination(head: &Head, settings: &Settings) -> Result<Destination> {
    if head.verb == "OPTIONS" && head.header("access-control-request-method").is_some() {
        return Ok(Destination::Here(preflight(head)));
    }
    let address = Address::of(head, settings)?;
    if address.route == Route::Site {
        let visit = Visit {
            head,
            assets: &settings.assets,
            origin: address.origin(),
            base_url: &address.base_url(),
            root: &address.way_to_root(),
            path: address.path,
            query: address.query,
        };
        return site::serve(&visit).map(Destination::Here);
    }
    if address.is_control()
        && let Err(problem) = gate::check(head, address.token.as_deref(), settings)
    {
        return if address.route == Route::Mcp { Ok(Destination::Here(mcp_refusal(&problem))) } else { Err(problem) };
    }
    Ok(Destination::Tenant { object_name: address.tenant.object_name() })
}

/// An MCP client shows its user the body, and no header.
fn mcp_refusal(problem: &Problem) -> Reply {
    Reply::refusal_with_body(
        problem,
        json!({ "type": problem.code.name(), "message": problem.hint().to_string() }).to_string(),
    )
}

pub fn body_limit(head: &Head, settings: &Settings) -> usize {
    let is_import = Address::of(head, settings).is_ok_and(|address| controls::world::IMPORT.is_at(address.path));
    if is_import { limits::IMPORT_BYTES } else { limits::BODY_BYTES }
}

fn preflight(head: &Head) -> Reply {
    let usual = "authorization, content-type, partly-integration-id, x-partifact-tenant, x-partifact-observer";
    let asked = head.header("access-control-request-headers").filter(|names| names.is_ascii());
    Reply::empty(204)
        .with("access-control-allow-methods", "GET, POST, DELETE, OPTIONS")
        .with("access-control-allow-headers", asked.map_or(usual.into(), |asked| format!("{usual}, {asked}")))
        .with("access-control-max-age", "7200")
}

fn watch(tenant: &Tenant, head: &Head, query: &str, now: Time) -> Result<Answer> {
    if head.verb != "GET" {
        return Ok(Reply::wrong_verb(&head.verb, "GET").into());
    }
    if !head.header("upgrade").is_some_and(|value| value.eq_ignore_ascii_case("websocket")) {
        return Err(Code::BadRequest.because("this route is a WebSocket; connect with a WebSocket client"));
    }
    let after = query.split('&').find_map(|pair| pair.strip_prefix("after=")).filter(|after| !after.is_empty());
    let unreadable = || Code::BadRequest.because("after is not a sequence number; send one from an earlier message");
    let after = after.map(|after| after.parse().ok().filter(|it| *it < 1 << 53).ok_or_else(unreadable)).transpose()?;
    let mut reply = Reply::empty(101);
    let offered = head.header("sec-websocket-protocol").unwrap_or_default();
    if offered.split(',').any(|protocol| protocol.trim() == "rails-sandbox") {
        reply = reply.with("sec-websocket-protocol", "rails-sandbox");
    }
    Ok(Answer { reply, follow_up: Some(FollowUp::Watch { greetings: tenant.greetings(after, now)? }) })
}

/// Answers a request that [`destination`] sent to this tenant.
pub fn serve(tenant: &mut Tenant, head: &Head, body: Body, now: Time) -> Outcome {
    let settings = tenant.settings.clone();
    let unpacked = unpack(head, body, || body_limit(head, &settings));
    let body = unpacked.as_ref().map_or(body, Unpacked::body);
    let answer = Address::of(head, &settings).and_then(|address| {
        let request =
            Request { path: address.path, head, body, in_base_world: address.tenant.is_base(), via: Via::Http, now };
        let only_watches = address.only_watches(head);
        if let Err(problem) = tenant.admit(only_watches, 1, now) {
            return if only_watches { Err(problem) } else { Ok(tenant.turn_away(request, &problem)) };
        }
        match address.route {
            Route::Watch => watch(tenant, head, address.query, now),
            Route::Consent => {
                let place = consent::Place { tenant: &address.tenant, root: &address.way_to_root() };
                Ok(consent::serve(tenant, request, address.query, place).into())
            }
            Route::Mcp => mcp::serve(tenant, request, address.origin()),
            Route::Sink => tenant.sink(request).map(Answer::from),
            Route::Method | Route::Site => Ok(tenant.call(request)),
        }
    });
    let Answer { reply, follow_up } = answer.unwrap_or_else(|problem| Reply::refusal(&problem).into());
    let reply = reply.finished(|| tenant.new_request_id());
    tenant.outcome_of(Answer { reply, follow_up }, now)
}
