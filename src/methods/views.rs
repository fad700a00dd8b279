//! Records as clients see them. These shapes are a promise to clients, as the stored ones are to stored worlds.

use schemars::JsonSchema;
use serde::Serialize;

use crate::world::{
    self, CURRENCY_CODE, Discrepancy, Id, InvoiceStatus, JobImage, JobStatus, Line, Money, Name, Order, OrderStatus,
    PartStage, Quantity, ReturnLine, ReturnReason, ReturnStatus, Revision, Role, Time, Vehicle,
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
    /// Each in the form that it was sent in. The real API has strings, and the seeded job our own `{url}`.
    images: Vec<JobImage>,
    /// `ordering` with a live order, and `completed` once every part is on a reconciled invoice in full. Of the
    /// values, only `draft` is public.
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
    /// Those that make up the total.
    lines: Vec<Line>,
    /// Those that the supplier could not fill.
    dropped_lines: Vec<Line>,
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
            dropped_lines: order.dropped_lines.clone(),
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
    /// Every difference from the order, if the invoice is `disputed` or `accepted`.
    discrepancies: Vec<Discrepancy>,
    /// Whether the repairer reconciled it in spite of differences.
    accepted: bool,
    /// 1 at first, and one more each time that the supplier changes a price, a quantity or the freight.
    revision: Revision,
}

impl Invoice {
    pub fn of(order: &Order, invoice: &world::Invoice) -> Self {
        let differs = invoice.status == InvoiceStatus::Disputed || invoice.accepted;
        Self {
            id: invoice.id,
            procurement_id: order.id,
            status: Tagged { r#type: invoice.status },
            lines: invoice.lines.clone(),
            freight: invoice.freight,
            total: invoice.total(),
            tax: invoice.total().included_tax(),
            currency_code: CURRENCY_CODE,
            discrepancies: if differs { order.discrepancies(invoice) } else { Vec::new() },
            accepted: invoice.accepted,
            revision: invoice.revision,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct Credit {
    /// The lines less the restocking fee, with GST.
    total: Money,
    /// The GST within the total. It is rounded so that an invoice's credits together hold 3/23 of their sum.
    tax: Money,
    currency_code: &'static str,
}

#[derive(Serialize, JsonSchema)]
pub struct Return {
    id: Id,
    procurement_id: Id,
    job_id: Id,
    repairer_id: Id,
    supplier_id: Id,
    status: Tagged<ReturnStatus>,
    reason: ReturnReason,
    replace: bool,
    lines: Vec<ReturnLine>,
    restocking_fee: Money,
    /// Null unless it is `accepted`.
    credit: Option<Credit>,
    /// What the supplier said when it rejected.
    reject_reason: Option<String>,
    created_at: Time,
    updated_at: Time,
}

impl From<&world::Return> for Return {
    fn from(stored: &world::Return) -> Self {
        let credit = |total: Money| Credit { total, tax: stored.tax(), currency_code: CURRENCY_CODE };
        Self {
            id: stored.id,
            procurement_id: stored.procurement_id,
            job_id: stored.job_id,
            repairer_id: stored.repairer_id,
            supplier_id: stored.supplier_id,
            status: Tagged { r#type: stored.status },
            reason: stored.reason,
            replace: stored.replace,
            lines: stored.lines.clone(),
            restocking_fee: stored.restocking_fee,
            credit: stored.credit().map(credit),
            reject_reason: stored.reject_reason.clone(),
            created_at: stored.created_at,
            updated_at: stored.updated_at,
        }
    }
}
