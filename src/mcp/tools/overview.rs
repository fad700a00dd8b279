//! The whole shop at a glance. The API has no such method, so this reads the world itself.

use super::prelude::*;
use crate::world::{
    CURRENCY_CODE, Directory, Invoice, InvoiceStatus, JobKey, Line, Money, Order, OrderStatus, Quantity, Return,
    ReturnReason, ReturnStatus, Role, Time, gathered,
};

const ORDERS_SHOWN: usize = 50;

pub const GET_OVERVIEW: Tool = Tool {
    name: "get_overview",
    title: "Get an overview",
    about: "All jobs' waiting orders and returns, back-orders, unsettled invoices, and what is owed.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(get_overview),
};

#[derive(Serialize, JsonSchema)]
struct OpenOrder {
    procurement_id: Id,
    job: Name,
    supplier: String,
    parts: Vec<Name>,
    /// The invoice's, if there is one.
    total: Money,
    #[serde(skip_serializing_if = "Option::is_none")]
    invoice_status: Option<InvoiceStatus>,
    ordered_at: Time,
}

#[derive(Serialize, JsonSchema)]
struct OpenOrders {
    count: usize,
    total: Money,
    /// The oldest 50.
    items: Vec<OpenOrder>,
}

#[derive(Serialize, JsonSchema)]
struct BackOrder {
    procurement_id: Id,
    job: Name,
    supplier: String,
    part: Name,
    quantity: Quantity,
    expected_at: Option<Time>,
}

#[derive(Serialize, JsonSchema)]
struct WaitingReturn {
    return_id: Id,
    job: Name,
    supplier: String,
    parts: Vec<Name>,
    reason: ReturnReason,
    /// What its lines were invoiced for.
    total: Money,
    asked_at: Time,
}

#[derive(Serialize, JsonSchema)]
struct Counted<T> {
    count: usize,
    /// The oldest 50.
    items: Vec<T>,
}

fn counted<R, T>(records: &[R], item: impl Fn(&R) -> Outcome<T>) -> Outcome<Counted<T>> {
    Ok(Counted { count: records.len(), items: records.iter().take(ORDERS_SHOWN).map(item).collect::<Outcome<_>>()? })
}

#[derive(Serialize, JsonSchema)]
struct Balance {
    total: Money,
    reconciled: Money,
    issued: Money,
    disputed: Money,
    credited: Money,
}

#[derive(Serialize, JsonSchema)]
struct Account {
    supplier: Name,
    #[serde(flatten)]
    owed: Balance,
}

#[derive(Serialize, JsonSchema)]
struct Overview {
    waiting_on_suppliers: OpenOrders,
    back_orders: Counted<BackOrder>,
    waiting_returns: Counted<WaitingReturn>,
    unsettled_invoices: OpenOrders,
    owed: Balance,
    owed_by_supplier: Vec<Account>,
    currency_code: &'static str,
}

fn amount(order: &Order) -> Money {
    order.invoice.as_ref().map_or_else(|| order.total(), Invoice::total)
}

fn reference_of(agent: &Agent, repairer_id: Id, job_id: Id) -> Outcome<Name> {
    Ok(agent.world().job(repairer_id, &JobKey::Id(job_id))?.external_id.clone())
}

fn back_orders(agent: &Agent, orders: &[Order]) -> Outcome<Counted<BackOrder>> {
    let (world, mut late) = (agent.world(), Vec::<(&Order, &Line)>::new());
    for order in orders {
        late.extend(world.back_orders(order)?.into_iter().map(|line| (order, line)));
    }
    counted(&late, |(order, line)| {
        Ok(BackOrder {
            procurement_id: order.id,
            job: reference_of(agent, order.repairer_id, order.job_id)?,
            supplier: agent.name_of(order.supplier_id)?,
            part: line.name.clone(),
            quantity: line.quantity,
            expected_at: line.expected_at,
        })
    })
}

fn waiting_returns(agent: &Agent, returns: &[Return]) -> Outcome<Counted<WaitingReturn>> {
    counted(&returns.iter().filter(|it| it.status == ReturnStatus::Requested).collect::<Vec<_>>(), |asked| {
        Ok(WaitingReturn {
            return_id: asked.id,
            job: reference_of(agent, asked.repairer_id, asked.job_id)?,
            supplier: agent.name_of(asked.supplier_id)?,
            parts: asked.lines.iter().map(|line| line.name.clone()).collect(),
            reason: asked.reason,
            total: asked.goods(),
            asked_at: asked.created_at,
        })
    })
}

fn open_orders(agent: &Agent, orders: &[Order], is_open: fn(&&Order) -> bool) -> Outcome<OpenOrders> {
    let open = || orders.iter().filter(is_open);
    let item = |order: &Order| {
        Ok(OpenOrder {
            procurement_id: order.id,
            job: reference_of(agent, order.repairer_id, order.job_id)?,
            supplier: agent.name_of(order.supplier_id)?,
            parts: order.lines.iter().map(|line| line.name.clone()).collect(),
            total: amount(order),
            invoice_status: order.invoice.as_ref().map(|invoice| invoice.status),
            ordered_at: order.created_at,
        })
    };
    let items = open().take(ORDERS_SHOWN).map(item).collect::<Outcome<_>>()?;
    Ok(OpenOrders { count: open().count(), total: open().map(amount).sum(), items })
}

/// With no supplier, that of all.
fn balance(orders: &[Order], returns: &[Return], supplier: Option<Id>) -> Balance {
    let counts = |supplier_id| supplier.is_none_or(|id| id == supplier_id);
    let invoices =
        || orders.iter().filter(|order| counts(order.supplier_id)).filter_map(|order| order.invoice.as_ref());
    let sum = |status| invoices().filter(|invoice| invoice.status == status).map(Invoice::total).sum();
    let credited = returns.iter().filter(|it| counts(it.supplier_id)).filter_map(Return::credit).sum();
    Balance {
        total: invoices().map(Invoice::total).sum::<Money>().minus(credited),
        reconciled: sum(InvoiceStatus::Reconciled),
        issued: sum(InvoiceStatus::Issued),
        disputed: sum(InvoiceStatus::Disputed),
        credited,
    }
}

fn get_overview(agent: &mut Agent, _: Nothing) -> Outcome<Guided<Overview>> {
    let (world, repairer) = (agent.world(), agent.repairer()?.business_id);
    let (mut orders, mut returns) = (gathered(world.all::<Order>())?, gathered(world.all::<Return>())?);
    orders.retain(|order| order.repairer_id == repairer);
    returns.retain(|it| it.repairer_id == repairer);
    let directory = world.single::<Directory>()?;
    let accounts = directory.businesses_in_role(Role::Supplier);
    let overview = Overview {
        waiting_on_suppliers: open_orders(agent, &orders, |it| it.status == OrderStatus::OrderRequested)?,
        back_orders: back_orders(agent, &orders)?,
        waiting_returns: waiting_returns(agent, &returns)?,
        unsettled_invoices: open_orders(agent, &orders, |it| it.invoice.is_some() && !it.is_reconciled())?,
        owed: balance(&orders, &returns, None),
        owed_by_supplier: accounts
            .map(|it| Account { supplier: it.name.clone(), owed: balance(&orders, &returns, Some(it.id)) })
            .collect(),
        currency_code: CURRENCY_CODE,
    };
    let step = "Nothing is ever paid here, so what is owed is every invoice less its credits. Call get_procurement to \
                go on with an order, or answer_return with a return.";
    guided(overview, Next::say(step))
}
