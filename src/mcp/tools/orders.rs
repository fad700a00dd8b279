//! Tools for orders.

use super::parts::part_named;
use super::prelude::*;
use crate::controls::credentials;
use crate::methods::procurements;
use crate::problem::quoted;
use crate::world::{JobKey, Order, Time};

#[derive(Deserialize, JsonSchema)]
pub struct OrderRef {
    pub procurement_id: Id,
}

#[derive(Serialize, JsonSchema)]
struct OneOrder {
    procurement: Record,
    supplier: String,
}

fn with_next_step(agent: &Agent, answer: Value) -> Outcome<Guided<OneOrder>> {
    let order = agent.order(answer.get("id").and_then(Value::as_str).and_then(Id::parse).unwrap_or(Id::NOBODY))?;
    let to_job = || Next::call("get_job", json!({ "job": order.job_id }), "see what the job still needs");
    let next = next::for_order(agent, &order)?.unwrap_or_else(to_job);
    guided(OneOrder { procurement: Record(answer), supplier: agent.name_of(order.supplier_id)? }, next)
}

#[derive(Deserialize, JsonSchema)]
struct NewOrder {
    /// Reference or id.
    job: Name,
    /// Those of one order from `recommend_basket`.
    offer_ids: Vec<Id>,
}

pub const PLACE_PROCUREMENT: Tool = Tool {
    name: "place_procurement",
    title: "Place an order",
    about: "Order parts from one supplier.",
    fidelity: Fidelity::Extension,
    impact: Impact::Advances,
    handler: &Handles(|agent, input: NewOrder| {
        let request = json!({ "identity": agent.identity(&input.job)?, "offer_ids": input.offer_ids });
        let order = agent.as_repairer(&procurements::INSERT, request)?;
        with_next_step(agent, order)
    }),
};

fn act_as_repairer(agent: &mut Agent, method: &Method, input: OrderRef) -> Outcome<Guided<OneOrder>> {
    let order = agent.as_repairer(method, json!({ "id": input.procurement_id }))?;
    with_next_step(agent, order)
}

pub const GET_PROCUREMENT: Tool = Tool {
    name: "get_procurement",
    title: "Get an order",
    about: "Read an order and its next step.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(|agent, input| act_as_repairer(agent, &procurements::GET, input)),
};

pub const ENABLE_SUPPLIER: Tool = Tool {
    name: "enable_supplier",
    title: "Enable a supplier",
    about: "Give an order's supplier a credential, to act for it.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Advances,
    handler: &Handles(enable_supplier),
};

#[derive(Serialize, JsonSchema)]
struct Enabled {
    supplier: String,
}

fn enable_supplier(agent: &mut Agent, OrderRef { procurement_id }: OrderRef) -> Outcome<Guided<Enabled>> {
    let supplier_id = agent.order(procurement_id)?.supplier_id;
    if agent.credential_of(supplier_id)?.is_none() {
        agent.control(&credentials::INSERT, json!({ "business_id": supplier_id }))?;
    }
    guided(Enabled { supplier: agent.name_of(supplier_id)? }, next::after_order(agent, procurement_id)?)
}

pub const CONFIRM_PROCUREMENT: Tool = Tool {
    name: "confirm_procurement",
    title: "Confirm an order",
    about: "Accept an order as its supplier, which issues the invoice.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Advances,
    handler: &Handles(|agent, OrderRef { procurement_id }| {
        let order = agent.as_supplier(procurement_id, &procurements::CONFIRM, json!({ "id": procurement_id }))?;
        with_next_step(agent, order)
    }),
};

#[derive(Deserialize, JsonSchema)]
struct Refusal {
    procurement_id: Id,
    reason: Option<Name>,
}

pub const DECLINE_PROCUREMENT: Tool = Tool {
    name: "decline_procurement",
    title: "Decline an order",
    about: "As the supplier, turn down an unconfirmed order.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(|agent, Refusal { procurement_id, reason }| {
        let request = json!({ "id": procurement_id, "reason": reason });
        let order = agent.as_supplier(procurement_id, &procurements::DECLINE, request)?;
        with_next_step(agent, order)
    }),
};

pub const REPORT_SHORTAGE: Tool = Tool {
    name: "report_shortage",
    title: "Report a shortage",
    about: "As the supplier, drop an order's line, or back-order it until the date expected_at. An empty one ends that.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(report_shortage),
};

#[derive(Deserialize, JsonSchema)]
struct Shortage {
    procurement_id: Id,
    part: Name,
    drop: Option<bool>,
    expected_at: Option<String>,
}

/// An order has the catalogue's name for a part, and its job has the estimator's.
fn part_on(agent: &Agent, order: &Order, given: &Name) -> Outcome<Id> {
    let lines = order.lines.iter().chain(&order.dropped_lines);
    if let [only] = lines.filter(|line| line.name.eq_ignore_ascii_case(given)).collect::<Vec<_>>().as_slice() {
        return Ok(only.part_id);
    }
    Ok(part_named(&*agent.world().job(order.repairer_id, &JobKey::Id(order.job_id))?, given)?.id)
}

fn report_shortage(agent: &mut Agent, input: Shortage) -> Outcome<Guided<OneOrder>> {
    let Shortage { procurement_id, part, drop, expected_at } = input;
    let part_id = part_on(agent, &agent.order(procurement_id)?, &part)?;
    let line = match (drop == Some(true), expected_at.as_deref().map(str::trim)) {
        (true, None | Some("")) => json!({ "part_id": part_id, "available": false }),
        (false, Some("")) => json!({ "part_id": part_id, "expected_at": null }),
        (false, Some(text)) => {
            let time = Time::parse(text).or_else(|| Time::parse(&format!("{text}T00:00:00Z"))).ok_or_else(|| {
                Problem::in_field("expected_at", format!("{} is not a date such as 2026-03-16", quoted(text)))
            })?;
            json!({ "part_id": part_id, "expected_at": time })
        }
        _ => return Err(Code::BadRequest.because("give either drop, or expected_at for a back-order").into()),
    };
    let request = json!({ "id": procurement_id, "lines": [line] });
    let order = agent.as_supplier(procurement_id, &procurements::UPDATE, request)?;
    with_next_step(agent, order)
}

pub const CANCEL_PROCUREMENT: Tool = Tool {
    name: "cancel_procurement",
    title: "Cancel an order",
    about: "As the repairer, withdraw an unconfirmed order, which frees its parts.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(|agent, input| act_as_repairer(agent, &procurements::CANCEL, input)),
};
