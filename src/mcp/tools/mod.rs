//! The tools, a file for each kind of task.

mod baskets;
mod developer;
mod guide;
mod invoices;
mod jobs;
mod orders;
mod overview;
mod parts;
mod returns;
mod webhooks;

pub use self::jobs::JobSummary;
use super::tool::Tool;

/// What a file of tools needs.
mod prelude {
    pub use serde_json::{Value, json};

    pub use crate::mcp::agent::{Agent, Outcome};
    pub(in crate::mcp) use crate::mcp::next::{self, Next};
    pub use crate::mcp::tool::{Guided, Handles, Impact, Record, Records, Tool, at, guided, list};
    pub use crate::rpc::prelude::*;
}

pub const ALL: &[&Tool] = &[
    &guide::GET_STARTED,
    &overview::GET_OVERVIEW,
    &jobs::LIST_JOBS,
    &jobs::GET_JOB,
    &jobs::IDENTIFY_VEHICLE,
    &jobs::OPEN_REPAIR_JOB,
    &jobs::UPDATE_JOB,
    &parts::SEARCH_PARTS,
    &parts::ADD_PARTS,
    &baskets::RECOMMEND_BASKET,
    &orders::PLACE_PROCUREMENT,
    &orders::GET_PROCUREMENT,
    &orders::ENABLE_SUPPLIER,
    &orders::CONFIRM_PROCUREMENT,
    &orders::DECLINE_PROCUREMENT,
    &orders::REPORT_SHORTAGE,
    &orders::CANCEL_PROCUREMENT,
    &invoices::RECONCILE_INVOICE,
    &invoices::CORRECT_INVOICE,
    &invoices::ACCEPT_INVOICE,
    &returns::RETURN_PART,
    &returns::ANSWER_RETURN,
    &developer::LIST_REQUESTS,
    &webhooks::LIST_WEBHOOKS,
    &webhooks::RESEND_WEBHOOK,
    &developer::GET_REPORT,
    &developer::SET_FAULT,
    &developer::ADVANCE_CLOCK,
    &guide::RESET_SANDBOX,
    &guide::SEARCH_DOCS,
];
