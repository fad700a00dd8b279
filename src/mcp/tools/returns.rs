//! Tools for sending a part back.

use super::parts::part_named;
use super::prelude::*;
use crate::methods::returns;
use crate::world::{MoneyInput, Quantity, ReturnReason, ReturnStatus};

#[derive(Serialize, JsonSchema)]
struct OneReturn {
    r#return: Record,
}

fn with_next_step(agent: &Agent, answer: Value) -> Outcome<Guided<OneReturn>> {
    let id = answer.get("id").and_then(Value::as_str).and_then(Id::parse).unwrap_or(Id::NOBODY);
    let stored = agent.world().parts_return(agent.repairer()?.business_id, id)?;
    let next = match stored.status {
        ReturnStatus::Requested => next::for_return(agent, &stored)?,
        _ => next::after_order(agent, stored.procurement_id)?,
    };
    guided(OneReturn { r#return: Record(answer) }, next)
}

pub const RETURN_PART: Tool = Tool {
    name: "return_part",
    title: "Return a part",
    about: "Ask to return a part of a confirmed order for a credit.",
    fidelity: Fidelity::Extension,
    impact: Impact::Adds,
    handler: &Handles(return_part),
};

#[derive(Deserialize, JsonSchema)]
struct SendBack {
    /// Reference or id.
    job: Name,
    /// Its id, name or number.
    part: Name,
    reason: ReturnReason,
    quantity: Option<Quantity>,
    /// Whether the job still needs one.
    replace: Option<bool>,
}

fn return_part(agent: &mut Agent, input: SendBack) -> Outcome<Guided<OneReturn>> {
    let job = agent.job(&input.job)?;
    let part = part_named(&job, &input.part)?;
    let orders = agent.world().orders_of(job.id)?;
    let order = orders.iter().rfind(|order| order.is_live() && order.line_of(part.id).is_some()).ok_or_else(|| {
        Code::Unprocessable.because(format!("the part {} is on no order; call update_job to remove it", part.label()))
    })?;
    let lines = [json!({ "part_id": part.id, "quantity": input.quantity })];
    let request =
        json!({ "procurement_id": order.id, "lines": lines, "reason": input.reason, "replace": input.replace });
    let asked = agent.as_repairer(&returns::INSERT, request)?;
    with_next_step(agent, asked)
}

pub const ANSWER_RETURN: Tool = Tool {
    name: "answer_return",
    title: "Answer a return",
    about: "As the supplier, accept a return and credit it, or reject it.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(answer_return),
};

#[derive(Deserialize, JsonSchema)]
struct Verdict {
    return_id: Id,
    restocking_fee: Option<MoneyInput>,
    reject: Option<bool>,
    reject_reason: Option<Name>,
}

fn answer_return(
    agent: &mut Agent,
    Verdict { return_id, restocking_fee, reject, reject_reason }: Verdict,
) -> Outcome<Guided<OneReturn>> {
    let asked = agent.world().parts_return(agent.repairer()?.business_id, return_id)?;
    let (method, request) = if reject.unwrap_or(reject_reason.is_some()) {
        (&returns::REJECT, json!({ "id": return_id, "reason": reject_reason }))
    } else {
        (&returns::ACCEPT, json!({ "id": return_id, "restocking_fee": restocking_fee.map(|it| it.0) }))
    };
    let answered = agent.as_supplier(asked.procurement_id, method, request)?;
    with_next_step(agent, answered)
}
