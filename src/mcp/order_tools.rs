//! Tools for orders and their invoices.

use serde_json::{Value, json};

use super::agent::{Agent, Outcome};
use super::tool::{Guided, Handles, Impact, Next, Passed, Tool, at, guided};
use crate::methods::{invoices, procurements, views};
use crate::rpc::prelude::*;
use crate::world::{Credential, InvoiceStatus, OrderStatus};

#[derive(Deserialize, JsonSchema)]
struct OrderRef {
    procurement_id: Id,
}

#[derive(Serialize, JsonSchema)]
struct OneOrder {
    procurement: Passed<views::Procurement>,
}

#[derive(Serialize, JsonSchema)]
struct OneInvoice {
    invoice: Passed<views::Invoice>,
}

/// What an order needs next, if anything. `record` is the order or its invoice.
pub fn next_for_order(agent: &Agent, record: &Value) -> Outcome<Option<Next>> {
    let id = record.get("procurement_id").or(record.get("id")).and_then(Value::as_str).and_then(Id::parse);
    let order = agent.world().order(agent.repairer()?.business_id, id.unwrap_or(Id::NOBODY))?;
    let call = |tool, purpose| Some(Next::call(tool, json!({ "procurement_id": order.id }), purpose));
    Ok(match (order.status, order.invoice.as_ref().map(|invoice| invoice.status)) {
        (OrderStatus::OrderRequested, _) if agent.credential_of(order.supplier_id)?.is_some() => {
            call("confirm_procurement", "accept the order as its supplier")
        }
        (OrderStatus::OrderRequested, _) if agent.world().header().autopilot.supplier.is_some() => {
            call("get_procurement", "see whether the autopilot has confirmed it yet")
        }
        (OrderStatus::OrderRequested, _) => {
            call("cancel_procurement", "free its parts, since its supplier can't confirm here")
        }
        (_, Some(InvoiceStatus::Issued)) => call("reconcile_invoice", "compare the invoice with the order"),
        (_, Some(InvoiceStatus::Disputed)) => call("correct_invoice", "put the invoice right as its supplier"),
        _ => None,
    })
}

fn with_next_step(agent: &Agent, order: Value) -> Outcome<Guided<OneOrder>> {
    let to_job = || Next::call("get_job", json!({ "job": at(&order, "/job_id") }), "see what the job still needs");
    let next = next_for_order(agent, &order)?.unwrap_or_else(to_job);
    guided(OneOrder { procurement: order.into() }, next)
}

fn invoice_with_next_step(agent: &Agent, invoice: Value) -> Outcome<Guided<OneInvoice>> {
    let done = || Next::say("This order is done. Call get_job to see whether the job has parts left to order.");
    let next = next_for_order(agent, &invoice)?.unwrap_or_else(done);
    guided(OneInvoice { invoice: invoice.into() }, next)
}

fn supplier_of(agent: &Agent, procurement_id: Id) -> Outcome<Credential> {
    let order = agent.world().order(agent.repairer()?.business_id, procurement_id)?;
    let cause = "this order's supplier has no credential in this world, so nobody can act for it; call \
                 cancel_procurement, and then recommend_basket with confirmable_only";
    Ok(agent.credential_of(order.supplier_id)?.ok_or_else(|| Code::NotFound.because(cause))?)
}

#[derive(Deserialize, JsonSchema)]
struct NewOrder {
    /// The job's reference or id.
    job: Name,
    /// Those of one order in the result of `recommend_basket`.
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

fn act_on_order(agent: &mut Agent, method: &Method, actor: &Credential, id: Id) -> Outcome<Guided<OneOrder>> {
    let order = agent.call(method, Some(actor), json!({ "id": id }))?;
    with_next_step(agent, order)
}

pub const GET_PROCUREMENT: Tool = Tool {
    name: "get_procurement",
    title: "Get an order",
    about: "Read an order, and learn what it needs next.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(|agent, input: OrderRef| {
        act_on_order(agent, &procurements::GET, &agent.repairer()?, input.procurement_id)
    }),
};

pub const CONFIRM_PROCUREMENT: Tool = Tool {
    name: "confirm_procurement",
    title: "Confirm an order",
    about: "Accept an order as its supplier, which issues the invoice.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Advances,
    handler: &Handles(|agent, OrderRef { procurement_id }| {
        act_on_order(agent, &procurements::CONFIRM, &supplier_of(agent, procurement_id)?, procurement_id)
    }),
};

pub const CANCEL_PROCUREMENT: Tool = Tool {
    name: "cancel_procurement",
    title: "Cancel an order",
    about: "Withdraw an order before it is confirmed, so that its parts can be ordered again.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(|agent, input: OrderRef| {
        act_on_order(agent, &procurements::CANCEL, &agent.repairer()?, input.procurement_id)
    }),
};

pub const RECONCILE_INVOICE: Tool = Tool {
    name: "reconcile_invoice",
    title: "Reconcile an invoice",
    about: "Compare a confirmed order's invoice with the order. It becomes reconciled, or disputed with each difference.",
    fidelity: Fidelity::Extension,
    impact: Impact::Advances,
    handler: &Handles(|agent, OrderRef { procurement_id }| {
        let invoice = agent.as_repairer(&invoices::RECONCILE, json!({ "procurement_id": procurement_id }))?;
        invoice_with_next_step(agent, invoice)
    }),
};

pub const CORRECT_INVOICE: Tool = Tool {
    name: "correct_invoice",
    title: "Correct an invoice",
    about: "As the supplier, put a disputed invoice back to what was ordered.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(|agent, OrderRef { procurement_id }| {
        let request = json!({ "procurement_id": procurement_id, "lines": null, "freight": null });
        let invoice = agent.call(&invoices::UPDATE, Some(&supplier_of(agent, procurement_id)?), request)?;
        invoice_with_next_step(agent, invoice)
    }),
};
