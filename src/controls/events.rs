use super::subscriptions::TO_SINK;
use super::{CONTROL, Latest, OPEN_A_JOB, check_event_type};
use crate::limits;
use crate::methods::views;
use crate::problem::quoted;
use crate::rpc::prelude::*;
use crate::rpc::that_fit;
use crate::webhooks::outbox::{self, Pending};
use crate::webhooks::{self, Attempt, Awaited, DeliveryStatus, Disturbance, EventFilter, Signed};
use crate::world::{FaultType, Meets, Packed, Time, Whole, Window, World, inline_schema};

#[derive(Serialize, JsonSchema)]
pub struct Event {
    id: Id,
    /// Its place among this tenant's events.
    sequence: u64,
    #[serde(rename = "event_type")]
    kind: EventType,
    integration_id: Id,
    occurred_at: Time,
    /// `not_sent` if nobody was subscribed, a fault lost it, or the URL can't be reached from here.
    status: views::Tagged<DeliveryStatus>,
    #[serde(flatten)]
    last_sent: Signed,
    attempts: Vec<Attempt>,
    /// What a fault did to it. An extra delivery is not among the `attempts`.
    disturbance: Option<Disturbance>,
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
        disturbance: event.disturbance,
        next_attempt_at: pending.map(|pending| pending.due),
    })
}

pub const LIST: Method = Method {
    name: "events.list",
    about: "List the events, subscribed to or not, with the body as it was last sent and every attempt.",
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: Example::EMPTY.after(&[TO_SINK, OPEN_A_JOB]),
    handler: &Typed(list),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct EventQuery {
    /// Only this integration's events.
    integration_id: Option<Id>,
    /// A type, or a prefix that ends in `*`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    event_type: Option<Name>,
    /// Only the events that this call fired: its `x-request-id`, which must still be in the journal.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    request_id: Option<Name>,
    /// Only the newest this many.
    latest: Option<Latest>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

fn filter(integration_id: Option<Id>, event_type: Option<Name>) -> Result<EventFilter> {
    event_type.as_ref().map(check_event_type).transpose()?;
    Ok(EventFilter { integration_id, event_type, fired_by_call: None })
}

/// The sequence number before the newest `count` events that pass the filter.
fn before_newest(world: &World, count: usize, filter: &EventFilter) -> Result<u64> {
    if filter.event_type.is_none() && filter.fired_by_call.is_none() {
        let marker = filter.integration_id.map(|id| id.to_string()).unwrap_or_default();
        return world.before_newest::<webhooks::Event>(count, &marker);
    }
    let sequences = webhooks::events(world, Window::ALL, filter)?.map(|event| Ok(event?.0));
    Ok(sequences.collect::<Result<Vec<_>>>()?.into_iter().nth_back(count).unwrap_or_default())
}

fn fired_by(call: &Call, request_id: &str) -> Result<(u64, u64)> {
    let entry = call.journal.entries()?.into_iter().rfind(|(_, entry)| entry.id == request_id);
    let missing = || format!("the journal has no call {}; take an id from requests.list", quoted(request_id));
    Ok(entry.ok_or_else(|| Code::NotFound.because(missing()))?.1.events.unwrap_or_default())
}

fn list(call: &mut Call, request: EventQuery) -> Result<Paged<Event>> {
    let fired_by_call = request.request_id.map(|id| fired_by(call, &id)).transpose()?;
    let filter = EventFilter { fired_by_call, ..filter(request.integration_id, request.event_type)? };
    let newest = request.latest.map(|count| before_newest(&call.world, count.get() as usize, &filter));
    let start = newest.transpose()?.unwrap_or_default();
    let fetch =
        |window: Window| webhooks::events(&call.world, Window { after: window.after.max(start), ..window }, &filter);
    paged(request.page, fetch, |sequence, event| view(&call.world, sequence, event))
}

pub const WAIT: Method = Method {
    name: "events.wait",
    about: "Wait for an event, so that a test needs no sleep. It answers as soon as a matching event has had its \
            first attempt or has no subscriber, with all that have. A time-out is `unprocessable`, and lists what \
            did happen.",
    effect: Reads,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(r#"{"event_type": "job.inserted"}"#).after(&[TO_SINK, OPEN_A_JOB]),
    handler: &Typed(wait),
    ..CONTROL
};

const DEFAULT_WAIT_MILLIS: u32 = 10_000;

#[derive(Deserialize, JsonSchema)]
struct EventWait {
    /// A type, or a prefix that ends in `*`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    event_type: Option<Name>,
    /// Only this integration's events.
    integration_id: Option<Id>,
    /// Only events after this one: its `sequence`, or its `id`.
    after: Option<EventMark>,
    /// Also wait until no delivery is under way or due, as after `clock.advance`. Without `event_type`, that is enough.
    idle: Option<bool>,
    /// How long to wait, in real time. 10,000 if left out.
    timeout_ms: Option<Whole<0, { limits::WAIT_MILLIS }>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "must be the sequence or the id of an event")]
enum EventMark {
    Sequence(u64),
    Text(Name),
}

inline_schema!(EventMark, { "type": ["integer", "string"], "minimum": 0 });

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "EventList")]
pub struct Arrivals {
    /// Oldest first, of the newest 200.
    #[schemars(with = "Vec<Event>")]
    items: Vec<Packed<Event>>,
    /// Null unless the events were too large for one answer. Send it as `after` to get the rest.
    next_after: Option<u64>,
}

