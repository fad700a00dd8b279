//! Plays the other party, through the same handlers as any caller.

use serde_json::{Value, json};

use super::Tenant;
use crate::methods::{baskets, jobs, parts, procurements};
use crate::problem::{Code, Result};
use crate::rpc::{Call, Method};
use crate::world::{
    Autopilot, CatalogPart, Credential, Directory, Id, Move, RepairerPilot, Role, Time, parse_row, shared_vehicles,
};

/// The next move, worked out again only after a change.
#[derive(Default)]
pub(super) struct Schedule {
    pub is_current: bool,
    pub next: Option<(Time, Move)>,
}

fn invoke(call: &mut Call, method: &Method, request: &Value) -> Result<Value> {
    parse_row(&method.handler.run(call, &request.to_string())?)
}

fn in_turn<T>(items: &[T], turn: usize) -> Option<&T> {
    items.get(turn.checked_rem(items.len())?)
}

/// The repairer, and the supplier whose turn it is.
fn parties(call: &Call, turn: usize) -> Result<(Id, Id)> {
    let (directory, credentials) = (call.world.single::<Directory>()?, call.world.single::<Vec<Credential>>()?);
    let in_role = |role| directory.businesses.iter().filter(move |it| it.kind == role).map(|it| it.id);
    let can_confirm = |id: &Id| credentials.iter().any(|credential| credential.business_id == *id);
    let suppliers: Vec<_> = in_role(Role::Supplier).filter(can_confirm).collect();
    let found = in_role(Role::Repairer).next().zip(in_turn(&suppliers, turn).copied());
    found.ok_or_else(|| Code::Unprocessable.because("ordering needs a repairer, and a supplier with a credential"))
}

fn open_job_and_order(call: &mut Call) -> Result<()> {
    let turn = call.world.header().tallies.jobs.count;
    let (repairer, supplier) = parties(call, turn)?;
    call.business = repairer;

    let own = call.world.all()?.into_iter().map(std::rc::Rc::new);
    let mut vehicles: Vec<_> = shared_vehicles()?.into_iter().chain(own).collect();
    let sells = |part: &&CatalogPart| part.offers.iter().any(|it| it.supplier_id == supplier);
    vehicles.retain(|vehicle| vehicle.parts.iter().any(|part| sells(&part)));
    let vehicle = in_turn(&vehicles, turn).ok_or_else(|| Code::Unprocessable.because("the supplier sells no parts"))?;
    let stock: Vec<_> = vehicle.parts.iter().filter(sells).collect();
    let wanted = stock.iter().cycle().skip(turn.checked_rem(stock.len()).unwrap_or_default()).take(stock.len().min(2));
    let wanted: Vec<_> = wanted.map(|part| json!({ "name": part.name, "part_number": part.part_number })).collect();

    let identity = json!({ "external": call.world.unused_reference(repairer, "AUTO")? });
    let job = json!({ "identity": identity, "vehicle": { "chassis_number": vehicle.chassis_number } });
    invoke(call, &jobs::INSERT, &job)?;
    invoke(call, &parts::INSERT, &json!({ "identity": identity, "parts": wanted }))?;

    let basket = invoke(call, &baskets::GET, &json!({ "identity": identity }))?;
    let offers = basket.get("offers").and_then(Value::as_array).into_iter().flatten();
    let mut offers: Vec<_> = offers.filter(|offer| offer.get("supplier_id") == Some(&json!(supplier))).collect();
    offers.dedup_by_key(|offer| offer.get("part_id"));
    let offer_ids: Vec<_> = offers.iter().map(|offer| offer.get("id")).collect();
    invoke(call, &procurements::INSERT, &json!({ "identity": identity, "offer_ids": offer_ids })).map(drop)
}

impl Tenant {
    /// Makes every move that has fallen due, in order, each dated when it was due.
    pub(super) fn run_autopilot(&mut self, now: Time) {
        while let Some((due, next)) = self.next_move(now) {
            let Err(problem) = self.make_move(due, next, now) else { continue };
            let stopped = Autopilot { stopped_because: problem.cause.try_into().ok(), ..Autopilot::default() };
            let stop = self.transact(now, |world| {
                world.header_mut().autopilot = stopped;
                Ok(())
            });
            if stop.is_err() {
                // The storage is failing. The next call or wake-up looks again.
                self.schedule = Schedule::default();
                return;
            }
        }
    }

    fn next_move(&mut self, now: Time) -> Option<(Time, Move)> {
        let world_now = self.live_header(now)?.clock.reading(now);
        if !self.schedule.is_current {
            self.schedule = Schedule { next: self.database.begin(now).next_move().ok()?, is_current: true };
        }
        self.schedule.next.filter(|(due, _)| *due <= world_now)
    }

    fn make_move(&mut self, due: Time, next: Move, now: Time) -> Result<bool> {
        let mut call = Call::new(self.database.begin(now), &self.settings, &self.journal);
        call.world.backdated_ms = call.world.now().millis_since(due);
        match next {
            Move::Confirm { order_id, supplier_id } => {
                call.business = supplier_id;
                invoke(&mut call, &procurements::CONFIRM, &json!({ "id": order_id }))?;
            }
            Move::Order => {
                open_job_and_order(&mut call)?;
                let autopilot = &mut call.world.header_mut().autopilot;
                autopilot.repairer = autopilot.repairer.and_then(RepairerPilot::after_ordering);
            }
        }
        let changes = call.world.finish()?;
        self.commit(changes, now)
    }
}
