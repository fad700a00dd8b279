//! A world as rows: where they lie, how a call changes them, and how records map to them.

mod index;
mod listing;
mod log;
mod records;
mod sql;
mod store;
mod transaction;

pub use index::waiting_since;
pub use listing::{Records, gathered};
pub use log::*;
pub use records::*;
pub use sql::*;
pub use store::*;
pub use transaction::*;
