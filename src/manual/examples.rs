//! Runs a method's example, so that the response shown beside it is a real one.

use std::rc::Rc;

use serde_json::Value;

use super::request_fields;
use crate::assets::Assets;
use crate::journal::Via;
use crate::problem::{Problem, Result};
use crate::rpc::{Body, Head, JSON, Method, REQUEST_FIELDS, SUPPLIER};
use crate::settings::Settings;
use crate::tenant::{Allowance, Request, Stores, Tenant, method_named};
use crate::world::{Credential, Random, Role, Time, parse_row, scenarios};

/// 2026-03-02 at 09:00 UTC.
const MOMENT: i64 = 1_772_442_000_000;

/// The seeded credential that may call a method, if it needs one.
pub fn credential_for(method: &Method) -> Result<Option<Credential>> {
    let scope = if method.access == SUPPLIER { Role::Supplier } else { Role::Repairer };
    let mut seeded = scenarios::named(scenarios::DEFAULT)?.credentials.into_iter();
    Ok(seeded.find(|credential| method.access.needs_credential() && credential.scope == scope))
}

fn call(tenant: &mut Tenant, method: &Method, body: &str, now: Time) -> Result<Value> {
    let (authorization, integration_id) = credential_for(method)?
        .map(|credential| (format!("Bearer {}", credential.api_key), credential.integration_id.to_string()))
        .unwrap_or_default();
    let headers =
        [("authorization", &*authorization), ("partly-integration-id", &integration_id), ("content-type", JSON)];
    let (path, head, body) = (&method.path(), &Head::new("POST", "", &headers), Body::Bytes(body.as_bytes()));
    let reply = tenant.call(Request { path, head, body, in_base_world: false, via: Via::Http, now }).reply;
    tenant.step(Allowance::UNLIMITED, now);
    if reply.status != 200 {
        return Err(Problem::internal(format!("the example of {} was answered with {}", method.name, reply.body)));
    }
    parse_row(&reply.body)
}

pub fn response_to(method: &Method) -> Result<Value> {
    let now = Time::from_millis(MOMENT);
    // The checked-in list may be out of date, since it is generated along with the examples.
    let assets = Assets::new(|name| (name == REQUEST_FIELDS).then(|| request_fields::document().to_string()));
    let settings = Rc::new(Settings::read(&|_| None, assets)?);
    let mut tenant = Tenant::open(Stores::in_memory(), Random::new(method.name), settings)?;
    tenant.touch(now)?;
    tenant.transact(now, |world| world.load(scenarios::named(method.example.scenario)?))?;
    for (name, body) in method.example.steps {
        call(&mut tenant, method_named(name)?, body, now)?;
    }
    call(&mut tenant, method, method.example.body, now)
}
