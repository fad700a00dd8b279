//! How far a job has come, which follows from its orders and returns. The job keeps the result, so reads need no scan.

use std::slice;

use crate::problem::Result;
use crate::world::{Id, Job, JobKey, Line, Order, OutOfStock, Part, PartStage, Return, ReturnStatus, World, returned};

impl Part {
    /// `orders` must hold every live order that has this part.
    fn follow(&mut self, orders: &[Order], returns: &[Return]) {
        let replacing = |status| returns.iter().filter(move |it| it.replace && it.status == status);
        let (mut is_ordered, mut is_settled, mut was_replaced, mut kept) = (false, true, false, 0_u32);
        for order in orders.iter().filter(|order| order.is_live()) {
            let Some(line) = order.line_of(self.id) else { continue };
            let gone = returned(replacing(ReturnStatus::Accepted).filter(|it| it.procurement_id == order.id), self.id);
            kept = kept.saturating_add(line.quantity.get().saturating_sub(gone));
            is_ordered = true;
            is_settled &= order.is_reconciled();
            was_replaced |= gone > 0;
        }
        let is_short = was_replaced && kept < self.quantity.get();
        self.kept = if is_short { kept } else { 0 };
        self.stage = if !is_ordered || is_short {
            PartStage::Estimated
        } else if is_settled && returned(replacing(ReturnStatus::Requested), self.id) == 0 {
            PartStage::Reconciled
        } else {
            PartStage::Ordered
        };
    }
}

impl Job {
    fn note_dropped_lines(&mut self, order: &Order) {
        let lacking = |line: &Line| OutOfStock { supplier_id: order.supplier_id, name: line.name.to_string() };
        self.out_of_stock.extend(order.dropped_lines.iter().map(lacking));
    }

    /// Works everything out anew from all of its orders and returns.
    pub(in crate::world) fn follow(&mut self, orders: &[Order], returns: &[Return]) {
        self.has_replacements = returns.iter().any(|it| it.replace);
        self.out_of_stock.clear();
        for order in orders {
            self.note_dropped_lines(order);
        }
        for part in &mut self.parts {
            part.follow(orders, returns);
        }
    }
}

impl World<'_> {
    fn edit_job(&mut self, owner: Id, id: Id, edit: impl FnOnce(&Self, &mut Job) -> Result<()>) -> Result<()> {
        let before = self.job(owner, &JobKey::Id(id))?;
        let mut job = Job::clone(&before);
        edit(self, &mut job)?;
        if job == *before {
            return Ok(());
        }
        job.updated_at = self.now();
        self.update(&job)
    }

    fn follow_history(&self, job: &mut Job) -> Result<()> {
        job.follow(&self.orders_of(job.id)?, &self.returns_of(job.id)?);
        Ok(())
    }

    /// Lets the repairer change a job's parts. A lower quantity can settle one that waited for its replacement.
    pub fn edit_parts(&mut self, job: &Job, edit: impl FnOnce(&mut Vec<Part>)) -> Result<()> {
        self.edit_job(job.business_id, job.id, |world, job| {
            edit(&mut job.parts);
            if job.has_replacements { world.follow_history(job) } else { Ok(()) }
        })
    }

    /// `touched` are the order's lines before its change.
    pub(super) fn follow_order(&mut self, order: &Order, touched: &[Line]) -> Result<()> {
        self.edit_job(order.repairer_id, order.job_id, |world, job| {
            if job.has_replacements {
                return world.follow_history(job);
            }
            // Without replacements a part is on one live order at most.
            job.note_dropped_lines(order);
            for part in job.parts.iter_mut().filter(|part| touched.iter().any(|line| line.part_id == part.id)) {
                part.follow(slice::from_ref(order), &[]);
            }
            Ok(())
        })
    }

    /// Stores a changed order, and keeps its job in step.
    pub fn save_order(&mut self, order: &Order) -> Result<()> {
        let before = self.order(order.repairer_id, order.id)?;
        self.update(order)?;
        self.follow_order(order, &before.lines)
    }

    /// Keeps the job in step with a return that was just stored.
    pub fn follow_return(&mut self, stored: &Return) -> Result<()> {
        if !stored.replace {
            return Ok(());
        }
        self.edit_job(stored.repairer_id, stored.job_id, Self::follow_history)
    }
}
