//! The browser's half of an install: the page that asks the user, and the redirect with the answer.

mod form;
mod link;
mod page;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use self::form::Form;
use self::link::InstallLink;
use crate::problem::{Code, Result, quoted};
use crate::rpc::{Reply, TenantName};
use crate::tenant::{Request, Tenant};
use crate::world::{Directory, Id};

pub const PATH: &str = "/auth/integration/authorize";

/// A space becomes `%20`, which every decoder reads, where `+` is a space only to some.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Where a link has led.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub tenant: &'a TenantName,
    /// A relative URL from this page to the sandbox's root.
    pub root: &'a str,
}

pub fn serve(tenant: &mut Tenant, request: Request, query: &str, place: Place) -> Reply {
    let reply = answer(tenant, request, query, place).unwrap_or_else(|problem| page::refusal(&problem, place));
    reply.with("cache-control", "no-store").with("referrer-policy", "no-referrer")
}

fn answer(tenant: &mut Tenant, request: Request, query: &str, place: Place) -> Result<Reply> {
    tenant.touch(request.now)?;
    if !matches!(&*request.head.verb, "GET" | "HEAD" | "POST") {
        return Ok(Reply::wrong_verb(&request.head.verb, "GET, HEAD, POST"));
    }
    let directory = tenant.view(request.now).single::<Directory>()?;
    let link = InstallLink::read(&Form::parse(query.as_bytes()), &directory)?;
    if request.head.verb != "POST" {
        return Ok(page::question(&link, place));
    }
    let form = Form::parse(request.body.bytes()?);
    match form.text("decision")?.as_deref().map(str::trim) {
        Some("allow") => {
            let (client_id, business_id) = (link.client.id.clone(), chosen_business(&form, &link)?);
            let issued = tenant.transact(request.now, |world| world.issue_access_code(client_id, Some(business_id)))?;
            Ok(redirect(link, "access_code", &issued.code))
        }
        Some("deny") => Ok(redirect(link, "error", "access_denied")),
        _ => Err(Code::BadRequest.because(
            "the form has no decision; post decision=allow or decision=deny, as application/x-www-form-urlencoded",
        )),
    }
}

fn chosen_business(form: &Form, link: &InstallLink) -> Result<Id> {
    let Some(given) = form.text("business_id")? else { return Ok(link.usual_business) };
    Id::parse(&given).filter(|id| link.businesses.iter().any(|business| business.id == *id)).ok_or_else(|| {
        let (given, kind) = (quoted(&given), link.scope.name());
        Code::BadRequest.because(format!("business_id {given} is no {kind} in this tenant; choose one on the page"))
    })
}

/// The URL's own query stays as it is, and the answer goes after it.
fn redirect(link: InstallLink, name: &str, value: &str) -> Reply {
    let InstallLink { destination: mut url, state, .. } = link;
    let own = url.query().filter(|own| !own.is_empty()).map(|own| format!("{own}&")).unwrap_or_default();
    url.set_query(Some(&format!("{own}{name}={value}&state={}", percent_encode(&state, RESERVED))));
    Reply::empty(303).with("location", String::from(url))
}
