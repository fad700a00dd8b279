//! What a job or an order needs someone to do, or to know.

use std::collections::{BTreeMap, BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::problem::Result;
use crate::world::{
    Id, Job, JobKey, JobStatus, Line, OfferSurvey, Order, OrderStep, PartStage, Return, ReturnStatus, Role, Time,
    Window, World,
};

// Trouble comes first, and then the ordinary next steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Attention {
    Disputed,
    InvoiceDiffers,
    ReturnRequested,
    BackOrdered,
    OutOfStock,
    Declined,
    NoOffer,
    ToConfirm,
    ToReconcile,
    ToOrder,
}

impl Attention {
    pub(super) const IN_WORDS: [(Self, &str); 10] = [
        (Self::Disputed, "DISPUTED"),
        (Self::InvoiceDiffers, "INVOICE DIFFERS"),
        (Self::ReturnRequested, "RETURN REQUESTED"),
        (Self::BackOrdered, "BACK ORDERED"),
        (Self::OutOfStock, "OUT OF STOCK"),
        (Self::Declined, "DECLINED"),
        (Self::NoOffer, "NO OFFER"),
        (Self::ToConfirm, "TO CONFIRM"),
        (Self::ToReconcile, "TO RECONCILE"),
        (Self::ToOrder, "TO ORDER"),
    ];
}

impl World<'_> {
    /// Nothing records an arrival. So a back-order lasts until its invoice is settled, and after that until its date has
    /// passed or its job is completed.
    pub fn back_orders<'a>(&self, order: &'a Order) -> Result<Vec<&'a Line>> {
        let is_awaited = |at: Time| order.is_live() && (at > self.now() || !order.is_reconciled());
        let lines: Vec<_> = order.lines.iter().filter(|line| line.expected_at.is_some_and(is_awaited)).collect();
        let is_over = !lines.is_empty()
            && order.is_reconciled()
            && self.job(order.repairer_id, &JobKey::Id(order.job_id))?.status() == JobStatus::Completed;
        Ok(if is_over { Vec::new() } else { lines })
    }

    pub fn attention_of_order(&self, order: &Order, has_open_return: bool) -> Result<BTreeSet<Attention>> {
        let differs = || order.invoice.as_ref().is_some_and(|invoice| !order.discrepancies(invoice).is_empty());
        let next_step = order.next_step().map(|step| match step {
            OrderStep::Confirm => Attention::ToConfirm,
            OrderStep::SettleDispute => Attention::Disputed,
            OrderStep::Reconcile if differs() => Attention::InvoiceDiffers,
            OrderStep::Reconcile => Attention::ToReconcile,
        });
        let late = self.back_orders(order)?.first().map(|_| Attention::BackOrdered);
        Ok([next_step, late, has_open_return.then_some(Attention::ReturnRequested)].into_iter().flatten().collect())
    }
}

/// Why a part that was ordered must be ordered again.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Setback {
    OutOfStock,
    Declined,
    Withdrawn,
    Returned,
}

/// What a job's orders and returns add up to. It is small, so one can be held for every job.
#[derive(Default)]
pub(super) struct History {
    open: BTreeSet<Attention>,
    /// By part, why its latest order came to nothing.
    setbacks: BTreeMap<Id, Setback>,
}

impl History {
    /// Orders must come oldest first.
    pub fn note_order(&mut self, order: &Order, attention: BTreeSet<Attention>) {
        self.open.extend(attention);
        for Line { part_id, .. } in &order.lines {
            match order.cancelled_by {
                Some(Role::Supplier) => self.setbacks.insert(*part_id, Setback::Declined),
                Some(Role::Repairer) => self.setbacks.insert(*part_id, Setback::Withdrawn),
                None => self.setbacks.remove(part_id),
            };
        }
        self.setbacks.extend(order.dropped_lines.iter().map(|line| (line.part_id, Setback::OutOfStock)));
    }

    /// Returns must come after all orders.
    pub fn note_return(&mut self, asked: &Return) {
        self.open.extend((asked.status == ReturnStatus::Requested).then_some(Attention::ReturnRequested));
        for line in asked.lines.iter().filter(|_| asked.replace && asked.status == ReturnStatus::Accepted) {
            self.setbacks.entry(line.part_id).or_insert(Setback::Returned);
        }
    }

    /// Those of the parts that are still to order.
    pub fn setbacks(&self, job: &Job) -> impl Iterator<Item = Setback> {
        let to_order = job.parts.iter().filter(|part| part.stage == PartStage::Estimated);
        to_order.filter_map(|part| self.setbacks.get(&part.id).copied())
    }

    /// All but `NoOffer`, which takes the catalogue.
    pub fn attention(&self, job: &Job) -> BTreeSet<Attention> {
        let troubles = self.setbacks(job).filter_map(|setback| match setback {
            Setback::OutOfStock => Some(Attention::OutOfStock),
            Setback::Declined => Some(Attention::Declined),
            Setback::Withdrawn | Setback::Returned => None,
        });
        let to_order = job.parts.iter().any(|part| part.stage == PartStage::Estimated).then_some(Attention::ToOrder);
        troubles.chain(to_order).chain(self.open.iter().copied()).collect()
    }
}

impl World<'_> {
    pub(super) fn history_of(&self, job: &Job) -> Result<History> {
        let mut history = History::default();
        for order in self.list_orders(job.business_id, Some(job.id), None, Window::ALL) {
            let (_, order) = order?;
            history.note_order(&order, self.attention_of_order(&order, false)?);
        }
        for asked in self.returns_of(job.id)? {
            history.note_return(&asked);
        }
        Ok(history)
    }

    pub fn attention_of(&self, job: &Job) -> Result<BTreeSet<Attention>> {
        let mut attention = self.history_of(job)?.attention(job);
        let mut survey = OfferSurvey::default();
        survey.add(0, job.clone());
        attention.extend(survey.lacking(self)?.first().map(|_| Attention::NoOffer));
        Ok(attention)
    }
}
