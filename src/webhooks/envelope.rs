//! What goes over the wire: the body of a delivery and its signature.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::Sha256;

use crate::problem::{Problem, Result};
use crate::world::{Id, Time, to_json};

pub const SIGNATURE_HEADER: &str = "partly-hmac-sha256";
/// A consumer refuses a delivery that is older.
pub const TOLERANCE_MILLIS: i64 = 5 * 60 * 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum EventType {
    #[serde(rename = "job.inserted")]
    JobInserted,
    #[serde(rename = "job.updated")]
    JobUpdated,
    #[serde(rename = "procurement.order_requested")]
    OrderRequested,
    #[serde(rename = "procurement.order_confirmed")]
    OrderConfirmed,
    #[serde(rename = "procurement.cancelled")]
    OrderCancelled,
    #[serde(rename = "invoice.updated")]
    InvoiceUpdated,
    #[serde(rename = "invoice.reconciled")]
    InvoiceReconciled,
    #[serde(rename = "invoice.disputed")]
    InvoiceDisputed,
    #[serde(rename = "job.completed")]
    JobCompleted,
    #[serde(rename = "procurement.updated")]
    OrderUpdated,
    #[serde(rename = "return.requested")]
    ReturnRequested,
    #[serde(rename = "return.accepted")]
    ReturnAccepted,
    #[serde(rename = "return.rejected")]
    ReturnRejected,
}

impl EventType {
    pub const fn name(self) -> &'static str {
        match self {
            Self::JobInserted => "job.inserted",
            Self::JobUpdated => "job.updated",
            Self::OrderRequested => "procurement.order_requested",
            Self::OrderConfirmed => "procurement.order_confirmed",
            Self::OrderCancelled => "procurement.cancelled",
            Self::InvoiceUpdated => "invoice.updated",
            Self::InvoiceReconciled => "invoice.reconciled",
            Self::InvoiceDisputed => "invoice.disputed",
            Self::JobCompleted => "job.completed",
            Self::OrderUpdated => "procurement.updated",
            Self::ReturnRequested => "return.requested",
            Self::ReturnAccepted => "return.accepted",
            Self::ReturnRejected => "return.rejected",
        }
    }

    /// Each type, the record that is its `data`, and its cause.
    pub const ALL: [(Self, &str, &str); 13] = [
        (Self::JobInserted, "Job", "A job was opened."),
        (Self::JobUpdated, "Job", "A job's data was changed."),
        (Self::JobCompleted, "Job", "Each part of a job is now on a reconciled invoice."),
        (Self::OrderRequested, "Procurement", "The repairer placed an order."),
        (Self::OrderUpdated, "Procurement", "The supplier dropped or back-ordered a line."),
        (Self::OrderConfirmed, "Procurement", "The supplier confirmed an order, which issued its invoice."),
        (Self::OrderCancelled, "Procurement", "An order was cancelled or declined."),
        (Self::InvoiceUpdated, "Invoice", "The supplier changed an invoice."),
        (Self::InvoiceReconciled, "Invoice", "An invoice was found to agree with its order, or was accepted."),
        (Self::InvoiceDisputed, "Invoice", "An invoice was found to differ from its order."),
        (Self::ReturnRequested, "Return", "The repairer asked to return parts."),
        (Self::ReturnAccepted, "Return", "The supplier accepted a return, and gave a credit."),
        (Self::ReturnRejected, "Return", "The supplier rejected a return."),
    ];
}

#[derive(Clone, Copy, Serialize)]
pub struct Envelope<'a> {
    pub id: Id,
    pub event_type: &'a str,
    pub integration_id: Id,
    pub occurred_at: Time,
    pub timestamp: Time,
    pub data: &'a RawValue,
}

/// The exact text to send, so that nothing is serialized again after signing.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Signed {
    /// The raw text of the delivery.
    pub body: String,
    /// The value of the header `partly-hmac-sha256`.
    pub signature: String,
}

pub fn signature(secret: &str, body: &[u8]) -> Result<String> {
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).map_err(Problem::internal)?;
    Ok(BASE64_STANDARD.encode(mac.chain_update(body).finalize().into_bytes()))
}

impl Envelope<'_> {
    pub fn signed(&self, secret: &str) -> Result<Signed> {
        let body = to_json(self)?;
        Ok(Signed { signature: signature(secret, body.as_bytes())?, body })
    }
}
