//! How far a job has come, which follows from its parts' accounts. The job keeps the result, so reads need no more rows.

use crate::problem::Result;
use crate::world::{Account, Id, Job, JobKey, JobStatus, Line, Order, OutOfStock, Part, PartStage, Return, World};

impl Part {
    fn follow(&mut self, account: Account) {
        (self.stage, self.kept) = match account.covered() {
            covered if covered < self.quantity.get() => (PartStage::Estimated, covered),
            _ if account.is_unsettled => (PartStage::Ordered, 0),
            _ => (PartStage::Reconciled, 0),
        };
    }
}

impl Job {
    /// Works everything out anew from its orders and returns.
    pub(in crate::world) fn follow(&mut self, orders: &[Order], returns: &[Return]) {
        let accounts = Account::of_parts(orders, returns);
        for part in &mut self.parts {
            part.follow(accounts.get(&part.id).copied().unwrap_or_default());
        }
        let lacking =
            |order: &Order, line: &Line| OutOfStock { supplier_id: order.supplier_id, name: line.name.to_string() };
        self.out_of_stock =
            orders.iter().flat_map(|order| order.dropped_lines.iter().map(move |line| lacking(order, line))).collect();
        self.has_replacements = returns.iter().any(|it| it.replace);
        self.is_kept_open = match self.status_by_parts() {
            JobStatus::Draft => !accounts.is_empty(),
            JobStatus::Ordering => false,
            JobStatus::Completed => accounts.values().any(|account| account.is_unsettled),
        };
    }
}

impl World<'_> {
    pub fn account_of(&self, job: &Job, part_id: Id) -> Result<Account> {
        let accounts = Account::of_parts(&self.orders_of(job.id)?, &self.returns_of(job.id)?);
        Ok(accounts.get(&part_id).copied().unwrap_or_default())
    }

    pub(in crate::world) fn follow_history(&self, job: &mut Job) -> Result<()> {
        job.follow(&self.orders_of(job.id)?, &self.returns_of(job.id)?);
        Ok(())
    }

    /// The one place where a job's status changes. A lower quantity can settle a part that had units still to order.
    pub fn edit_parts(&mut self, before: &Job, edit: impl FnOnce(&mut Vec<Part>)) -> Result<()> {
        let mut job = before.clone();
        edit(&mut job.parts);
        self.follow_history(&mut job)?;
        if job == *before {
            return Ok(());
        }
        job.updated_at = self.now();
        self.update(&job)?;
        if before.status() != JobStatus::Completed && job.status() == JobStatus::Completed {
            self.completed_jobs.push(job);
        }
        Ok(())
    }

    /// Keeps a job in step with an order or a return that was just stored.
    pub fn follow_job(&mut self, owner: Id, id: Id) -> Result<()> {
        self.edit_parts(&*self.job(owner, &JobKey::Id(id))?, |_| {})
    }

    /// Stores a changed order, and keeps its job in step.
    pub fn save_order(&mut self, order: &Order) -> Result<()> {
        self.update(order)?;
        self.follow_job(order.repairer_id, order.job_id)
    }
}
