//! An order from request to reconciled invoice.

use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::job::by_id;
use super::{
    Id, Indexed, Job, JobKey, Money, Name, Offer, PartStage, Quantity, Record, Role, Tallies, Tally, Time, World,
};
use crate::problem::{Code, Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderStatus {
    OrderRequested,
    OrderConfirmed,
    Cancelled,
}

impl OrderStatus {
    pub const fn name(self) -> &'static str {
        match self {
            Self::OrderRequested => "order_requested",
            Self::OrderConfirmed => "order_confirmed",
            Self::Cancelled => "cancelled",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum InvoiceStatus {
    Issued,
    Reconciled,
    Disputed,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Line {
    pub offer_id: Id,
    pub part_id: Id,
    pub name: Name,
    pub quantity: Quantity,
    pub unit_price: Money,
}

fn total_of(lines: &[Line]) -> Money {
    lines.iter().map(|line| line.unit_price.times(line.quantity)).sum()
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredInvoice")]
pub struct Invoice {
    pub id: Id,
    pub status: InvoiceStatus,
    /// The order's lines in the same order, with the supplier's quantities and prices.
    pub lines: Vec<Line>,
    #[serde(default)]
    pub freight: Money,
}

impl Invoice {
    pub fn total(&self) -> Money {
        total_of(&self.lines).plus(self.freight)
    }
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DiscrepancyKind {
    Price,
    Quantity,
    Freight,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Discrepancy {
    pub kind: DiscrepancyKind,
    /// Absent for freight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part_id: Option<Id>,
    pub ordered: String,
    pub invoiced: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredProcurement")]
pub struct Order {
    pub id: Id,
    pub job_id: Id,
    pub repairer_id: Id,
    pub supplier_id: Id,
    pub status: OrderStatus,
    pub lines: Vec<Line>,
    pub invoice: Option<Invoice>,
    pub cancelled_by: Option<Role>,
    pub cancel_reason: Option<String>,
    #[serde(default)]
    pub created_at: Time,
    #[serde(default)]
    pub updated_at: Time,
}

impl Record for Order {
    const KIND: &str = "procurement";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.procurements
    }
}

impl Indexed for Order {
    fn lookups(&self) -> Vec<String> {
        vec![by_id(self.id)]
    }
}

impl Order {
    pub fn total(&self) -> Money {
        total_of(&self.lines)
    }

    pub fn parties(&self) -> [Id; 2] {
        [self.repairer_id, self.supplier_id]
    }

    pub fn involves(&self, business_id: Id) -> bool {
        self.parties().contains(&business_id)
    }

    /// The stage that this order gives its parts.
    pub fn part_stage(&self) -> PartStage {
        match (self.status, &self.invoice) {
            (OrderStatus::Cancelled, _) => PartStage::Estimated,
            (_, Some(invoice)) if invoice.status == InvoiceStatus::Reconciled => PartStage::Reconciled,
            _ => PartStage::Ordered,
        }
    }

    fn answer_request(&mut self, status: OrderStatus, verb: &str, now: Time) -> Result<()> {
        if self.status != OrderStatus::OrderRequested {
            return Err(Code::Unprocessable.because(format!(
                "this procurement is already {}, and only one that is order_requested can be {verb}; read it to go on",
                self.status.name()
            )));
        }
        self.status = status;
        self.updated_at = now;
        Ok(())
    }

    pub fn confirm(&mut self, invoice_id: Id, now: Time) -> Result<()> {
        self.answer_request(OrderStatus::OrderConfirmed, "confirmed", now)?;
        let (lines, freight) = (self.lines.clone(), Money::default());
        self.invoice = Some(Invoice { id: invoice_id, status: InvoiceStatus::Issued, lines, freight });
        Ok(())
    }

    pub fn cancel(&mut self, by: Role, reason: Option<String>, now: Time) -> Result<()> {
        self.answer_request(OrderStatus::Cancelled, "cancelled or declined", now)?;
        self.cancelled_by = Some(by);
        self.cancel_reason = reason;
        Ok(())
    }

    /// `code` differs between reading an invoice that isn't there and acting on one.
    pub fn invoice_or(&self, code: Code) -> Result<&Invoice> {
        self.invoice.as_ref().ok_or_else(|| {
            code.because(match self.status {
                OrderStatus::Cancelled => "this procurement was cancelled and has no invoice; place a new order",
                _ => "this procurement has no invoice yet; its supplier must call supplier.procurements.confirm first",
            })
        })
    }

    /// Lets the supplier edit the invoice. A changed invoice is `issued` again.
    pub fn amend_invoice(&mut self, edit: impl FnOnce(&mut Invoice, &[Line]) -> Result<()>) -> Result<()> {
        let current = self.invoice_or(Code::Unprocessable)?;
        if current.status == InvoiceStatus::Reconciled {
            return Err(Code::Unprocessable.because("this invoice is reconciled, which is final; leave it as it is"));
        }
        let mut amended = current.clone();
        edit(&mut amended, &self.lines)?;
        if amended != *current {
            self.invoice = Some(Invoice { status: InvoiceStatus::Issued, ..amended });
        }
        Ok(())
    }

    pub fn discrepancies(&self, invoice: &Invoice) -> Vec<Discrepancy> {
        let mut found = Vec::new();
        let mut compare = |kind, part_id, ordered: String, invoiced: String| {
            if ordered != invoiced {
                found.push(Discrepancy { kind, part_id, ordered, invoiced });
            }
        };
        for (ordered, invoiced) in self.lines.iter().zip(&invoice.lines) {
            let part_id = Some(ordered.part_id);
            compare(DiscrepancyKind::Price, part_id, ordered.unit_price.to_string(), invoiced.unit_price.to_string());
            let count = |line: &Line| line.quantity.get().to_string();
            compare(DiscrepancyKind::Quantity, part_id, count(ordered), count(invoiced));
        }
        compare(DiscrepancyKind::Freight, None, Money::default().to_string(), invoice.freight.to_string());
        found
    }

    pub fn reconcile(&mut self) -> Result<()> {
        let invoice = self.invoice_or(Code::Unprocessable)?;
        let agrees = self.discrepancies(invoice).is_empty();
        let status = if agrees { InvoiceStatus::Reconciled } else { InvoiceStatus::Disputed };
        self.invoice = Some(Invoice { status, ..invoice.clone() });
        Ok(())
    }
}

/// The offers with these ids, if they can make one order.
fn choose<'a>(job: &Job, offers: &'a [Offer], ids: &[Id]) -> Result<Vec<&'a Offer>> {
    let mut chosen: Vec<&Offer> = Vec::new();
    for id in ids {
        let offer = offers.iter().find(|offer| offer.id == *id).ok_or_else(|| {
            let fix = "take offer ids from repairer.jobs.baskets.latest.get";
            Code::NotFound.because(format!("this job has no offer {id}; {fix}"))
        })?;
        let part = job.parts.iter().find(|part| part.id == offer.part_id);
        let part = part.ok_or_else(|| Problem::internal("an offer has no part"))?;
        let objection = if part.stage != PartStage::Estimated {
            format!("the part {} is already on a live order; leave it out, or cancel that order", part.label())
        } else if chosen.iter().any(|other| other.part_id == part.id) {
            format!("the part {} is in offer_ids twice; choose one offer for it", part.label())
        } else if chosen.iter().any(|other| other.supplier_id != offer.supplier_id) {
            "these offers are from more than one supplier; place one order for each supplier".into()
        } else {
            chosen.push(offer);
            continue;
        };
        return Err(Code::Unprocessable.because(objection));
    }
    Ok(chosen)
}

impl World<'_> {
    /// An order that this business placed or received.
    pub fn order(&self, business_id: Id, id: Id) -> Result<Order> {
        let order = self.find::<Order>(&by_id(id))?.filter(|order| order.involves(business_id));
        order.map(Rc::unwrap_or_clone).ok_or_else(|| {
            Code::NotFound.because(format!(
                "your business has no procurement {id} in this tenant; check the id, and use the credential of \
                 the order's own repairer or supplier"
            ))
        })
    }

    pub fn place_order(&mut self, job: &Job, offer_ids: &[Id]) -> Result<Order> {
        let offers = self.offers(job)?;
        let chosen = choose(job, &offers, offer_ids)?;
        let first = chosen.first().ok_or_else(|| Problem::in_field("offer_ids", "must hold at least one offer id"))?;
        let line = |offer: &&Offer| Line {
            offer_id: offer.id,
            part_id: offer.part_id,
            name: offer.name.clone(),
            quantity: offer.quantity,
            unit_price: offer.unit_price,
        };
        let order = Order {
            id: self.new_id(),
            job_id: job.id,
            repairer_id: job.business_id,
            supplier_id: first.supplier_id,
            status: OrderStatus::OrderRequested,
            lines: chosen.iter().map(line).collect(),
            invoice: None,
            cancelled_by: None,
            cancel_reason: None,
            created_at: self.now(),
            updated_at: self.now(),
        };
        self.insert(&order)?;
        self.restage_parts(&order)?;
        Ok(order)
    }

    /// Stores a changed order, and keeps its job in step.
    pub fn save_order(&mut self, order: &Order) -> Result<()> {
        self.update(order)?;
        self.restage_parts(order)
    }

    fn restage_parts(&mut self, order: &Order) -> Result<()> {
        let before = self.job(order.repairer_id, &JobKey::Id(order.job_id))?;
        let mut job = Job::clone(&before);
        for part in job.parts.iter_mut().filter(|part| order.lines.iter().any(|line| line.part_id == part.id)) {
            part.stage = order.part_stage();
        }
        if job == *before {
            return Ok(());
        }
        job.updated_at = self.now();
        self.update(&job)
    }
}
