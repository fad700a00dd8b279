//! Tools for an order's invoice.

use serde_json::Map;

use super::orders::OrderRef;
use super::prelude::*;
use crate::methods::invoices;
use crate::world::{JobKey, JobStatus, MoneyInput, Quantity, Revision, TotalInput};

#[derive(Serialize, JsonSchema)]
struct OneInvoice {
    invoice: Record,
    job_status: JobStatus,
}

fn result(agent: &Agent, procurement_id: Id, invoice: Value) -> Outcome<OneInvoice> {
    let order = agent.order(procurement_id)?;
    let job_status = agent.world().job(order.repairer_id, &JobKey::Id(order.job_id))?.status();
    Ok(OneInvoice { invoice: Record(invoice), job_status })
}

fn settle(agent: &mut Agent, method: &Method, procurement_id: Id, request: Value) -> Outcome<Guided<OneInvoice>> {
    let invoice = agent.as_repairer(method, request)?;
    guided(result(agent, procurement_id, invoice)?, next::after_order(agent, procurement_id)?)
}

pub const RECONCILE_INVOICE: Tool = Tool {
    name: "reconcile_invoice",
    title: "Reconcile an invoice",
    about: "Compare an invoice with its order. It becomes reconciled, or disputed with each difference.",
    fidelity: Fidelity::Extension,
    impact: Impact::Advances,
    handler: &Handles(|agent, OrderRef { procurement_id }| {
        settle(agent, &invoices::RECONCILE, procurement_id, json!({ "procurement_id": procurement_id }))
    }),
};

#[derive(Deserialize, JsonSchema)]
struct Agreement {
    procurement_id: Id,
    /// The invoice's total as you saw it.
    total: TotalInput,
    revision: Option<Revision>,
}

pub const ACCEPT_INVOICE: Tool = Tool {
    name: "accept_invoice",
    title: "Accept an invoice",
    about: "As the repairer, agree to an invoice that differs from its order.",
    fidelity: Fidelity::Extension,
    impact: Impact::Advances,
    handler: &Handles(|agent, Agreement { procurement_id, total, revision }| {
        let request = json!({ "procurement_id": procurement_id, "total": total.0, "revision": revision });
        settle(agent, &invoices::ACCEPT, procurement_id, request)
    }),
};

pub const CORRECT_INVOICE: Tool = Tool {
    name: "correct_invoice",
    title: "Correct an invoice",
    about: "As the supplier, set an invoice's freight or lines. With neither, it goes back to what was ordered.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(correct_invoice),
};

#[derive(Deserialize, JsonSchema)]
struct LineCorrection {
    part_id: Id,
    quantity: Option<Quantity>,
    unit_price: Option<MoneyInput>,
}

#[derive(Deserialize, JsonSchema)]
struct Correction {
    procurement_id: Id,
    /// Such as 35.00.
    freight: Option<MoneyInput>,
    lines: Option<Vec<LineCorrection>>,
}

/// To the method, null means "as ordered", so what wasn't given must be left out.
fn without_nulls(request: Value) -> Value {
    let Value::Object(fields) = request else { return request };
    fields.into_iter().filter(|(_, value)| !value.is_null()).collect::<Map<_, _>>().into()
}

fn correct_invoice(agent: &mut Agent, input: Correction) -> Outcome<Guided<OneInvoice>> {
    let Correction { procurement_id, freight, lines } = input;
    let line = |it: &LineCorrection| {
        without_nulls(
            json!({ "part_id": it.part_id, "quantity": it.quantity, "unit_price": it.unit_price.map(|it| it.0) }),
        )
    };
    let lines = lines.filter(|lines| !lines.is_empty()).map(|lines| lines.iter().map(line).collect::<Value>());
    let request = json!({ "procurement_id": procurement_id, "lines": lines, "freight": freight.map(|it| it.0) });
    let request = if lines.is_none() && freight.is_none() { request } else { without_nulls(request) };
    let invoice = agent.as_supplier(procurement_id, &invoices::UPDATE, request)?;

    let order = agent.order(procurement_id)?;
    let next = match order.invoice.as_ref().filter(|it| !order.discrepancies(it).is_empty()) {
        Some(differing) => Next::call(
            "accept_invoice",
            json!({ "procurement_id": procurement_id, "total": differing.total(), "revision": differing.revision }),
            "agree to it as the repairer, or reconcile_invoice to dispute it",
        ),
        None => next::after_order(agent, procurement_id)?,
    };
    guided(result(agent, procurement_id, invoice)?, next)
}