pub fn event_with_id(world: &World, id: Id) -> Result<(u64, webhooks::Event)> {
    let found = world.list(Window::first(1), id.to_string(), |_, event: &webhooks::Event| event.id == id).next();
    found.transpose()?.ok_or_else(|| {
        Code::NotFound.because(format!("this tenant has no event {id}")).so(Remedy::LookUp { missing: Missing::Event })
    })
}

fn sequence_of(world: &World, mark: EventMark) -> Result<u64> {
    let sequence = match mark {
        EventMark::Sequence(sequence) => Some(sequence),
        EventMark::Text(text) => match Id::parse(&text) {
            Some(id) => Some(event_with_id(world, id)?.0),
            None => text.parse().ok(),
        },
    };
    let sequence = sequence.filter(|it| *it < 1 << 53);
    sequence.ok_or_else(|| Problem::in_field("after", "must be the sequence or the id of an event"))
}

fn wait(call: &mut Call, request: EventWait) -> Result<Arrivals> {
    request.integration_id.map(|id| call.world.credential(id)).transpose()?;
    let timeout_millis = request.timeout_ms.map_or(DEFAULT_WAIT_MILLIS, Whole::get);
    let awaited = Awaited {
        filter: filter(request.integration_id, request.event_type)?,
        after: request.after.map(|mark| sequence_of(&call.world, mark)).transpose()?.unwrap_or_default(),
        idle: request.idle.unwrap_or_default(),
        timeout_millis,
        deadline: call.world.real_now.plus_millis(timeout_millis.into()),
    };
    if !awaited.idle
        && let Some(items) = arrived(&call.world, &awaited)?
    {
        return Ok(items);
    }
    call.follow_up = Some(FollowUp::Wait(awaited));
    Ok(Arrivals::default())
}

/// The answer to a wait, once there is one. Whether deliveries are idle is the caller's to know.
pub fn arrived(world: &World, awaited: &Awaited) -> Result<Option<Arrivals>> {
    let matching = webhooks::events(world, Window { after: awaited.after, ..Window::ALL }, &awaited.filter)?;
    let (gone_out, to_come): (Vec<_>, Vec<_>) =
        matching.collect::<Result<Vec<_>>>()?.into_iter().partition(|(_, event)| event.has_gone_out());
    // The other side's copy has no subscriber, and must not end the wait while the subscriber's is on its way.
    let counts = |event: &webhooks::Event| {
        let is_reshaped = |other: &webhooks::Event| other.fault().is_some_and(|it| it.meets() == Meets::Records);
        let is_twin = |other: &webhooks::Event| {
            other.kind == event.kind && (other.data.get() == event.data.get() || is_reshaped(other))
        };
        !event.attempts.is_empty() || !to_come.iter().any(|(_, other)| is_twin(other))
    };
    let needs_event = !awaited.idle || awaited.filter.event_type.is_some();
    if needs_event && !gone_out.iter().any(|(_, event)| counts(event)) {
        return Ok(None);
    }
    let too_old = gone_out.len().saturating_sub(limits::PAGE_MOST as usize);
    let sequences: Vec<_> = gone_out.iter().skip(too_old).map(|(sequence, _)| *sequence).collect();
    let items = that_fit(gone_out.into_iter().skip(too_old).map(|(sequence, event)| view(world, sequence, event)))?;
    let next_after = sequences.iter().copied().take(items.len()).next_back().filter(|_| items.len() < sequences.len());
    Ok(Some(Arrivals { items, next_after }))
}

/// Always an error, which says what happened instead.
pub fn timed_out<T>(world: &World, awaited: &Awaited) -> Result<T> {
    const SHOWN: usize = 12;
    let after = world.before_newest::<webhooks::Event>(SHOWN, "")?;
    let describe = |(sequence, event): &(u64, webhooks::Event)| {
        let state = match event.attempts.last() {
            _ if *sequence <= awaited.after => "not after the one in after".into(),
            Some(attempt) => attempt.summary(),
            None if event.fault() == Some(FaultType::LostEvent) => "lost by a fault".into(),
            None if event.outcome.is_some() => "no subscriber".into(),
            None => "its consumer has yet to answer".into(),
        };
        format!("{} for {} ({state})", event.kind.name(), event.integration_id)
    };
    let newest = webhooks::events(world, Window { after, ..Window::ALL }, &EventFilter::default())?;
    let newest = newest.map(|event| Ok(describe(&event?))).collect::<Result<Vec<_>>>()?;
    let wanted = match (&awaited.filter.event_type, awaited.idle) {
        (None, true) => "the deliveries to end".into(),
        (Some(kind), true) => format!("{kind} and for the deliveries to end"),
        (kind, false) => kind.as_deref().unwrap_or("an event").to_string(),
    };
    let happened = if newest.is_empty() {
        "this tenant has had no event; check the tenant".into()
    } else {
        format!("the newest events are {}", newest.join(", "))
    };
    Err(Code::Unprocessable
        .because(format!("timed out after {} ms of waiting for {wanted}; {happened}", awaited.timeout_millis)))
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
    /// The event's `id`, from `events.list`.
    id: Id,
}

fn replay(call: &mut Call, EventRef { id }: EventRef) -> Result<Event> {
    let (sequence, event) = event_with_id(&call.world, id)?;
    call.replayed = Some(sequence);
    if call.world.credential(event.integration_id)?.webhook_url.is_none() {
        call.hint =
            Some(Hint::new("this integration has no subscription, so only watchers get the event", Remedy::Subscribe));
        return view(&call.world, sequence, event);
    }
    outbox::replay(&mut call.world, sequence, event.integration_id)?;
    view(&call.world, sequence, webhooks::Event { outcome: None, ..event })
}
