//! What can be bought: vehicles, their parts, and the offers for a job.

mod basket;
mod matching;
mod quoting;
mod vehicles;

pub use basket::*;
pub(in crate::world) use matching::plain_code;
pub use vehicles::*;
