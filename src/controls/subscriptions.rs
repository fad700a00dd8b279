use serde_json::value::to_raw_value;

use super::{CONTROL, IntegrationRef, SEEDED_INTEGRATION};
use crate::methods::views;
use crate::rpc::prelude::*;
use crate::webhooks::guard::{self, Target};
use crate::webhooks::outbox::Post;
use crate::webhooks::probe::{self, ProbeResult, Probed};
use crate::webhooks::{Attempt, Signed, sink};
use crate::world::{Credential, Order, OrderStatus, Packed, Role, Window, World, scenarios};

pub const TO_SINK: (&str, &str) =
    ("webhooks.subscribe", r#"{"integration_id": "0c000000-0000-4000-8000-000000000001", "url": "/__webhooks/sink"}"#);

pub const SUBSCRIBE: Method = Method {
    name: TO_SINK.0,
    about: "Send an integration's events to a URL. Subscribing again replaces it. The host must be loopback or one \
            that the operator allowed, unless the path is that of the reference consumer, `/__webhooks/sink`.",
    access: Access::Subscription,
    example: Example::of(TO_SINK.1),
    handler: &Typed(subscribe),
    ..CONTROL
};

// The fields are optional here so that a missing one gets its own reason.
#[derive(Deserialize, JsonSchema)]
#[schemars(extend("required" = ["integration_id", "url"]))]
struct Subscription {
    /// Whose events to send, as in `credentials.list`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    #[schemars(with = "Id", !default)]
    integration_id: Option<Name>,
    /// Where to post them.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    #[schemars(with = "Name", !default)]
    url: Option<Name>,
}

fn refuse(reason: &'static str, cause: impl Into<String>) -> Problem {
    Problem { reason: Some(reason), ..Code::BadRequest.because(cause) }
}

fn required(field: &str, value: Option<Name>) -> Result<Name> {
    value.ok_or_else(|| refuse("missing_field", format!("{field} is missing; add it")))
}

fn set_url(world: &mut World, integration_id: &str, url: Option<Name>) -> Result<Done> {
    let id = Id::parse(integration_id);
    let (id, is_new) = world.edit_single(|credentials: &mut Vec<Credential>| {
        let credential = credentials.iter_mut().find(|it| Some(it.integration_id) == id).ok_or_else(|| {
            refuse("unknown_integration", "this tenant has no such integration")
                .so(Remedy::LookUp { missing: Missing::Integration })
        })?;
        Ok((credential.integration_id, std::mem::replace(&mut credential.webhook_url, url.clone()) != url))
    })?;
    if is_new {
        probe::forget(world, id)?;
    }
    Ok(Done::OK)
}

fn subscribe(call: &mut Call, request: Subscription) -> Result<Done> {
    let (integration_id, url) = (required("integration_id", request.integration_id)?, required("url", request.url)?);
    let target =
        guard::judge(&url, call.settings).map_err(|why| Problem { reason: Some("url_not_loopback"), ..why })?;
    call.hint = (target == Target::Withheld).then(guard::withheld);
    set_url(&mut call.world, &integration_id, Some(url))
}

#[derive(Deserialize, JsonSchema)]
#[schemars(extend("required" = ["integration_id"]))]
struct Unsubscription {
    /// Whose events to stop sending.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    #[schemars(with = "Id", !default)]
    integration_id: Option<Name>,
}

pub const UNSUBSCRIBE: Method = Method {
    name: "webhooks.unsubscribe",
    about: "Stop sending an integration's events. They are still recorded.",
    example: SEEDED_INTEGRATION,
    handler: &Typed(|call, request: Unsubscription| {
        set_url(&mut call.world, &required("integration_id", request.integration_id)?, None)
    }),
    ..SUBSCRIBE
};

pub const PROBE: Method = Method {
    name: "webhooks.probe",
    about: "Test whether the subscribed consumer verifies deliveries. It gets a valid event and the same one again, \
            which it should accept, then a tampered, a stale and an unsigned one, which it should refuse.",
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: SEEDED_INTEGRATION.after(&[TO_SINK]),
    handler: &Typed(run_probe),
    ..CONTROL
};

/// The probe's event is one that a consumer can act on without harm.
fn probe_messages(world: &World, credential: &Credential) -> Result<Vec<Signed>> {
    let (owner, now) = (credential.business_id, world.now());
    let (event, data) = if credential.scope == Role::Repairer {
        let own = world.list_jobs(owner, Window::first(1)).next().transpose()?.map(|(_, job)| job);
        let job = own.or(scenarios::named(scenarios::DEFAULT)?.jobs.last().map(Packed::unpack).transpose()?);
        (EventType::JobUpdated, to_raw_value(&job.as_ref().map(views::Job::from)))
    } else {
        let sample = scenarios::named("awaiting-confirmation")?.procurements.last().map(Packed::unpack).transpose()?;
        let order = sample.map(|order| Order {
            id: world.unseeded_id(),
            supplier_id: owner,
            status: OrderStatus::Cancelled,
            cancelled_by: Some(Role::Repairer),
            updated_at: now,
            ..order
        });
        (EventType::OrderCancelled, to_raw_value(&order.as_ref().map(views::Procurement::from)))
    };
    probe::messages(world, credential, event, &data.map_err(Problem::internal)?)
}

fn run_probe(call: &mut Call, IntegrationRef { integration_id }: IntegrationRef) -> Result<ProbeResult> {
    let credential = call.world.credential(integration_id)?;
    let unusable = |why: &str| Code::Unprocessable.because(why);
    let url = credential.webhook_url.as_ref();
    let url = url.ok_or_else(|| unusable("this integration has no subscription").so(Remedy::SubscribeToProbe))?;
    let messages = probe_messages(&call.world, &credential)?.into_iter();
    let target = guard::judge(url, call.settings).map_err(|why| Problem { code: Code::Unprocessable, ..why })?;
    let probed = Probed { integration_id, url: url.clone(), is_sink: target == Target::Sink };
    match target {
        Target::Withheld => Err(unusable("a public sandbox can't reach your machine; run the probe on a local one")),
        Target::Network(url) => {
            let posts = messages.map(|message| Post { url: url.clone(), message }).collect();
            call.follow_up = Some(FollowUp::Probe { probed, posts });
            Ok(ProbeResult::default())
        }
        Target::Sink => {
            let deliver = |Signed { body, signature }| {
                let signature = Some(signature.as_str()).filter(|it| !it.is_empty());
                let status = sink::receive(&mut call.world, body.as_bytes(), signature)?.status();
                Ok(Attempt::answered(call.world.real_now, status))
            };
            let attempts = messages.map(deliver).collect::<Result<_>>()?;
            probe::conclude(&mut call.world, probed, attempts)
        }
    }
}
