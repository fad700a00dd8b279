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

pub use call::{Answer, Call, FollowUp};
pub use content_coding::{Unpacked, unpack};
pub use credentials::{Caller, Presented, bearer_token};
pub use field_names::{FieldPaths, REQUEST_FIELDS, alternatives, without_indexes};
pub use http::{Body, Head, JSON, Reply};
pub use method::{
    API_PREFIX, Access, CONTROL_PREFIX, Done, Effect, Errors, Example, Fidelity, Handler, Method, Nothing, REPAIRER,
    SUPPLIER, Screened, Typed,
};
pub use paging::{Items, Page, Paged, Pagination, next_cursor_in, paged, that_fit};
pub use tenant_name::TenantName;
