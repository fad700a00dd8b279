//! Records as clients see them. These shapes are a promise to clients, as the stored ones are to stored worlds.

use schemars::JsonSchema;
use serde::Serialize;

use crate::world::{
    self, CURRENCY_CODE, Discrepancy, Id, Image, InvoiceStatus, JobStatus, Line, Money, Name, Order, OrderStatus,
    PartStage, Quantity, Role, Time, Vehicle,
};

#[derive(Serialize, JsonSchema)]
#[schemars(inline)]
pub struct Tagged<T> {
    pub r#type: T,
}

#[derive(Serialize, JsonSchema)]
pub struct Job {
    id: Id,
    /// The repairer's own reference.
    external_id: Name,
    claim_number: Option<String>,
    #[serde(rename = "job_number")]
    number: Option<String>,
    site_id: Option<Id>,
    work_provider_id: Option<Id>,
    vehicle: Option<Vehicle>,
    images: Vec<Image>,
    /// `ordering` with a live order, and `completed` once every part is on a reconciled invoice.
    status: Tagged<JobStatus>,
    created_at: Time,
    updated_at: Time,
}

impl From<&world::Job> for Job {
    fn from(job: &world::Job) -> Self {
        Self {
            id: job.id,
            external_id: job.external_id.clone(),
            claim_number: job.claim_number.clone(),
            number: job.number.clone(),
            site_id: job.site_id,
            work_provider_id: job.work_provider_id,
            vehicle: job.vehicle.clone(),
            images: job.images.clone(),
            status: Tagged { r#type: job.status() },
            created_at: job.created_at,
            updated_at: job.updated_at,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum PartStatus {
    Estimated,
    Ordered,
}

#[derive(Serialize, JsonSchema)]
pub struct Part {
    id: Id,
    name: Option<Name>,
    #[serde(rename = "part_number")]
    number: Option<Name>,
    quantity: Quantity,
    status: Tagged<PartStatus>,
}

impl From<&world::Part> for Part {
    fn from(part: &world::Part) -> Self {
        let status = if part.stage == PartStage::Estimated { PartStatus::Estimated } else { PartStatus::Ordered };
        let (name, number) = (part.name.clone(), part.number.clone());
        Self { id: part.id, name, number, quantity: part.quantity, status: Tagged { r#type: status } }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct Procurement {
    id: Id,
    job_id: Id,
    repairer_id: Id,
    supplier_id: Id,
    status: Tagged<OrderStatus>,
    lines: Vec<Line>,
    /// Includes GST.
    total: Money,
    currency_code: &'static str,
    cancelled_by: Option<Role>,
    /// What the supplier said when it declined.
    cancel_reason: Option<String>,
    created_at: Time,
    updated_at: Time,
}

impl From<&Order> for Procurement {
    fn from(order: &Order) -> Self {
        Self {
            id: order.id,
            job_id: order.job_id,
            repairer_id: order.repairer_id,
            supplier_id: order.supplier_id,
            status: Tagged { r#type: order.status },
            lines: order.lines.clone(),
            total: order.total(),
            currency_code: CURRENCY_CODE,
            cancelled_by: order.cancelled_by,
            cancel_reason: order.cancel_reason.clone(),
            created_at: order.created_at,
            updated_at: order.updated_at,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct Invoice {
    id: Id,
    procurement_id: Id,
    status: Tagged<InvoiceStatus>,
    lines: Vec<Line>,
    freight: Money,
    /// The lines and the freight, with GST.
    total: Money,
    /// The GST within the total.
    tax: Money,
    currency_code: &'static str,
    /// Every difference from the order, while the invoice is `disputed`.
    discrepancies: Vec<Discrepancy>,
}

impl Invoice {
    pub fn of(order: &Order, invoice: &world::Invoice) -> Self {
        let disputed = invoice.status == InvoiceStatus::Disputed;
        Self {
            id: invoice.id,
            procurement_id: order.id,
            status: Tagged { r#type: invoice.status },
            lines: invoice.lines.clone(),
            freight: invoice.freight,
            total: invoice.total(),
            tax: invoice.total().included_tax(),
            currency_code: CURRENCY_CODE,
            discrepancies: if disputed { order.discrepancies(invoice) } else { Vec::new() },
        }
    }
}
