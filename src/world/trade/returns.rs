//! Parts that go back to their supplier, and the credit for them.

use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::job::by_id;
use crate::problem::{Code, Result, quoted};
use crate::world::{Id, Indexed, Invoice, Money, Name, Quantity, Record, Tallies, Tally, Time, Window, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReturnStatus {
    Requested,
    Accepted,
    Rejected,
}

impl ReturnStatus {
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
    pub part_id: Id,
    pub name: Name,
    pub quantity: Quantity,
    /// As invoiced when the return was accepted, or else when it was asked for.
    pub unit_price: Money,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredReturn")]
pub struct Return {
    pub id: Id,
    pub procurement_id: Id,
    pub job_id: Id,
    pub repairer_id: Id,
    pub supplier_id: Id,
    pub status: ReturnStatus,
    pub reason: ReturnReason,
    #[serde(default)]
    pub replace: bool,
    pub lines: Vec<ReturnLine>,
    #[serde(default)]
    pub restocking_fee: Money,
    pub reject_reason: Option<String>,
    #[serde(default)]
    pub created_at: Time,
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
}

/// How many of a part these returns send back. A rejected one sends nothing.
pub fn returned<'a>(returns: impl IntoIterator<Item = &'a Return>, part_id: Id) -> u32 {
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

    pub fn credit(&self) -> Option<Money> {
        (self.status == ReturnStatus::Accepted).then(|| self.goods().minus(self.restocking_fee))
    }

    fn answer(&mut self, status: ReturnStatus, now: Time) -> Result<()> {
        if self.status != ReturnStatus::Requested {
            return Err(Code::Unprocessable.because(format!(
                "this return is already {}, and only one that is requested can be answered; read it to go on",
                self.status.name()
            )));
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
        let line = self.line_of(part_id).ok_or_else(|| {
            Code::Unprocessable.because(format!("the part {part_id} is not on this order; take part_id from its lines"))
        })?;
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

impl World<'_> {
    /// A return that this business asked for or received.
    pub fn parts_return(&self, business_id: Id, id: Id) -> Result<Return> {
        let found = self.find::<Return>(&by_id(id))?.filter(|it| it.parties().contains(&business_id));
        found.map(Rc::unwrap_or_clone).ok_or_else(|| {
            Code::NotFound.because(format!(
                "your business has no return {id} in this tenant; check the id, and use the credential of the \
                 order's own repairer or supplier"
            ))
        })
    }

    /// The returns of a job or of an order.
    pub fn returns_of(&self, id: Id) -> Result<Vec<Return>> {
        if self.header().tallies.returns.count == 0 {
            return Ok(Vec::new());
        }
        let belongs = |_, it: &Return| it.job_id == id || it.procurement_id == id;
        Ok(self.list(Window::ALL, &id.to_string(), &belongs)?.into_iter().map(|(_, it)| it).collect())
    }
}
