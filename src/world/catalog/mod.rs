//! What can be bought: vehicles, their parts, and the offers for a job.

mod basket;
mod loading;
mod matching;
mod quoting;
mod shortage;
mod survey;
mod unmatched;
mod vehicles;

pub use basket::*;
pub(in crate::world) use matching::plain_code;
pub use quoting::GivenQuotes;
pub(in crate::world) use shortage::Shortages;
pub(in crate::world) use survey::OfferSurvey;
pub use unmatched::{Candidate, Unmatched, UnmatchedReason};
pub use vehicles::*;
