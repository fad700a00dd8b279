use super::inputs::{Identity, Patch, check_each_part_once};
use super::views::Procurement;
use crate::rpc::prelude::*;
use crate::world::{OrderStatus, Role, Time};

const WAITING_ORDER: Example =
    Example::of(r#"{"id": "0f000000-0000-4000-8000-000000000001"}"#).within("awaiting-confirmation");

#[derive(Deserialize, JsonSchema)]
struct ProcurementRef {
    /// The order's `id`.
    id: Id,
}

pub const INSERT: Method = Method {
    name: "repairer.procurements.insert",
    about: "Order parts from one supplier. A part can be on only one order that isn't cancelled.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(
        r#"{"identity": {"external": "CCC-2026-04817"},
            "offer_ids": ["a97cec4f-72a7-45b2-adcd-010c28ad2578", "a763329c-079b-4f13-aca0-74c397818762"]}"#,
    ),
    handler: &Typed(insert),
};

#[derive(Deserialize, JsonSchema)]
struct NewProcurement {
    identity: Identity,
    /// From the job's basket.
    #[schemars(length(min = 1))]
    offer_ids: Vec<Id>,
}

fn insert(call: &mut Call, request: NewProcurement) -> Result<Procurement> {
    let job = call.world.job(call.business, &request.identity.0)?;
    let order = call.world.place_order(&job, &request.offer_ids)?;
    if order.fault.is_some() && call.world.header().autopilot.supplier.is_none() {
        let cause = "a fault has marked this order, but nothing comes of that while the autopilot's supplier is off";
        call.hint = Some(Hint::new(cause, Remedy::TurnOnAutopilot));
    }
    call.announce(EventType::OrderRequested, &order.parties(), (&order).into())
}

pub const GET: Method = Method {
    name: "repairer.procurements.get",
    about: "Read an order that you placed.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: WAITING_ORDER,
    handler: &Typed(get),
};

pub const SUPPLIER_GET: Method =
    Method { name: "supplier.procurements.get", about: "Read an order placed with you.", access: SUPPLIER, ..GET };

fn get(call: &mut Call, request: ProcurementRef) -> Result<Procurement> {
    Ok((&call.world.order(call.business, request.id)?).into())
}

pub const LIST: Method = Method {
    name: "repairer.procurements.list",
    about: "List the orders that you placed.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: Example::of(r#"{"identity": {"external": "CCC-2026-04817"}}"#).within(WAITING_ORDER.scenario),
    handler: &Typed(list),
};

#[derive(Deserialize, JsonSchema)]
struct ProcurementQuery {
    /// Only this job's orders.
    identity: Option<Identity>,
    /// Only those with this status.
    status: Option<OrderStatus>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

fn list(call: &mut Call, request: ProcurementQuery) -> Result<Paged<Procurement>> {
    let job_id = request.identity.map(|it| call.world.job(call.business, &it.0)).transpose()?.map(|job| job.id);
    let fetch = |window| Ok(call.world.list_orders(call.business, job_id, request.status, window));
    paged(call.page(request.page), fetch, |_, order| Ok((&order).into()))
}

pub const SUPPLIER_LIST: Method = Method {
    name: "supplier.procurements.list",
    about: "List the orders placed with you.",
    access: SUPPLIER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[]),
    example: Example::of(r#"{"status": "order_requested"}"#).within(WAITING_ORDER.scenario),
    handler: &Typed(supplier_list),
};

#[derive(Deserialize, JsonSchema)]
struct IncomingQuery {
    /// Only those with this status.
    status: Option<OrderStatus>,
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

fn supplier_list(call: &mut Call, IncomingQuery { status, page }: IncomingQuery) -> Result<Paged<Procurement>> {
    list(call, ProcurementQuery { identity: None, status, page })
}

pub const UPDATE: Method = Method {
    name: "supplier.procurements.update",
    about: "Drop a line that you can't fill, or put one on back-order. A dropped line's part is `estimated` again, \
            and you no longer offer it for this job. Dropping the last line cancels the order.",
    example: Example::of(
        r#"{"id": "0f000000-0000-4000-8000-000000000001", "lines": [
            {"part_id": "0e000000-0000-4000-8000-000000000001", "available": false},
            {"part_id": "0e000000-0000-4000-8000-000000000002", "expected_at": "2026-03-16T09:00:00Z"}]}"#,
    )
    .within(WAITING_ORDER.scenario),
    handler: &Typed(update),
    ..CONFIRM
};

