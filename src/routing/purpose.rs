//! What a request asks for, told before it is served. The drill needs that to choose which call to trouble.

use serde::Serialize;

use super::{Address, Route};
use crate::problem::Result;
use crate::rpc::{Access, Call, Effect, Head, Method, Presented};
use crate::tenant::{Tenant, method_at};
use crate::world::{Credential, Id, Role, Time};

#[derive(Serialize)]
pub struct Purpose {
    tenant: String,
    method: &'static str,
    is_control: bool,
    is_read: bool,
    /// True for a read that meets no fault and stays out of the journal.
    is_observer: bool,
    /// Null for a control, and for a caller that the world doesn't know.
    side: Option<Role>,
    /// As the caller gave it.
    integration_id: Option<Id>,
}

fn side_of(tenant: &Tenant, method: &Method, head: &Head, body: &[u8], now: Time) -> Result<Option<Role>> {
    // Nothing that is written to this view is kept.
    let mut call = Call::new(tenant.view(now), &tenant.settings, &tenant.journal);
    let credential = if method.access == Access::Open {
        // An install is for the side whose credential it would make.
        if method.handler.run(&mut call, &String::from_utf8_lossy(body)).is_err() {
            return Ok(Some(Role::Repairer));
        }
        call.world.single::<Vec<Credential>>()?.last().cloned()
    } else {
        let id = Presented::of(head).integration_id.and_then(Id::parse);
        id.map(|id| call.world.find_credential(id)).transpose()?.flatten()
    };
    Ok(credential.map(|it| it.scope))
}

/// Nothing unless the request is a POST to a method or a control. It changes no world.
pub fn purpose(tenant: &mut Tenant, head: &Head, body: &[u8], now: Time) -> Option<Purpose> {
    let settings = tenant.settings.clone();
    let address = Address::of(head, &settings).ok().filter(|it| it.route == Route::Method && head.verb == "POST")?;
    let method = method_at(address.path).ok()?;
    let integration_id = Presented::of(head).integration_id.and_then(Id::parse);
    let side = match method.access {
        Access::Scope(side) => Some(side),
        Access::Sandbox | Access::Subscription => None,
        Access::Open | Access::AnyScope => tenant.observe(now, |it| side_of(it, method, head, body, now)).ok()?,
    };
    Some(Purpose {
        tenant: address.tenant.as_str().into(),
        method: method.name,
        is_control: method.is_control(),
        is_read: method.effect == Effect::Reads,
        is_observer: address.only_watches(head),
        side,
        integration_id,
    })
}
