//! Rails Sandbox. Each module imports only from those below it; docs/architecture.md has the map.

#[cfg(all(target_arch = "wasm32", feature = "platform"))]
mod platform;

pub mod routing;

pub mod site;

pub mod mcp;

pub mod manual;

pub mod tenant;

pub mod controls;

pub mod methods;

pub mod rpc;

pub mod journal;

pub mod webhooks;

pub mod world;

pub mod json;
pub mod limits;
pub mod problem;
pub mod settings;
