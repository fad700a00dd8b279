use super::subscriptions::TO_SINK;
use super::{CONTROL, Latest, OPEN_A_JOB};
use crate::methods::views;
use crate::rpc::prelude::*;
use crate::webhooks::outbox::{self, Pending};
use crate::webhooks::{self, Attempt, DeliveryStatus, Signed};
use crate::world::{Time, Window, World};

#[derive(Serialize, JsonSchema)]
struct Event {
    id: Id,
    /// Its place among this tenant's events.
    sequence: u64,
    #[serde(rename = "event_type")]
    kind: EventType,
    integration_id: Id,
    occurred_at: Time,
    /// `not_sent` if nobody was subscribed, or the URL can't be reached from here.
    status: views::Tagged<DeliveryStatus>,
    #[serde(flatten)]
    last_sent: Signed,
    attempts: Vec<Attempt>,
    /// On the world's clock.
    next_attempt_at: Option<Time>,
}

fn view(world: &World, sequence: u64, event: webhooks::Event) -> Result<Event> {
    let pending = if event.outcome.is_none() { world.numbered::<Pending>(sequence)? } else { None };
    Ok(Event {
        id: event.id,
        sequence,
        kind: event.kind,
        integration_id: event.integration_id,
        occurred_at: event.occurred_at,
        status: views::Tagged { r#type: event.status() },
        last_sent: event.signed_at(event.stamped_at)?,
        attempts: event.attempts,
        next_attempt_at: pending.map(|pending| pending.due),
    })
}

pub const LIST: Method = Method {
    name: "events.list",
    about: "List the events, subscribed to or not, with the body as it was last sent and every attempt.",
    effect: Reads,
    example: Example::EMPTY.after(&[TO_SINK, OPEN_A_JOB]),
    handler: &Typed(list),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct EventQuery {
    integration_id: Option<Id>,
    /// Only the newest this many.
    latest: Option<Latest>,
    page: Option<Object<Page>>,
}

fn list(call: &mut Call, request: EventQuery) -> Result<Paged<Event>> {
    let marker = request.integration_id.map(|id| id.to_string()).unwrap_or_default();
    let newest = request.latest.map(|count| call.world.before_newest::<webhooks::Event>(count.get() as usize, &marker));
    let start = newest.transpose()?.unwrap_or_default();
    let fetch = |window: Window| {
        let window = Window { after: window.after.max(start), ..window };
        let events = webhooks::events(&call.world, window, request.integration_id)?.into_iter();
        events.map(|(sequence, event)| Ok((sequence, view(&call.world, sequence, event)?))).collect()
    };
    paged(request.page, fetch, |event| event)
}

pub const REPLAY: Method = Method {
    name: "events.replay",
    about: "Send an event again, under the same id and freshly signed, to whoever is subscribed now.",
    errors: Tagged(&[Code::NotFound]),
    example: Example::of(r#"{"id": "ae6d021e-a9e3-4284-aaef-9cc6a0481271"}"#).after(&[
        ("world.reset", r#"{"random_seed": "example"}"#),
        OPEN_A_JOB,
        TO_SINK,
    ]),
    handler: &Typed(replay),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct EventRef {
    id: Id,
}

fn replay(call: &mut Call, EventRef { id }: EventRef) -> Result<Event> {
    let found = call.world.list(Window::first(1), &id.to_string(), &|_, event: &webhooks::Event| event.id == id)?.pop();
    let (sequence, event) = found
        .ok_or_else(|| Code::NotFound.because(format!("this tenant has no event {id}; take an id from events.list")))?;
    call.replayed = Some(sequence);
    if call.world.credential(event.integration_id)?.webhook_url.is_none() {
        call.hint = Some("this integration has no subscription, so only watchers get the event; subscribe first");
        return view(&call.world, sequence, event);
    }
    outbox::replay(&mut call.world, sequence, event.integration_id)?;
    view(&call.world, sequence, webhooks::Event { outcome: None, ..event })
}
