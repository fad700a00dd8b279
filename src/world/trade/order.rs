//! An order from its request to the supplier's answer.

use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::job::by_id;
use crate::problem::{Code, Problem, Result};
use crate::remedy::{Missing, Remedy};
use crate::world::{
    FaultType, Id, Indexed, Invoice, Job, Money, Name, Offer, PartStage, Quantity, Record, Records, Role, Shortages,
    Tallies, Tally, Time, Window, World, waiting_since,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderStatus {
    OrderRequested,
    OrderConfirmed,
    Cancelled,
}

impl OrderStatus {
    pub const ALL: [Self; 3] = [Self::OrderRequested, Self::OrderConfirmed, Self::Cancelled];

    pub const fn name(self) -> &'static str {
        match self {
            Self::OrderRequested => "order_requested",
            Self::OrderConfirmed => "order_confirmed",
            Self::Cancelled => "cancelled",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Line {
    /// The offer that was taken.
    pub offer_id: Id,
    /// The job's part that it is for.
    pub part_id: Id,
    /// The catalogue's name for the part.
    pub name: Name,
    /// How many.
    pub quantity: Quantity,
    /// The price of one, with GST.
    pub unit_price: Money,
    /// When the supplier expects a back-ordered line. Absent otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_at: Option<Time>,
}

impl Line {
    pub fn missing(part_id: Id) -> Problem {
        let cause = format!("the part {part_id} is not on this order");
        Code::Unprocessable.because(cause).so(Remedy::LookUp { missing: Missing::Line })
    }
}

pub(super) fn total_of(lines: &[Line]) -> Money {
    lines.iter().map(|line| line.unit_price.times(line.quantity)).sum()
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredProcurement")]
pub struct Order {
    /// Calls name it as `procurement_id`.
    pub id: Id,
    /// The job that it is for.
    pub job_id: Id,
    /// The business that placed it.
    pub repairer_id: Id,
    /// The business that received it.
    pub supplier_id: Id,
    /// Whether its supplier has answered, and how.
    pub status: OrderStatus,
    /// What was ordered.
    pub lines: Vec<Line>,
    /// Lines that the supplier could not fill.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dropped_lines: Vec<Line>,
    /// Present once it is confirmed.
    pub invoice: Option<Invoice>,
    /// The side that cancelled it, if one did.
    pub cancelled_by: Option<Role>,
    /// What the supplier said when it declined.
    pub cancel_reason: Option<String>,
    /// The fault that met it as it was placed, and that the autopilot's supplier acts on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<FaultType>,
    /// When it was made. Left out of an import, it is the time of the import.
    #[serde(default)]
    pub created_at: Time,
    /// When it last changed.
    #[serde(default)]
    pub updated_at: Time,
}

pub(super) fn by_job(job_id: Id) -> String {
    format!("job:{job_id}")
}

/// Cancelled orders that leave no mark on their job. There may be any number, so they are kept out of its way.
fn void_of_job(job_id: Id) -> String {
    format!("void:{job_id}")
}

pub(super) fn by_party(business_id: Id, status: &str) -> String {
    format!("{business_id}:{status}")
}

/// A job's groups hold orders of other statuses too.
fn groups_of(business_id: Id, job_id: Option<Id>, status: Option<OrderStatus>) -> Vec<String> {
    let is_wanted = |it: &OrderStatus| status.is_none_or(|status| *it == status);
    match job_id {
        Some(id) if is_wanted(&OrderStatus::Cancelled) => vec![by_job(id), void_of_job(id)],
        Some(id) => vec![by_job(id)],
        None => OrderStatus::ALL.into_iter().filter(is_wanted).map(|it| by_party(business_id, it.name())).collect(),
    }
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

    fn groups(&self) -> Vec<String> {
        let is_void = !self.is_live() && self.dropped_lines.is_empty();
        let of_job = if is_void { void_of_job(self.job_id) } else { by_job(self.job_id) };
        let waiting = (self.status == OrderStatus::OrderRequested).then(|| waiting_since(self.created_at));
        self.parties().map(|id| by_party(id, self.status.name())).into_iter().chain([of_job]).chain(waiting).collect()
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

    pub fn is_live(&self) -> bool {
        self.status != OrderStatus::Cancelled
    }

    pub fn line_of(&self, part_id: Id) -> Option<&Line> {
        self.lines.iter().find(|line| line.part_id == part_id)
    }

    fn answer_request(&mut self, status: OrderStatus, verb: &str, now: Time) -> Result<()> {
        if self.status != OrderStatus::OrderRequested {
            let already = self.status.name();
            let cause =
                format!("this procurement is already {already}, and only one that is order_requested can be {verb}");
            return Err(Code::Unprocessable.because(cause).so(Remedy::ReadOrder { is_cancelled: !self.is_live() }));
        }
        self.status = status;
        self.updated_at = now;
        Ok(())
    }

    pub fn confirm(&mut self, invoice_id: Id, now: Time) -> Result<()> {
        self.answer_request(OrderStatus::OrderConfirmed, "confirmed", now)?;
        self.invoice = Some(Invoice::new(invoice_id, self.lines.clone()));
        Ok(())
    }

    pub fn cancel(&mut self, by: Role, reason: Option<String>, now: Time) -> Result<()> {
        self.answer_request(OrderStatus::Cancelled, "cancelled or declined", now)?;
        self.cancelled_by = Some(by);
        self.cancel_reason = reason;
        Ok(())
    }

    fn was_dropped(&self, part_id: Id) -> bool {
        self.dropped_lines.iter().any(|line| line.part_id == part_id)
    }

    pub fn check_line_is_live(&self, part_id: Id) -> Result<()> {
        let (cause, remedy) = if self.was_dropped(part_id) {
            (format!("the part {part_id} was dropped from this order, which is final"), Remedy::OrderElsewhere)
        } else if self.line_of(part_id).is_none() {
            return Err(Line::missing(part_id));
        } else if !self.is_live() {
            ("this procurement is cancelled, and its lines can't change".into(), Remedy::AwaitNewOrder)
        } else {
            return Ok(());
        };
        Err(Code::Unprocessable.because(cause).so(remedy))
    }

    /// Dropping a line again changes nothing, so the call is safe to repeat.
    pub fn drop_line(&mut self, part_id: Id, now: Time) -> Result<()> {
        if self.was_dropped(part_id) {
            return Ok(());
        }
        self.check_line_is_live(part_id)?;
        if self.status == OrderStatus::OrderConfirmed {
            let cause = "this procurement is confirmed and invoiced, so no line can be dropped";
            return Err(Code::Unprocessable.because(cause).so(Remedy::BackOrderOrReturn));
        }
        self.dropped_lines.extend(self.lines.extract_if(.., |line| line.part_id == part_id));
        if self.lines.is_empty() {
            self.cancel(Role::Supplier, Some("None of the parts is available".into()), now)?;
        }
        Ok(())
    }

    pub fn expect_line(&mut self, part_id: Id, expected_at: Option<Time>) -> Result<()> {
        self.check_line_is_live(part_id)?;
        let invoiced = self.invoice.iter_mut().flat_map(|invoice| &mut invoice.lines);
        for line in self.lines.iter_mut().chain(invoiced).filter(|line| line.part_id == part_id) {
            line.expected_at = expected_at;
        }
        Ok(())
    }
}

/// The offers with these ids, if they can make one order.
fn choose<'a>(job: &Job, offers: &'a [Offer], shortages: &Shortages, ids: &[Id]) -> Result<Vec<&'a Offer>> {
    let mut chosen: Vec<&Offer> = Vec::new();
    for id in ids {
        let offer = offers.iter().find(|offer| offer.id == *id).ok_or_else(|| {
            Code::NotFound.because(format!("this job has no offer {id}")).so(Remedy::LookUp { missing: Missing::Offer })
        })?;
        let part = job.parts.iter().find(|part| part.id == offer.part_id);
        let part = part.ok_or_else(|| Problem::internal("an offer has no part"))?;
        if part.stage == PartStage::Estimated && shortages.withholds(offer) {
            let cause = format!("the supplier has run out of {}", part.label());
            return Err(Code::NotFound.because(cause).so(Remedy::TakeOtherOffer { part: part.short_name() }));
        }
        if part.stage != PartStage::Estimated {
            let cause = format!("the part {} is already on a live order", part.label());
            return Err(Code::Unprocessable.because(cause).so(Remedy::LeavePartOut { part: part.short_name() }));
        }
        let objection = if chosen.iter().any(|other| other.part_id == part.id) {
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
    pub fn find_order(&self, id: Id) -> Result<Option<Rc<Order>>> {
        self.find(&by_id(id))
    }

    /// An order that this business placed or received.
    pub fn order(&self, business_id: Id, id: Id) -> Result<Order> {
        let order = self.find_order(id)?.filter(|order| order.involves(business_id));
        order.map(Rc::unwrap_or_clone).ok_or_else(|| {
            Code::NotFound
                .because(format!("your business has no procurement {id} in this tenant"))
                .so(Remedy::LookUp { missing: Missing::Order })
        })
    }

    /// A job's orders that are live or had a line dropped.
    pub fn orders_of(&self, job_id: Id) -> Result<Vec<Order>> {
        self.all_in(by_job(job_id))
    }

    /// The orders that this business placed or received. It must own the job, if one is given.
    pub fn list_orders(
        &self,
        business_id: Id,
        job_id: Option<Id>,
        status: Option<OrderStatus>,
        window: Window,
    ) -> Records<'_, Order> {
        let is_wanted = move |order: &Order| status.is_none_or(|status| order.status == status);
        self.list_groups(groups_of(business_id, job_id, status), window, is_wanted)
    }

    /// Those of a business, oldest first, or else all those of a job.
    pub fn order_numbers(&self, business_id: Id, job_id: Option<Id>, status: Option<OrderStatus>) -> Result<Vec<u64>> {
        self.members::<Order>(&groups_of(business_id, job_id, status), Window::ALL)
    }

    pub(in crate::world) fn number_of_order(&self, id: Id) -> Result<Option<u64>> {
        self.number_of(Order::KIND, &by_id(id))
    }

    pub fn place_order(&mut self, job: &Job, offer_ids: &[Id]) -> Result<Order> {
        let (offers, shortages) = self.offers(job)?;
        let chosen = choose(job, &offers, &shortages, offer_ids)?;
        let first = chosen.first().ok_or_else(|| Problem::in_field("offer_ids", "must hold at least one offer id"))?;
        for offer in &chosen {
            self.check_is_quoted(job, offer)?;
        }
        let line = |offer: &&Offer| Line {
            offer_id: offer.id,
            part_id: offer.part_id,
            name: offer.name.clone(),
            quantity: offer.quantity,
            unit_price: offer.unit_price,
            expected_at: None,
        };
        let order = Order {
            id: self.new_id()?,
            job_id: job.id,
            repairer_id: job.business_id,
            supplier_id: first.supplier_id,
            status: OrderStatus::OrderRequested,
            lines: chosen.iter().map(line).collect(),
            dropped_lines: Vec::new(),
            invoice: None,
            cancelled_by: None,
            cancel_reason: None,
            fault: self.firing.map(|it| it.effect.kind).filter(|kind| kind.marks_order()),
            created_at: self.now(),
            updated_at: self.now(),
        };
        self.insert(&order)?;
        self.follow_job(job.business_id, job.id)?;
        Ok(order)
    }
}
