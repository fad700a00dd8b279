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

mod bodies;
mod busy_shop;
mod catalog;
mod clock;
mod documents;
mod failures;
mod formats;
mod fuzzed;
mod generated;
mod jobs;
mod journal;
mod lifetime;
mod limits;
mod manual;
mod orders;
mod pace;
mod properties;
mod url_guard;
mod webhooks;
