//! The supplier's moves: its answers to an order and to a return.

use std::ops::RangeInclusive;

use serde_json::json;

use super::invoke;
use crate::methods::{invoices, procurements, returns};
use crate::problem::{Code, Result};
use crate::rpc::Call;
use crate::world::{Chance, Habits, Id, Line, Money, ReturnReason, Whole, roll_for};

const SECONDS_A_DAY: u32 = 86_400;

fn habits(call: &Call) -> Habits {
    call.world.header().autopilot.supplier.map(|pilot| pilot.habits).unwrap_or_default()
}

fn happens(chance: Chance, record: Id, habit: &str) -> bool {
    chance.is_met_by(roll_for(record, habit))
}

fn within(range: RangeInclusive<u32>, record: Id, question: &str) -> u32 {
    let choices = range.end().saturating_sub(*range.start()).saturating_add(1);
    range.start().saturating_add(roll_for(record, question).checked_rem(choices).unwrap_or_default())
}

/// The line of an order that a habit strikes, if it does.
fn struck_line(call: &Call, id: Id, chance: Chance, habit: &str) -> Result<Option<Line>> {
    let lines = call.world.order(call.business, id)?.lines.into_iter();
    Ok(lines.min_by_key(|line| roll_for(line.part_id, habit)).filter(|_| happens(chance, id, habit)))
}

pub(super) fn answer_order(call: &mut Call, id: Id) -> Result<()> {
    let habits = habits(call);
    if happens(habits.declines, id, "declines") {
        return invoke(call, &procurements::DECLINE, &json!({ "id": id, "reason": "We can't fill this order" }));
    }
    if let Some(line) = struck_line(call, id, habits.runs_out, "runs_out")? {
        let lines = [json!({ "part_id": line.part_id, "available": false })];
        invoke(call, &procurements::UPDATE, &json!({ "id": id, "lines": lines }))?;
        if !call.world.order(call.business, id)?.is_live() {
            return Ok(());
        }
    }
    if let Some(line) = struck_line(call, id, habits.back_orders, "back_orders")? {
        let expected_at = call.world.now().plus_seconds(within(7..=21, id, "days").saturating_mul(SECONDS_A_DAY));
        let lines = [json!({ "part_id": line.part_id, "expected_at": expected_at })];
        invoke(call, &procurements::UPDATE, &json!({ "id": id, "lines": lines }))?;
    }
    invoke(call, &procurements::CONFIRM, &json!({ "id": id }))?;

    let adds_freight = happens(habits.adds_freight, id, "adds_freight");
    let freight = Money::from_cents(if adds_freight { within(1200..=4500, id, "cents").into() } else { 0 });
    let dearer = struck_line(call, id, habits.changes_price, "changes_price")?.map(|line| {
        let raised = line.unit_price.percent(within(103..=112, id, "percent"));
        // A few percent of a clip rounds to nothing.
        let at_least = line.unit_price.plus(Money::from_cents(1)).percent(100);
        json!({ "part_id": line.part_id, "unit_price": raised.max(at_least) })
    });
    invoke(call, &invoices::UPDATE, &json!({ "procurement_id": id, "freight": freight, "lines": dearer.as_slice() }))
}

pub(super) fn answer_return(call: &mut Call, id: Id) -> Result<()> {
    let habits = habits(call);
    if happens(habits.rejects_returns, id, "rejects_returns") {
        return invoke(call, &returns::REJECT, &json!({ "id": id, "reason": "The part has been fitted" }));
    }
    let mut asked = call.world.parts_return(call.business, id)?;
    asked.take_prices_of(call.world.order(call.business, asked.procurement_id)?.invoice_or(Code::Internal)?);
    let percent = habits.restocking_fee_percent.filter(|_| asked.reason == ReturnReason::NotNeeded);
    let fee = asked.goods().percent(percent.map_or(0, Whole::get));
    invoke(call, &returns::ACCEPT, &json!({ "id": id, "restocking_fee": fee }))
}
