//! One tenant's records and the rules that they obey. Nothing here knows about HTTP.

mod access;
mod autopilot;
mod catalog;
mod clients;
mod clock;
mod desk;
mod document;
mod document_check;
mod document_scales;
mod fault;
mod ids;
mod packed;
mod random;
pub mod scenarios;
mod storage;
mod trade;
mod upgrade;
mod values;

pub use access::*;
pub use autopilot::*;
pub use catalog::*;
pub use clients::*;
pub use clock::*;
pub use desk::{Attention, BuyingStep, NextStep, OrderStep, Search, Setback};
pub use document::*;
pub use document_scales::weigh_records;
pub use fault::{CallTraits, Fault, FaultEffect, FaultType, Firing, Meets, NULLABLE_FIELDS, Times, reshape};
pub use packed::Packed;
pub use random::*;
pub use storage::*;
pub use trade::*;
pub use values::*;
