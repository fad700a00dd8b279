//! What can be bought: vehicles, their parts, and the offers for a job.

mod basket;
mod matching;
mod quoting;
mod shortage;
mod unmatched;
mod vehicles;

pub use basket::*;
pub(in crate::world) use matching::plain_code;
pub use quoting::GivenQuotes;
pub(in crate::world) use shortage::Shortages;
pub use unmatched::{Candidate, Unmatched, UnmatchedReason};
pub use vehicles::*;
