//! Events: stored with the change that caused them, signed, sent, and tried again until they are acknowledged.

mod courier;
mod disturbance;
mod envelope;
mod event;
mod failure;
pub mod guard;
pub mod outbox;
pub mod probe;
pub mod sink;

pub use courier::*;
pub use disturbance::*;
pub use envelope::*;
pub use event::*;
pub use failure::*;
