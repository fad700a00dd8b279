//! The sandbox's own methods, a file per resource.

mod autopilot;
pub mod clock;
pub mod credentials;
pub mod desk;
pub mod events;
pub mod faults;
pub mod report;
pub mod requests;
pub mod subscriptions;
pub mod world;

use crate::limits;
use crate::problem::{nearest, quoted};
use crate::rpc::prelude::*;
use crate::world::Whole;

pub const ALL: &[&Method] = &[
    &world::GET,
    &world::RESET,
    &world::EXPORT,
    &world::IMPORT,
    &world::FORK,
    &world::LIST_SCENARIOS,
    &clock::ADVANCE,
    &clock::FREEZE,
    &credentials::INSERT_CLIENT,
    &credentials::INSERT_ACCESS_CODE,
    &credentials::LIST,
    &credentials::INSERT,
    &credentials::REVOKE,
    &faults::INSERT,
    &faults::LIST,
    &faults::DELETE,
    &autopilot::SET,
    &requests::LIST,
    &report::GET,
    &subscriptions::SUBSCRIBE,
    &subscriptions::UNSUBSCRIBE,
    &subscriptions::PROBE,
    &events::LIST,
    &events::WAIT,
    &events::REPLAY,
    &desk::GET,
    &desk::SEARCH_JOBS,
    &desk::SEARCH_ORDERS,
    &desk::MATCH_PARTS,
];

/// Whether strangers who share a world would spoil it for each other, or read each other's calls.
pub fn needs_private_world(method: &Method) -> bool {
    let changes_it = method.effect == Writes && method.name != world::FORK.name;
    method.is_control() && (changes_it || [requests::LIST.name, report::GET.name].contains(&method.name))
}

pub fn replaces_world(method: &Method) -> bool {
    [world::RESET.name, world::IMPORT.name].contains(&method.name)
}

/// What most controls have in common.
const CONTROL: Method = Method {
    name: "",
    about: "",
    access: Access::Sandbox,
    fidelity: Fidelity::Sandbox,
    effect: Writes,
    errors: Tagged(&[]),
    example: Example::EMPTY,
    handler: &Typed(|_, _: Nothing| Ok(Done::OK)),
};

#[derive(Deserialize, JsonSchema)]
struct IntegrationRef {
    /// The credential's integration id, as in `credentials.list`.
    integration_id: Id,
}

/// Refuses a name or a prefix that stands for none of `names`.
fn check_pattern(field: &str, pattern: &Name, what: &str, names: &[&'static str]) -> Result<()> {
    if names.iter().any(|name| pattern.is_pattern_of(name)) {
        return Ok(());
    }
    let meant = nearest(pattern, names.iter().copied()).unwrap_or_default();
    Err(Problem::in_field(field, format!("{} matches no {what}; did you mean {meant}?", quoted(pattern))))
}

fn check_event_type(pattern: &Name) -> Result<()> {
    check_pattern("event_type", pattern, "event type", &EventType::ALL.map(|(kind, ..)| kind.name()))
}

type Latest = Whole<1, { limits::PAGE_MOST }>;

const SEEDED_INTEGRATION: Example = Example::of(r#"{"integration_id": "0c000000-0000-4000-8000-000000000001"}"#);
const OPEN_A_JOB: (&str, &str) = ("repairer.jobs.insert", r#"{"identity": {"external": "CCC-2026-05001"}}"#);
