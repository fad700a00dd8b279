//! The supplier's moves: its answers to an order and to a return.

use serde_json::json;

use super::invoke;
use super::luck::Luck;
use crate::methods::{invoices, procurements, returns};
use crate::problem::{Code, Result};
use crate::rpc::Call;
use crate::world::{Chance, FaultType, Habits, Id, Line, Money, ReturnReason, Whole};

const SECONDS_A_DAY: u32 = 86_400;

fn habits(call: &Call) -> Habits {
    call.world.header().autopilot.supplier.map(|pilot| pilot.habits).unwrap_or_default()
}

/// The line of an order that a habit strikes, if it does. The `fault` that stands for the habit takes the first line,
/// but it drops one that can be bought elsewhere if there is one.
fn struck_line(
    call: &Call,
    id: Id,
    luck: Luck,
    chance: Chance,
    habit: &str,
    fault: Option<FaultType>,
) -> Result<Option<Line>> {
    let order = call.world.order(call.business, id)?;
    if fault.is_some() && order.fault == fault {
        let replaceable = call.world.replaceable_line(&order)?.filter(|_| fault == Some(FaultType::DroppedLine));
        return Ok(replaceable.or_else(|| order.lines.into_iter().next()));
    }
    Ok(luck.pick(order.lines, habit).filter(|_| luck.meets(chance, habit)))
}

pub(super) fn answer_order(call: &mut Call, id: Id) -> Result<()> {
    let (habits, order) = (habits(call), call.world.order(call.business, id)?);
    let luck = Luck::of(&mut call.world, &order)?;
    let is_marked = |fault| order.fault == Some(fault);
    if is_marked(FaultType::DeclinedOrder) || luck.meets(habits.declines, "declines") {
        return invoke(call, &procurements::DECLINE, &json!({ "id": id, "reason": "We can't fill this order" }));
    }
    if let Some(line) = struck_line(call, id, luck, habits.runs_out, "runs_out", Some(FaultType::DroppedLine))? {
        let lines = [json!({ "part_id": line.part_id, "available": false })];
        invoke(call, &procurements::UPDATE, &json!({ "id": id, "lines": lines }))?;
        if !call.world.order(call.business, id)?.is_live() {
            return Ok(());
        }
    }
    if let Some(line) = struck_line(call, id, luck, habits.back_orders, "back_orders", Some(FaultType::BackOrder))? {
        let expected_at = call.world.now().plus_seconds(luck.within(7..=21, "days").saturating_mul(SECONDS_A_DAY));
        let lines = [json!({ "part_id": line.part_id, "expected_at": expected_at })];
        invoke(call, &procurements::UPDATE, &json!({ "id": id, "lines": lines }))?;
    }
    invoke(call, &procurements::CONFIRM, &json!({ "id": id }))?;

    let adds_freight = is_marked(FaultType::AddedFreight) || luck.meets(habits.adds_freight, "adds_freight");
    let freight = Money::from_cents(if adds_freight { luck.within(1200..=4500, "cents").into() } else { 0 });
    let dearer = struck_line(call, id, luck, habits.changes_price, "changes_price", None)?.map(|line| {
        let raised = line.unit_price.percent(luck.within(103..=112, "percent"));
        // A few percent of a clip rounds to nothing.
        let at_least = line.unit_price.plus(Money::from_cents(1)).percent(100);
        json!({ "part_id": line.part_id, "unit_price": raised.max(at_least) })
    });
    invoke(call, &invoices::UPDATE, &json!({ "procurement_id": id, "freight": freight, "lines": dearer.as_slice() }))
}

pub(super) fn answer_return(call: &mut Call, id: Id) -> Result<()> {
    let habits = habits(call);
    let mut asked = call.world.parts_return(call.business, id)?;
    if Luck::of(&mut call.world, &asked)?.meets(habits.rejects_returns, "rejects_returns") {
        return invoke(call, &returns::REJECT, &json!({ "id": id, "reason": "The part has been fitted" }));
    }
    asked.take_prices_of(call.world.order(call.business, asked.procurement_id)?.invoice_or(Code::Internal)?);
    let percent = habits.restocking_fee_percent.filter(|_| asked.reason == ReturnReason::NotNeeded);
    let fee = asked.goods().percent(percent.map_or(0, Whole::get));
    invoke(call, &returns::ACCEPT, &json!({ "id": id, "restocking_fee": fee }))
}
