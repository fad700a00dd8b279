//! The `2026-01` API, a file per resource.

pub mod baskets;
pub mod completion;
pub mod costs;
pub mod directory;
pub mod inputs;
pub mod integrations;
pub mod invoices;
pub mod jobs;
pub mod parts;
pub mod procurements;
pub mod returns;
pub mod vehicles;
pub mod views;

use crate::rpc::Method;

/// In the order of a repair's life.
pub const ALL: &[&Method] = &[
    &integrations::INSERT,
    &directory::LIST_BUSINESSES,
    &directory::LIST_WORK_PROVIDERS,
    &vehicles::PREPARE,
    &jobs::INSERT,
    &jobs::GET,
    &jobs::LIST,
    &jobs::UPDATE,
    &baskets::SEARCH_CATALOG,
    &parts::INSERT,
    &parts::LIST,
    &parts::UPDATE,
    &parts::DELETE,
    &baskets::GET,
    &procurements::INSERT,
    &procurements::GET,
    &procurements::LIST,
    &procurements::CANCEL,
    &procurements::SUPPLIER_LIST,
    &procurements::SUPPLIER_GET,
    &procurements::UPDATE,
    &procurements::CONFIRM,
    &procurements::DECLINE,
    &invoices::SUPPLIER_GET,
    &invoices::UPDATE,
    &invoices::GET,
    &invoices::RECONCILE,
    &invoices::ACCEPT,
    &returns::INSERT,
    &returns::GET,
    &returns::LIST,
    &returns::SUPPLIER_LIST,
    &returns::SUPPLIER_GET,
    &returns::ACCEPT,
    &returns::REJECT,
    &costs::GET,
];
