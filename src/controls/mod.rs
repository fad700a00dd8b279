//! The sandbox's own methods, a file per resource.

mod autopilot;
mod clock;
mod credentials;
mod events;
mod faults;
mod report;
mod report_rules;
mod requests;
mod subscriptions;
pub mod world;

use crate::limits;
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
    &events::REPLAY,
];

/// Whether strangers who share a world would spoil it for each other, or read each other's calls.
pub fn needs_private_world(method: &Method) -> bool {
    let changes_it = method.effect == Writes && method.name != world::FORK.name;
    method.is_control() && (changes_it || [requests::LIST.name, report::GET.name].contains(&method.name))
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
    integration_id: Id,
}

type Latest = Whole<1, { limits::PAGE_MOST }>;

const SEEDED_INTEGRATION: Example = Example::of(r#"{"integration_id": "0c000000-0000-4000-8000-000000000001"}"#);
const OPEN_A_JOB: (&str, &str) = ("repairer.jobs.insert", r#"{"identity": {"external": "CCC-2026-05001"}}"#);
