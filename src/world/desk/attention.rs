//! What a job or an order needs someone to do, or to know.

use std::collections::{BTreeMap, BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::problem::Result;
use crate::world::{
    Id, InvoiceStatus, Job, Line, Order, OrderStatus, PartStage, Return, ReturnStatus, Role, Time, Window, World,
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

impl Order {
    /// Nothing records an arrival, so a back-order lasts until its date has passed and its invoice is settled.
    pub fn back_orders(&self, now: Time) -> impl Iterator<Item = &Line> {
        let is_awaited = move |at: Time| self.is_live() && (at > now || !self.is_reconciled());
        self.lines.iter().filter(move |line| line.expected_at.is_some_and(is_awaited))
    }

    pub fn attention(&self, has_open_return: bool, now: Time) -> BTreeSet<Attention> {
        let next_step = match &self.invoice {
            None => (self.status == OrderStatus::OrderRequested).then_some(Attention::ToConfirm),
            Some(invoice) => match invoice.status {
                InvoiceStatus::Disputed => Some(Attention::Disputed),
                InvoiceStatus::Issued if self.discrepancies(invoice).is_empty() => Some(Attention::ToReconcile),
                InvoiceStatus::Issued => Some(Attention::InvoiceDiffers),
                InvoiceStatus::Reconciled => None,
            },
        };
        let late = self.back_orders(now).next().map(|_| Attention::BackOrdered);
        [next_step, late, has_open_return.then_some(Attention::ReturnRequested)].into_iter().flatten().collect()
    }
}

/// What a job's orders and returns add up to. It is small, so one can be held for every job.
#[derive(Default)]
pub(super) struct History {
    open: BTreeSet<Attention>,
    /// By part, why its latest order came to nothing.
    setbacks: BTreeMap<Id, Attention>,
}

impl History {
    /// Orders must come oldest first.
    pub fn note_order(&mut self, order: &Order, now: Time) {
        self.open.extend(order.attention(false, now));
        for Line { part_id, .. } in &order.lines {
            match order.cancelled_by {
                Some(Role::Supplier) => self.setbacks.insert(*part_id, Attention::Declined),
                _ => self.setbacks.remove(part_id),
            };
        }
        self.setbacks.extend(order.dropped_lines.iter().map(|line| (line.part_id, Attention::OutOfStock)));
    }

    pub fn note_return(&mut self, asked: &Return) {
        self.open.extend((asked.status == ReturnStatus::Requested).then_some(Attention::ReturnRequested));
    }

    /// All but `NoOffer`, which takes the catalogue.
    pub fn attention(&self, job: &Job) -> BTreeSet<Attention> {
        let to_order = job.parts.iter().filter(|part| part.stage == PartStage::Estimated);
        let of_parts = to_order.flat_map(|part| [Some(Attention::ToOrder), self.setbacks.get(&part.id).copied()]);
        of_parts.flatten().chain(self.open.iter().copied()).collect()
    }
}

impl World<'_> {
    pub(super) fn lacks_an_offer(&self, job: &Job) -> Result<bool> {
        let has_parts_to_order = job.parts.iter().any(|part| part.stage == PartStage::Estimated);
        Ok(has_parts_to_order && !self.basket(job)?.unmatched.is_empty())
    }

    pub fn attention_of(&self, job: &Job) -> Result<BTreeSet<Attention>> {
        let mut history = History::default();
        for (_, order) in self.list_orders(job.business_id, Some(job.id), None, Window::ALL)? {
            history.note_order(&order, self.now());
        }
        for asked in self.returns_of(job.id)? {
            history.note_return(&asked);
        }
        let mut attention = history.attention(job);
        attention.extend(self.lacks_an_offer(job)?.then_some(Attention::NoOffer));
        Ok(attention)
    }
}
