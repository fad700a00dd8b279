//! Tools for the webhooks that go to a developer's consumer.

use super::prelude::*;
use crate::controls::{events, subscriptions};
use crate::webhooks::outbox::Pending;
use crate::webhooks::{self, Attempt, DeliveryStatus, Event, EventFilter};
use crate::world::{FaultType, Time, Window, World};

const EVENTS_SHOWN: usize = 10;

pub const LIST_WEBHOOKS: Tool = Tool {
    name: "list_webhooks",
    title: "List webhooks",
    about: "See why webhooks failed: the newest undelivered events, or with all, any.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(list_webhooks),
};

#[derive(Deserialize, JsonSchema)]
struct WebhookQuery {
    event_id: Option<Id>,
    all: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct Webhook {
    event_id: Id,
    event_type: EventType,
    integration_id: Id,
    /// Where that integration's events go now.
    url: Option<Name>,
    status: DeliveryStatus,
    why: String,
    attempts: usize,
    next_attempt_at: Option<Time>,
}

#[derive(Serialize, JsonSchema)]
struct Webhooks {
    /// Newest first.
    items: Vec<Webhook>,
    matching: usize,
}

fn is_lost(event: &Event) -> bool {
    event.fault() == Some(FaultType::LostEvent) && event.attempts.is_empty()
}

fn has_failed(event: &Event) -> bool {
    event.status() != DeliveryStatus::Delivered && (!event.attempts.is_empty() || is_lost(event))
}

fn describe(world: &World, (sequence, event): &(u64, Event)) -> Outcome<Webhook> {
    let next_attempt_at = world.numbered::<Pending>(*sequence)?.map(|pending| pending.due);
    let why = match event.attempts.last() {
        _ if next_attempt_at.is_some_and(|due| due <= world.now()) => "an attempt is under way; look again".into(),
        Some(attempt @ Attempt { status: Some(300..=399), error: Some(_), .. }) => {
            format!("{}; to do that, call resend_webhook with a url", attempt.summary())
        }
        Some(attempt) => attempt.summary(),
        None if is_lost(event) => "an injected fault lost it".into(),
        None => "nobody was subscribed".into(),
    };
    Ok(Webhook {
        event_id: event.id,
        event_type: event.kind,
        integration_id: event.integration_id,
        url: world.find_credential(event.integration_id)?.and_then(|it| it.webhook_url),
        status: event.status(),
        why,
        attempts: event.attempts.len(),
        next_attempt_at,
    })
}

fn list_webhooks(agent: &mut Agent, WebhookQuery { event_id, all }: WebhookQuery) -> Outcome<Guided<Webhooks>> {
    let world = agent.world();
    let mut found = match event_id {
        Some(id) => vec![events::event_with_id(&world, id)?],
        None => webhooks::events(&world, Window::ALL, &EventFilter::default())?.collect::<Result<_, _>>()?,
    };
    let has_events = !found.is_empty();
    found.retain(|(_, event)| event_id.is_some() || all == Some(true) || has_failed(event));
    let items = found.iter().rev().take(EVENTS_SHOWN).map(|it| describe(&world, it)).collect::<Outcome<Vec<_>>>()?;
    let next = match found.iter().rfind(|(_, event)| has_failed(event)) {
        Some((_, event)) => {
            Next::call("resend_webhook", json!({ "event_id": event.id }), "send it again once the cause is put right")
        }
        None if !items.is_empty() => Next::say("None of these failed. resend_webhook sends any of them again."),
        None if has_events => {
            Next::say("No delivery has failed. With all, you also see events that had no subscriber.")
        }
        None => {
            Next::say("This tenant has had no event. Check that the code names the same tenant as this server's URL.")
        }
    };
    guided(Webhooks { items, matching: found.len() }, next)
}

pub const RESEND_WEBHOOK: Tool = Tool {
    name: "resend_webhook",
    title: "Resend a webhook",
    about: "Send an event again. A url becomes its integration's subscription.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Posts,
    handler: &Handles(resend_webhook),
};

#[derive(Deserialize, JsonSchema)]
struct Resend {
    event_id: Id,
    url: Option<Name>,
}

#[derive(Serialize, JsonSchema)]
struct Resent {
    url: Name,
}

fn resend_webhook(agent: &mut Agent, Resend { event_id, url }: Resend) -> Outcome<Guided<Resent>> {
    let integration_id = events::event_with_id(&agent.world(), event_id)?.1.integration_id;
    let credential = agent.world().find_credential(integration_id)?;
    let credential = credential.ok_or_else(|| Code::NotFound.because("this event's credential has been revoked"))?;
    if url.is_some() {
        agent.control(&subscriptions::SUBSCRIBE, json!({ "integration_id": integration_id, "url": url }))?;
    }
    let url = url.or(credential.webhook_url).ok_or_else(|| {
        Problem::in_field("url", "is missing, and this event's integration has no subscription; add the consumer's URL")
    })?;
    agent.control(&events::REPLAY, json!({ "id": event_id }))?;
    guided(Resent { url }, Next::call("list_webhooks", json!({ "event_id": event_id }), "see how it was answered"))
}
