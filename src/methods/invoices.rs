use super::inputs::{Patch, check_each_part_once};
use super::views;
use crate::rpc::prelude::*;
use crate::world::{Invoice, InvoiceStatus, Line, MoneyInput, Order, Quantity, Revision, TotalInput};

const DISPUTED_INVOICE: Example =
    Example::of(r#"{"procurement_id": "0f000000-0000-4000-8000-000000000001"}"#).within("invoice-dispute");

#[derive(Deserialize, JsonSchema)]
struct InvoiceRef {
    /// The `id` of the order that the invoice is for.
    procurement_id: Id,
}

fn view(order: &Order) -> Result<views::Invoice> {
    Ok(views::Invoice::of(order, order.invoice_or(Code::NotFound)?))
}

/// Repeating a call that changes nothing stores nothing and fires no event.
fn change(call: &mut Call, id: Id, edit: impl FnOnce(&mut Order) -> Result<()>) -> Result<views::Invoice> {
    let before = call.world.order(call.business, id)?;
    let mut order = before.clone();
    edit(&mut order)?;
    if order == before {
        return view(&order);
    }
    let invoice = order.invoice_or(Code::NotFound)?;
    let returns = call.world.returns_from(&order)?;
    if let Some(cause) = invoice.conflict_with(&returns).or_else(|| before.conflict_with_closed_line(invoice, &returns))
    {
        return Err(Code::Unprocessable.because(cause));
    }
    let event = match invoice.status {
        InvoiceStatus::Issued => EventType::InvoiceUpdated,
        InvoiceStatus::Reconciled => EventType::InvoiceReconciled,
        InvoiceStatus::Disputed => EventType::InvoiceDisputed,
    };
    call.world.save_order(&order)?;
    call.announce(event, &order.parties(), view(&order)?)
}

pub const GET: Method = Method {
    name: "repairer.invoices.get",
    about: "Read the invoice for an order. There is none until the supplier confirms.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: DISPUTED_INVOICE,
    handler: &Typed(|call, request: InvoiceRef| view(&call.world.order(call.business, request.procurement_id)?)),
};

pub const SUPPLIER_GET: Method =
    Method { name: "supplier.invoices.get", about: "Read an invoice that you issued.", access: SUPPLIER, ..GET };

pub const RECONCILE: Method = Method {
    name: "repairer.invoices.reconcile",
    about: "Compare an invoice with its order. It becomes `reconciled`, or `disputed` with each difference listed. \
            Run it again after the supplier's correction, or agree with `repairer.invoices.accept`.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: DISPUTED_INVOICE,
    handler: &Typed(|call, request: InvoiceRef| change(call, request.procurement_id, Order::reconcile)),
};

pub const ACCEPT: Method = Method {
    name: "repairer.invoices.accept",
    about: "Agree to an invoice that differs from its order, as with added freight. It becomes `reconciled`, and its \
            `discrepancies` stay on record.",
    errors: Tagged(&[Code::NotFound, Code::Conflict, Code::Unprocessable]),
    example: Example::of(r#"{"procurement_id": "0f000000-0000-4000-8000-000000000001", "total": "1164.00"}"#)
        .within(DISPUTED_INVOICE.scenario),
    handler: &Typed(|call, request: InvoiceAcceptance| {
        change(call, request.procurement_id, |order| order.accept_invoice(request.total.0, request.revision))
    }),
    ..RECONCILE
};

#[derive(Deserialize, JsonSchema)]
struct InvoiceAcceptance {
    /// The `id` of the order that the invoice is for.
    procurement_id: Id,
    /// The total that you saw. If the supplier has changed it since, the call is a `conflict`.
    total: TotalInput,
    /// The `revision` that you saw. With it any change since is a `conflict`, also one that leaves the total as it was.
    revision: Option<Revision>,
}

pub const UPDATE: Method = Method {
    name: "supplier.invoices.update",
    about: "Add freight to an invoice that isn't reconciled, or change its lines. That makes it `issued` again. A \
            field that is absent stays as it is, and null puts back what was ordered.",
    access: SUPPLIER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(
        r#"{"procurement_id": "0f000000-0000-4000-8000-000000000001", "freight": "0.00",
            "lines": [{"part_id": "0e000000-0000-4000-8000-000000000001", "unit_price": "489.00"}]}"#,
    )
    .within(DISPUTED_INVOICE.scenario),
    handler: &Typed(update),
};

#[derive(Deserialize, JsonSchema)]
struct LineUpdate {
    /// The `part_id` of one of the invoice's lines.
    part_id: Id,
    /// How many you charge for. Null is as ordered.
    #[serde(default)]
    quantity: Patch<Quantity>,
    /// The price of one, with GST. Null is as ordered.
    #[serde(default)]
    unit_price: Patch<MoneyInput>,
}

#[derive(Deserialize, JsonSchema)]
struct InvoiceUpdate {
    /// The `id` of the order that the invoice is for.
    procurement_id: Id,
    /// Only the lines to change.
    #[serde(default)]
    lines: Patch<Vec<Object<LineUpdate>>>,
    /// The charge for delivery, with GST. Null is none.
    #[serde(default)]
    freight: Patch<MoneyInput>,
}

fn update(call: &mut Call, request: InvoiceUpdate) -> Result<views::Invoice> {
    change(call, request.procurement_id, |order| {
        order.amend_invoice(|invoice, ordered| {
            if let Some(freight) = request.freight.change() {
                invoice.freight = freight.map(|it| it.0).unwrap_or_default();
            }
            match request.lines {
                Patch::Keep => {}
                Patch::Clear => invoice.lines = ordered.to_vec(),
                Patch::Set(updates) => update_lines(invoice, ordered, updates)?,
            }
            Ok(())
        })
    })
}

fn update_lines(invoice: &mut Invoice, ordered: &[Line], updates: Vec<Object<LineUpdate>>) -> Result<()> {
    check_each_part_once(updates.iter().map(|update| update.part_id))?;
    for Object(LineUpdate { part_id, quantity, unit_price }) in updates {
        let found = invoice.lines.iter_mut().zip(ordered).find(|(line, _)| line.part_id == part_id);
        let (line, ordered) = found.ok_or_else(|| Line::missing(part_id))?;
        if let Some(quantity) = quantity.change() {
            line.quantity = quantity.unwrap_or(ordered.quantity);
        }
        if let Some(price) = unit_price.change() {
            line.unit_price = price.map_or(ordered.unit_price, |it| it.0);
        }
    }
    Ok(())
}
