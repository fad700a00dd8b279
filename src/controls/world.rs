use super::CONTROL;
use crate::limits;
use crate::problem::quoted;
use crate::rpc::prelude::*;
use crate::rpc::{FieldPaths, Screened, TenantName};
use crate::world::{
    Autopilot, Clock, Credential, Directory, Document, Random, Time, World, inline_schema, scenarios, to_json_in,
    weigh_records,
};

#[derive(Serialize, JsonSchema)]
struct Counts {
    businesses: usize,
    credentials: usize,
    jobs: usize,
    procurements: usize,
    returns: usize,
    /// Those added by an import.
    vehicles: usize,
    events: usize,
    pending_events: usize,
    faults: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct WorldSummary {
    scenario: Option<Name>,
    description: Option<Name>,
    /// On the world's clock.
    now: Time,
    frozen: bool,
    /// When it is deleted if it is left alone, in real time. Null to an observer of a world that no call has seeded.
    expires_at: Option<Time>,
    counts: Counts,
    /// The size of its export, of at most 16 MiB.
    bytes: usize,
    autopilot: Autopilot,
}

pub fn summary(world: &World) -> Result<WorldSummary> {
    let (header, tallies) = (world.header(), &world.header().tallies);
    Ok(WorldSummary {
        scenario: header.scenario.clone(),
        description: header.description.clone(),
        now: world.now(),
        frozen: header.clock.frozen_at.is_some(),
        expires_at: Some(header.expires_at).filter(|at| *at > world.real_now),
        counts: Counts {
            businesses: world.single::<Directory>()?.businesses.len(),
            credentials: world.single::<Vec<Credential>>()?.len(),
            jobs: tallies.jobs.count,
            procurements: tallies.procurements.count,
            returns: tallies.returns.count,
            vehicles: tallies.vehicles.count,
            events: tallies.events.count.min(tallies.outbox.count.saturating_add(limits::LOG_ENTRIES)),
            pending_events: tallies.outbox.count,
            faults: world.live_faults()?.len(),
        },
        bytes: tallies.world_bytes(),
        autopilot: header.autopilot.clone(),
    })
}

pub const GET: Method = Method {
    name: "world.get",
    about: "Describe this world: its scenario, clock, expiry and size.",
    effect: Reads,
    handler: &Typed(|call, _: Nothing| summary(&call.world)),
    ..CONTROL
};

pub const RESET: Method = Method {
    name: "world.reset",
    about: "Seed this world anew. Its journal, events, subscriptions and faults go too. With `random_seed` and \
            `frozen_at`, the same calls give the same responses in every run.",
    example: Example::of(r#"{"scenario": "invoice-dispute", "random_seed": 42, "frozen_at": "2026-03-02T09:00:00Z"}"#),
    handler: &Typed(reset),
    ..CONTROL
};

/// `42` and `"42"` are the same seed.
#[derive(Deserialize)]
#[serde(untagged, expecting = "must be a number or a string that isn't blank")]
enum Seed {
    Number(serde_json::Number),
    Text(Name),
}

inline_schema!(Seed, { "type": ["integer", "string"] });

#[derive(Deserialize, JsonSchema)]
struct Reset {
    /// From `scenarios.list`. Left out, it is the world that a new tenant gets.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    scenario: Option<Name>,
    /// Ids and keys follow from it, so anyone who knows it can work them out.
    random_seed: Option<Seed>,
    /// The clock stands at this time.
    frozen_at: Option<Time>,
}

fn reset(call: &mut Call, request: Reset) -> Result<WorldSummary> {
    let mut document =
        request.scenario.as_deref().map_or_else(|| scenarios::starting(call.settings), scenarios::named)?;
    match request.random_seed {
        Some(Seed::Number(seed)) => document.random = Some(Random::new(seed.to_string())),
        Some(Seed::Text(seed)) => document.random = Some(Random::new(&*seed)),
        None => {}
    }
    if request.frozen_at.is_some() {
        document.clock = Clock { offset_ms: 0, frozen_at: request.frozen_at };
    }
    call.world.load(document)?;
    summary(&call.world)
}

pub const EXPORT: Method = Method {
    name: "world.export",
    about: "Get the whole world as one versioned document, secrets included. The journal and the events are history, \
            and are left out.",
    effect: Reads,
    example: Example::EMPTY.within("empty"),
    handler: &Typed(export),
    ..CONTROL
};

fn export(call: &mut Call, _: Nothing) -> Result<Document> {
    call.response_buffer = Some(call.world.export_buffer());
    call.world.export()
}

pub const IMPORT: Method = Method {
    name: "world.import",
    about: "Replace this world with an exported one, of up to 16 MiB. A document with a fault is refused with its \
            path, and the world stays as it was.",
    example: Example::of(
        r#"{"format": 1, "businesses": [{"id": "0a000000-0000-4000-8000-000000000001", "name": "Solo Panel", "kind": "repairer"}]}"#,
    ),
    handler: &Screened(weigh, &Typed(import)),
    ..CONTROL
};

#[derive(Serialize, JsonSchema)]
struct Imported {
    #[serde(flatten)]
    world: WorldSummary,
    /// One for each field that was ignored.
    warnings: Vec<String>,
}

fn weigh(call: &Call, body: &str) -> Result<()> {
    if body.len() <= limits::RECORD_BYTES {
        return Ok(());
    }
    weigh_records(body, &FieldPaths::of_method(&IMPORT, &call.settings.assets)?.names())
}

fn import(call: &mut Call, document: Document) -> Result<Imported> {
    call.world.load(document)?;
    let known = FieldPaths::of_method(&IMPORT, &call.settings.assets)?;
    let warn = |field: &String| {
        format!("{} was ignored; did you mean {}?", quoted(field), known.nearest(field).unwrap_or_default())
    };
    Ok(Imported { world: summary(&call.world)?, warnings: call.unknown_fields.iter().map(warn).collect() })
}

pub const FORK: Method = Method {
    name: "world.fork",
    about: "Copy this world to a tenant that is not in use, as an export and an import would.",
    errors: Tagged(&[Code::Conflict]),
    example: Example::of(r#"{"to": "my-copy"}"#),
    handler: &Typed(fork),
    ..CONTROL
};

#[derive(Deserialize, Serialize, JsonSchema)]
struct Fork {
    /// The other tenant's name.
    #[schemars(length(min = 1, max = limits::TENANT_NAME_BYTES))]
    to: String,
}

fn fork(call: &mut Call, request: Fork) -> Result<Fork> {
    let to = TenantName::new(&request.to).map_err(|problem| Problem::in_field("to", problem.cause))?;
    if to.is_base() {
        return Err(Problem::in_field("to", "is empty; name a tenant"));
    }
    let document = to_json_in(call.world.export_buffer(), &call.world.export()?)?;
    call.follow_up = Some(FollowUp::Fork { to, document });
    Ok(request)
}

pub const LIST_SCENARIOS: Method = Method {
    name: "scenarios.list",
    about: "List the worlds that a reset can start from.",
    effect: Reads,
    handler: &Typed(list_scenarios),
    ..CONTROL
};

#[derive(Serialize, JsonSchema)]
struct Scenario {
    name: &'static str,
    description: Option<Name>,
}

fn list_scenarios(_: &mut Call, _: Nothing) -> Result<Items<Scenario>> {
    scenarios::names().map(|name| Ok(Scenario { name, description: scenarios::named(name)?.description })).collect()
}
