//! What the autopilot has been told to do, and when its next move is.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Id, Name, Order, OrderStatus, Time, Whole, Window, World};
use crate::limits;
use crate::problem::Result;

pub type Seconds<const MIN: u32> = Whole<MIN, { limits::CLOCK_STEP_SECONDS }>;
pub type OrderCount = Whole<1, { limits::AUTOPILOT_ORDERS }>;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct SupplierPilot {
    pub confirms_after_seconds: Seconds<0>,
    /// An order that was already waiting counts from here.
    pub since: Time,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct RepairerPilot {
    pub orders_every_seconds: Seconds<1>,
    /// How many orders are still to come.
    pub times: OrderCount,
    pub next_at: Time,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Autopilot {
    pub supplier: Option<SupplierPilot>,
    pub repairer: Option<RepairerPilot>,
    /// The error that made it give up, if one did.
    pub stopped_because: Option<Name>,
}

#[derive(Clone, Copy, Debug)]
pub enum Move {
    Confirm { order_id: Id, supplier_id: Id },
    Order,
}

impl RepairerPilot {
    pub fn after_ordering(self) -> Option<Self> {
        let left = self.times.get().saturating_sub(1);
        let next_at = self.next_at.plus_seconds(self.orders_every_seconds.get());
        (left > 0).then_some(Self { times: OrderCount::clamped(left), next_at, ..self })
    }
}

impl World<'_> {
    /// The next move and its time on the world's clock.
    pub fn next_move(&self) -> Result<Option<(Time, Move)>> {
        // Only an import can put orders out of the order of their dates, so a few are enough to look at.
        const CANDIDATES: usize = 20;
        let Autopilot { supplier, repairer, .. } = self.header().autopilot;
        let mut moves = Vec::new();
        if let Some(pilot) = supplier {
            let is_waiting = |_, order: &Order| order.status == OrderStatus::OrderRequested;
            for (_, order) in self.list(Window::first(CANDIDATES), OrderStatus::OrderRequested.name(), &is_waiting)? {
                let due = order.created_at.max(pilot.since).plus_seconds(pilot.confirms_after_seconds.get());
                moves.push((due, Move::Confirm { order_id: order.id, supplier_id: order.supplier_id }));
            }
        }
        moves.extend(repairer.map(|pilot| (pilot.next_at, Move::Order)));
        Ok(moves.into_iter().min_by_key(|(due, _)| *due))
    }
}
