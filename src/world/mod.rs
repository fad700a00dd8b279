//! One tenant's records and the rules that they obey. Nothing here knows about HTTP.

mod access;
mod autopilot;
mod basket;
mod catalog;
mod clock;
mod document;
mod document_check;
mod fault;
mod job;
mod log;
mod matching;
mod money;
mod order;
mod random;
mod records;
pub mod scenarios;
mod store;
mod transaction;
mod values;

pub use access::*;
pub use autopilot::*;
pub use basket::*;
pub use catalog::*;
pub use clock::*;
pub use document::*;
pub use fault::*;
pub use job::*;
pub use log::*;
pub use money::*;
pub use order::*;
pub use random::*;
pub use records::*;
pub use store::*;
pub use transaction::*;
pub use values::*;
