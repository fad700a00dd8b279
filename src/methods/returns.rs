use super::inputs::{Identity, check_each_part_once};
use super::views;
use crate::rpc::prelude::*;
use crate::world::{Money, MoneyInput, OrderStatus, Quantity, Return, ReturnFilter, ReturnReason, ReturnStatus};

const SEND_BACK: &str = r#"{"procurement_id": "0f000000-0000-4000-8000-000000000001", "reason": "damaged",
    "lines": [{"part_id": "0e000000-0000-4000-8000-000000000002"}], "replace": true}"#;

/// Under this seed the first return has the id in [`WAITING_RETURN`].
const STEPS: &[(&str, &str)] = &[
    ("world.reset", r#"{"scenario": "invoice-dispute", "random_seed": "example"}"#),
    ("repairer.returns.insert", SEND_BACK),
];
const WAITING_RETURN: Example = Example::of(r#"{"id": "b2565abf-6bec-40a7-8529-fdac52df8de6"}"#).after(STEPS);

#[derive(Deserialize, JsonSchema)]
struct ReturnRef {
    /// The return's `id`.
    id: Id,
}

/// Stores a return, and tells both sides.
fn save(call: &mut Call, changed: &Return) -> Result<views::Return> {
    let event = match changed.status {
        ReturnStatus::Requested => call.world.insert(changed).and(Ok(EventType::ReturnRequested)),
        ReturnStatus::Accepted => call.world.update(changed).and(Ok(EventType::ReturnAccepted)),
        ReturnStatus::Rejected => call.world.update(changed).and(Ok(EventType::ReturnRejected)),
    }?;
    call.world.follow_job(changed.repairer_id, changed.job_id)?;
    call.announce(event, &changed.parties(), changed.into())
}

pub const INSERT: Method = Method {
    name: "repairer.returns.insert",
    about: "Ask to return parts of a confirmed order for a credit. With `replace` the job reopens, and the parts can \
            be ordered again once the supplier accepts.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(SEND_BACK).within("invoice-dispute"),
    handler: &Typed(insert),
};

#[derive(Deserialize, JsonSchema)]
struct NewReturnLine {
    /// The `part_id` of one of the order's lines.
    part_id: Id,
    /// Left out, it is all of the line that is not on an earlier return.
    quantity: Option<Quantity>,
}

#[derive(Deserialize, JsonSchema)]
struct NewReturn {
    /// The `id` of the confirmed order that the parts came on.
    procurement_id: Id,
    /// The parts to send back, each once.
    #[schemars(length(min = 1))]
    lines: Vec<Object<NewReturnLine>>,
    /// Why they go back.
    reason: ReturnReason,
    /// Whether the job still needs these parts. False if left out.
    replace: Option<bool>,
}

fn insert(call: &mut Call, request: NewReturn) -> Result<views::Return> {
    if request.lines.is_empty() {
        return Err(Problem::in_field("lines", "must hold at least one line"));
    }
    check_each_part_once(request.lines.iter().map(|line| line.part_id))?;
    let order = call.world.order(call.business, request.procurement_id)?;
    if order.status == OrderStatus::OrderRequested {
        let cause = "only parts of a confirmed order can be returned";
        return Err(Code::Unprocessable.because(cause).so(Remedy::CancelInsteadOfReturn).for_now());
    }
    let (invoice, earlier) = (order.invoice_or(Code::Unprocessable)?, call.world.returns_from(&order)?);
    let lines = request.lines.iter().map(|line| invoice.line_to_return(&earlier, line.part_id, line.quantity));
    let asked = Return {
        lines: lines.collect::<Result<_>>()?,
        id: call.world.new_id()?,
        procurement_id: order.id,
        job_id: order.job_id,
        repairer_id: order.repairer_id,
        supplier_id: order.supplier_id,
        status: ReturnStatus::Requested,
        reason: request.reason,
        replace: request.replace.unwrap_or_default(),
        restocking_fee: Money::default(),
        credit_tax: None,
        reject_reason: None,
        created_at: call.world.now(),
        updated_at: call.world.now(),
    };
    save(call, &asked)
}

pub const GET: Method = Method {
    name: "repairer.returns.get",
    about: "Read a return that you asked for.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: WAITING_RETURN,
    handler: &Typed(get),
};

pub const SUPPLIER_GET: Method =
    Method { name: "supplier.returns.get", about: "Read a return sent to you.", access: SUPPLIER, ..GET };

fn get(call: &mut Call, request: ReturnRef) -> Result<views::Return> {
    Ok((&call.world.parts_return(call.business, request.id)?).into())
}

pub const LIST: Method = Method {
    name: "repairer.returns.list",
    about: "List the returns that you asked for.",
    example: Example::of(r#"{"identity": {"external": "CCC-2026-04817"}}"#).after(STEPS),
    handler: &Typed(list),
    ..GET
};

#[derive(Deserialize, JsonSchema)]
struct ReturnQuery {
    /// Only this job's returns.
    identity: Option<Identity>,
    /// Only this order's returns.
    procurement_id: Option<Id>,
    /// Only those with this status.
    status: Option<ReturnStatus>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

fn list(call: &mut Call, request: ReturnQuery) -> Result<Paged<views::Return>> {
    let job_id = request.identity.map(|it| call.world.job(call.business, &it.0)).transpose()?.map(|job| job.id);
    let filter = ReturnFilter { job_id, procurement_id: request.procurement_id, status: request.status };
    let fetch = |window| call.world.list_returns(call.business, filter, window);
    paged(call.page(request.page), fetch, |_, it| Ok((&it).into()))
}

pub const SUPPLIER_LIST: Method = Method {
    name: "supplier.returns.list",
    about: "List the returns sent to you.",
    errors: Tagged(&[]),
    example: Example::of(r#"{"status": "requested"}"#).after(STEPS),
    handler: &Typed(|call, IncomingReturnQuery { procurement_id, status, page }| {
        list(call, ReturnQuery { identity: None, procurement_id, status, page })
    }),
    ..SUPPLIER_GET
};

#[derive(Deserialize, JsonSchema)]
struct IncomingReturnQuery {
    /// Only this order's returns.
    procurement_id: Option<Id>,
    /// Only those with this status.
    status: Option<ReturnStatus>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

pub const ACCEPT: Method = Method {
    name: "supplier.returns.accept",
    about: "Take returned parts back, and credit them at the invoiced prices. Freight is not credited.",
    access: SUPPLIER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(r#"{"id": "b2565abf-6bec-40a7-8529-fdac52df8de6", "restocking_fee": "25.00"}"#).after(STEPS),
    handler: &Typed(accept),
};

#[derive(Deserialize, JsonSchema)]
struct ReturnAcceptance {
    /// The return's `id`.
    id: Id,
    /// Taken off the credit. It includes GST.
    restocking_fee: Option<MoneyInput>,
}

fn accept(call: &mut Call, request: ReturnAcceptance) -> Result<views::Return> {
    let mut asked = call.world.parts_return(call.business, request.id)?;
    let order = call.world.order(call.business, asked.procurement_id)?;
    let fee = request.restocking_fee.map(|it| it.0).unwrap_or_default();
    asked.accept(order.invoice_or(Code::Internal)?, fee, call.world.now())?;
    asked.tax_after(&call.world.returns_from(&order)?);
    save(call, &asked)
}

pub const REJECT: Method = Method {
    name: "supplier.returns.reject",
    about: "Turn down a return. The parts stay bought, and the repairer may ask again.",
    example: Example::of(r#"{"id": "b2565abf-6bec-40a7-8529-fdac52df8de6", "reason": "It has been fitted"}"#)
        .after(STEPS),
    handler: &Typed(reject),
    ..ACCEPT
};

#[derive(Deserialize, JsonSchema)]
struct ReturnRejection {
    /// The return's `id`.
    id: Id,
    /// The repairer sees it as `reject_reason`.
    reason: Option<String>,
}

fn reject(call: &mut Call, request: ReturnRejection) -> Result<views::Return> {
    let mut asked = call.world.parts_return(call.business, request.id)?;
    asked.reject(request.reason, call.world.now())?;
    save(call, &asked)
}
