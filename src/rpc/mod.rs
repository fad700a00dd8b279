//! What all methods share: HTTP messages, credentials, paging, and how a method is declared.

mod call;
mod content_coding;
mod credentials;
mod field_names;
mod http;
mod method;
mod paging;
pub mod prelude;
mod tenant_name;

pub use call::*;
pub use content_coding::*;
pub use credentials::*;
pub use field_names::*;
pub use http::*;
pub use method::*;
pub use paging::*;
pub use tenant_name::*;