#[derive(Deserialize, JsonSchema)]
struct LineAvailability {
    /// The `part_id` of one of the order's lines.
    part_id: Id,
    /// False drops the line, which is possible until you confirm.
    available: Option<bool>,
    /// When you expect a back-ordered line. Null ends the back-order.
    #[serde(default)]
    expected_at: Patch<Time>,
}

#[derive(Deserialize, JsonSchema)]
struct ProcurementUpdate {
    /// The order's `id`.
    id: Id,
    /// Only the lines to change.
    lines: Vec<Object<LineAvailability>>,
}

fn update(call: &mut Call, request: ProcurementUpdate) -> Result<Procurement> {
    check_each_part_once(request.lines.iter().map(|line| line.part_id))?;
    let before = call.world.order(call.business, request.id)?;
    let (mut order, now) = (before.clone(), call.world.now());
    for Object(LineAvailability { part_id, available, expected_at }) in request.lines {
        match (available, expected_at.change()) {
            (Some(false), _) => order.drop_line(part_id, now)?,
            (_, Some(expected_at)) => order.expect_line(part_id, expected_at)?,
            (_, None) => order.check_line_is_live(part_id)?,
        }
    }
    if order == before {
        return Ok((&order).into());
    }
    order.updated_at = now;
    call.world.save_order(&order)?;
    let view = call.announce(EventType::OrderUpdated, &order.parties(), (&order).into())?;
    if order.is_live() { Ok(view) } else { call.announce(EventType::OrderCancelled, &order.parties(), view) }
}

pub const CONFIRM: Method = Method {
    name: "supplier.procurements.confirm",
    about: "Accept an order placed with you, and issue its invoice.",
    access: SUPPLIER,
    fidelity: Fidelity::Reconstructed,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: WAITING_ORDER,
    handler: &Typed(confirm),
};

fn confirm(call: &mut Call, request: ProcurementRef) -> Result<Procurement> {
    let mut order = call.world.order(call.business, request.id)?;
    order.confirm(call.world.new_id()?, call.world.now())?;
    call.world.save_order(&order)?;
    call.announce(EventType::OrderConfirmed, &order.parties(), (&order).into())
}

pub const CANCEL: Method = Method {
    name: "repairer.procurements.cancel",
    about: "Withdraw an order before it is confirmed. Its parts can then be ordered again.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: WAITING_ORDER,
    handler: &Typed(|call, request: ProcurementRef| cancel(call, request.id, Role::Repairer, None)),
};

#[derive(Deserialize, JsonSchema)]
struct Refusal {
    /// The order's `id`.
    id: Id,
    /// The repairer sees it as `cancel_reason`.
    reason: Option<String>,
}

pub const DECLINE: Method = Method {
    name: "supplier.procurements.decline",
    about: "Turn down an order that you have not confirmed. It becomes `cancelled`.",
    access: SUPPLIER,
    example: Example::of(r#"{"id": "0f000000-0000-4000-8000-000000000001", "reason": "Out of stock"}"#)
        .within(WAITING_ORDER.scenario),
    handler: &Typed(|call, request: Refusal| cancel(call, request.id, Role::Supplier, request.reason)),
    ..CANCEL
};

fn cancel(call: &mut Call, id: Id, by: Role, reason: Option<String>) -> Result<Procurement> {
    let mut order = call.world.order(call.business, id)?;
    order.cancel(by, reason, call.world.now())?;
    call.world.save_order(&order)?;
    call.announce(EventType::OrderCancelled, &order.parties(), (&order).into())
}
