//! Descriptions of the API, made from the method table. `npm run generate` writes them to the checked-in files.

pub mod examples;
pub mod openapi;
mod openapi_webhooks;

/// The base URL as the checked-in files write it. The Worker puts the one that was asked in its place.
pub const WRITTEN_BASE_URL: &str = "http://localhost:8787";
