//! The sandbox's rules, on the host with virtual time.
#![cfg(not(target_arch = "wasm32"))]
#![allow(
    clippy::arithmetic_side_effects,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic is how a test fails"
)]

#[path = "../support/mod.rs"]
mod support;

mod accounts;
mod autopilot;
mod bodies;
mod busy_shop;
mod catalog;
mod clock;
mod consent;
mod damage;
mod deep_faults;
mod desk;
mod documents;
mod duplicates;
mod failures;
mod faults;
mod fidelity;
mod formats;
mod fuzzed;
mod generated;
mod hard_day;
mod ids;
mod index;
mod jobs;
mod journal;
mod large;
mod ledger;
mod lifetime;
mod limits;
mod manual;
mod openapi;
mod orders;
mod outages;
mod part_names;
mod probe;
mod properties;
mod rate_limits;
mod remedies;
mod repairs;
mod report;
mod returns;
mod scenario_file;
mod search;
mod tool_arguments;
mod url_guard;
mod waiting;
mod webhooks;
