use super::inputs::{JobRef, SEEDED_JOB};
use crate::rpc::prelude::*;
use crate::world::{CURRENCY_CODE, Invoice, Money, Order, OrderStatus, Return, World};

pub const GET: Method = Method {
    name: "repairer.jobs.costs.get",
    about: "Read what a job has cost so far, net of credits.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: SEEDED_JOB.within("invoice-dispute"),
    handler: &Typed(get),
};

#[derive(Serialize, JsonSchema)]
pub struct JobCosts {
    job_id: Id,
    /// All invoices as they stand, reconciled or not, with freight.
    invoiced: Money,
    /// The credits of accepted returns.
    credited: Money,
    /// `invoiced` less `credited`.
    total: Money,
    /// The `tax` of those invoices less that of those credits, each as it was rounded.
    tax: Money,
    /// Orders that wait for their supplier. They are not in the total.
    on_order: Money,
    currency_code: &'static str,
}

fn get(call: &mut Call, request: JobRef) -> Result<JobCosts> {
    of_job(&call.world, call.world.job(call.business, &request.identity.0)?.id)
}

pub fn of_job(world: &World, job_id: Id) -> Result<JobCosts> {
    let orders = world.orders_of(job_id)?;
    let returns = world.returns_of(job_id)?;
    let charges = || orders.iter().filter_map(|order| order.invoice.as_ref()).map(Invoice::total);
    let (invoiced, credited) = (charges().sum::<Money>(), returns.iter().filter_map(Return::credit).sum());
    let on_order = orders.iter().filter(|order| order.status == OrderStatus::OrderRequested).map(Order::total).sum();
    Ok(JobCosts {
        job_id,
        invoiced,
        credited,
        total: invoiced.minus(credited),
        tax: charges().map(Money::included_tax).sum::<Money>().minus(returns.iter().map(Return::tax).sum()),
        on_order,
        currency_code: CURRENCY_CODE,
    })
}
