//! The pages under `docs/`, and the descriptions of the API that `npm run generate` makes from the method table.

#[cfg(not(target_arch = "wasm32"))]
pub mod control_paths;
#[cfg(not(target_arch = "wasm32"))]
pub mod examples;
pub mod excerpt;
#[cfg(not(target_arch = "wasm32"))]
pub mod fault_traits;
#[cfg(not(target_arch = "wasm32"))]
pub mod nullable_fields;
#[cfg(not(target_arch = "wasm32"))]
pub mod openapi;
pub mod pages;
mod plain;
#[cfg(not(target_arch = "wasm32"))]
pub mod reference;
#[cfg(not(target_arch = "wasm32"))]
pub mod remedies;
#[cfg(not(target_arch = "wasm32"))]
pub mod request_fields;
pub mod search;

/// The base URL as the checked-in files write it. The sandbox puts the one that was asked in its place.
pub const WRITTEN_BASE_URL: &str = "http://localhost:8787";
