//! Jobs and orders as a person at the parts desk looks for them: by a few words, and by what needs doing.

mod attention;
mod search;

pub use attention::Attention;
pub use search::Search;
