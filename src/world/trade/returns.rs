//! Parts that go back to their supplier, and the credit for them.

use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::job::by_id;
use super::order::{by_job, by_party};
use crate::problem::{Code, Result, quoted};
use crate::remedy::{Missing, Remedy};
use crate::world::{
    Id, Indexed, Invoice, Line, Money, Name, Order, OrderStatus, Quantity, Record, Records, Tallies, Tally, Time,
    Window, World, waiting_since,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReturnStatus {
    Requested,
    Accepted,
    Rejected,
}

impl ReturnStatus {
    const ALL: [Self; 3] = [Self::Requested, Self::Accepted, Self::Rejected];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Requested => "requested",
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReturnReason {
    Damaged,
    WrongPart,
    NotNeeded,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct ReturnLine {
    /// The job's part.
    pub part_id: Id,
    /// The catalogue's name for the part.
    pub name: Name,
    /// How many go back.
    pub quantity: Quantity,
    /// As invoiced when the return was accepted, or else when it was asked for.
    pub unit_price: Money,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredReturn")]
pub struct Return {
    /// The sandbox's own id for it.
    pub id: Id,
    /// The order that the parts came on.
    pub procurement_id: Id,
    /// That order's job.
    pub job_id: Id,
    /// The business that asked for it.
    pub repairer_id: Id,
    /// The business that answers it.
    pub supplier_id: Id,
    /// Whether the supplier has answered, and how.
    pub status: ReturnStatus,
    /// Why the parts go back.
    pub reason: ReturnReason,
    /// Whether the job still needs these parts.
    #[serde(default)]
    pub replace: bool,
    /// What goes back.
    pub lines: Vec<ReturnLine>,
    /// What the supplier takes off the credit, with GST.
    #[serde(default)]
    pub restocking_fee: Money,
    /// The GST within its credit, if the invoice's other credits make that differ from 3/23 of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub credit_tax: Option<Money>,
    /// What the supplier said when it rejected.
    pub reject_reason: Option<String>,
    /// When it was made. Left out of an import, it is the time of the import.
    #[serde(default)]
    pub created_at: Time,
    /// When it last changed.
    #[serde(default)]
    pub updated_at: Time,
}

impl Record for Return {
    const KIND: &str = "return";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.returns
    }
}

impl Indexed for Return {
    fn lookups(&self) -> Vec<String> {
        vec![by_id(self.id)]
    }

    fn groups(&self) -> Vec<String> {
        let waiting = (self.status == ReturnStatus::Requested).then(|| waiting_since(self.created_at));
        let of_parties = self.parties().map(|id| by_party(id, self.status.name()));
        of_parties.into_iter().chain([by_job(self.job_id)]).chain(waiting).collect()
    }
}

/// How many of a part these returns send back. A rejected one sends nothing.
fn returned<'a>(returns: impl IntoIterator<Item = &'a Return>, part_id: Id) -> u32 {
    let standing = returns.into_iter().filter(|it| it.status != ReturnStatus::Rejected);
    let lines = standing.flat_map(|it| &it.lines).filter(|line| line.part_id == part_id);
    lines.fold(0, |sum, line| sum.saturating_add(line.quantity.get()))
}

impl Return {
    pub fn parties(&self) -> [Id; 2] {
        [self.repairer_id, self.supplier_id]
    }

    /// What its lines were invoiced for.
    pub fn goods(&self) -> Money {
        self.lines.iter().map(|line| line.unit_price.times(line.quantity)).sum()
    }

    fn answer(&mut self, status: ReturnStatus, now: Time) -> Result<()> {
        if self.status != ReturnStatus::Requested {
            let cause = format!(
                "this return is already {}, and only one that is requested can be answered",
                self.status.name()
            );
            let is_accepted = self.status == ReturnStatus::Accepted;
            return Err(Code::Unprocessable.because(cause).so(Remedy::ReadReturn { is_accepted }));
        }
        self.status = status;
        self.updated_at = now;
        Ok(())
    }

    /// The supplier may have changed the invoice since the return was asked for.
    pub fn take_prices_of(&mut self, invoice: &Invoice) {
        for line in &mut self.lines {
            line.unit_price = invoice.line_of(line.part_id).map_or(line.unit_price, |invoiced| invoiced.unit_price);
        }
    }

    pub fn accept(&mut self, invoice: &Invoice, restocking_fee: Money, now: Time) -> Result<()> {
        self.answer(ReturnStatus::Accepted, now)?;
        self.take_prices_of(invoice);
        if restocking_fee > self.goods() {
            let cause = format!("the returned parts were invoiced for {}; charge a fee of at most that", self.goods());
            return Err(Code::Unprocessable.because(cause));
        }
        self.restocking_fee = restocking_fee;
        Ok(())
    }

    pub fn reject(&mut self, reason: Option<String>, now: Time) -> Result<()> {
        self.answer(ReturnStatus::Rejected, now)?;
        self.reject_reason = reason;
        Ok(())
    }
}

impl Invoice {
    /// A line of this many of a part, or of all that has not yet gone back.
    pub fn line_to_return(&self, earlier: &[Return], part_id: Id, quantity: Option<Quantity>) -> Result<ReturnLine> {
        let line = self.line_of(part_id).ok_or_else(|| Line::missing(part_id))?;
        let (bought, gone) = (line.quantity.get(), returned(earlier, part_id));
        let left = bought.saturating_sub(gone);
        let quantity = quantity.unwrap_or(Quantity::clamped(left));
        if quantity.get() > left {
            return Err(Code::Unprocessable.because(format!(
                "the invoice has {bought} of {}, and {gone} of those went on earlier returns; return at most {left}",
                quoted(&line.name)
            )));
        }
        Ok(ReturnLine { part_id, name: line.name.clone(), quantity, unit_price: line.unit_price })
    }

    /// Why this invoice can't stand beside its order's returns, if it can't.
    pub fn conflict_with(&self, returns: &[Return]) -> Option<String> {
        self.lines.iter().find_map(|line| {
            let (name, gone) = (quoted(&line.name), returned(returns, line.part_id));
            if gone > line.quantity.get() {
                return Some(format!("returns hold {gone} of {name}; invoice at least that many"));
            }
            let mut credited = returns.iter().filter(|it| it.credit().is_some()).flat_map(|it| &it.lines);
            let other = credited.find(|it| it.part_id == line.part_id && it.unit_price != line.unit_price)?;
            Some(format!("{name} was credited at {}; keep that price on the invoice", other.unit_price))
        })
    }
}

impl Order {
    /// Why the supplier can't make this its invoice, if it can't. The part of a line that has gone back in full may have
    /// become another one since, which further units would then count for.
    pub fn conflict_with_closed_line(&self, amended: &Invoice, returns: &[Return]) -> Option<String> {
        let lines = self.lines.iter().zip(&self.invoice.as_ref()?.lines).zip(&amended.lines);
        let mut raised = lines.filter(|((_, before), after)| after.quantity.get() > before.quantity.get());
        let ((_, line), _) = raised.find(|((ordered, invoiced), _)| {
            let credited = returned(returns.iter().filter(|it| it.credit().is_some()), ordered.part_id);
            credited >= ordered.quantity.get().max(invoiced.quantity.get())
        })?;
        Some(format!("all of {} has been credited; keep its quantity at {}", quoted(&line.name), line.quantity.get()))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ReturnFilter {
    pub job_id: Option<Id>,
    pub procurement_id: Option<Id>,
    pub status: Option<ReturnStatus>,
}

impl World<'_> {
    /// A return that this business asked for or received.
    pub fn parts_return(&self, business_id: Id, id: Id) -> Result<Return> {
        let found = self.find::<Return>(&by_id(id))?.filter(|it| it.parties().contains(&business_id));
        found.map(Rc::unwrap_or_clone).ok_or_else(|| {
            Code::NotFound
                .because(format!("your business has no return {id} in this tenant"))
                .so(Remedy::LookUp { missing: Missing::Return })
        })
    }

    pub fn returns_of(&self, job_id: Id) -> Result<Vec<Return>> {
        self.all_in(by_job(job_id))
    }

    pub fn returns_from(&self, order: &Order) -> Result<Vec<Return>> {
        Ok(self.returns_of(order.job_id)?.into_iter().filter(|it| it.procurement_id == order.id).collect())
    }

    /// True if an order or a return waits for this supplier's answer.
    pub fn waits_for(&self, supplier_id: Id) -> Result<bool> {
        let with_status = |status| [by_party(supplier_id, status)];
        let orders = self.members::<Order>(&with_status(OrderStatus::OrderRequested.name()), Window::first(1))?;
        let returns = self.members::<Return>(&with_status(ReturnStatus::Requested.name()), Window::first(1))?;
        Ok(!orders.is_empty() || !returns.is_empty())
    }

    /// The returns that this business asked for or received.
    pub fn list_returns(&self, business_id: Id, filter: ReturnFilter, window: Window) -> Result<Records<'_, Return>> {
        let ReturnFilter { job_id, procurement_id, status } = filter;
        let is_wanted = move |it: &ReturnStatus| status.is_none_or(|status| *it == status);
        let groups: Vec<_> = match (job_id, procurement_id) {
            (Some(id), _) => vec![by_job(id)],
            (None, Some(id)) => self.find_order(id)?.iter().map(|order| by_job(order.job_id)).collect(),
            _ => ReturnStatus::ALL.into_iter().filter(is_wanted).map(|it| by_party(business_id, it.name())).collect(),
        };
        Ok(self.list_groups(groups, window, move |it: &Return| {
            it.parties().contains(&business_id)
                && procurement_id.is_none_or(|id| it.procurement_id == id)
                && is_wanted(&it.status)
        }))
    }
}
