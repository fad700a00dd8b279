//! The sandbox's own methods, a file per resource.

mod credentials;
mod events;
mod subscriptions;

use crate::rpc::prelude::*;

pub const ALL: &[&Method] = &[
    &credentials::LIST,
    &subscriptions::SUBSCRIBE,
    &subscriptions::UNSUBSCRIBE,
    &subscriptions::PROBE,
    &events::LIST,
    &events::REPLAY,
];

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

const SEEDED_INTEGRATION: Example = Example::of(r#"{"integration_id": "0c000000-0000-4000-8000-000000000001"}"#);
