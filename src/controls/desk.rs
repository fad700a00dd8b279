//! Reads that give a whole view in one call, whatever the size of the world. The console and MCP use them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::CONTROL;
use super::world::{WorldSummary, summary};
use crate::limits;
use crate::methods::costs::{self, JobCosts};
use crate::methods::parts::{self, NewPart};
use crate::methods::views;
use crate::rpc::prelude::*;
use crate::rpc::that_fit;
use crate::world::{
    Attention, Basket, Business, BuyingStep, Candidate, Credential, Directory, FaultType, Job, JobKey, NextStep, Order,
    OrderStep, Packed, Part, Record, Return, ReturnStatus, Role, Search, Setback, Unmatched, UnmatchedReason, Whole,
    World,
};

#[derive(Serialize, JsonSchema)]
struct DeskOrder {
    order: views::Procurement,
    /// The `external_id` of its job.
    job_reference: Name,
    /// Null until the order is confirmed.
    invoice: Option<views::Invoice>,
    returns: Vec<views::Return>,
    attention: BTreeSet<Attention>,
    /// The fault that marked it, which the autopilot's supplier acts on if it is the one to answer.
    fault: Option<FaultType>,
}

impl DeskOrder {
    fn new(world: &World, order: &Order, job: &Job, returns_of_job: &[Return]) -> Result<Self> {
        let returns = || returns_of_job.iter().filter(|it| it.procurement_id == order.id);
        Ok(Self {
            order: order.into(),
            job_reference: job.external_id.clone(),
            invoice: order.invoice.as_ref().map(|invoice| views::Invoice::of(order, invoice)),
            returns: returns().map(Into::into).collect(),
            attention: world.attention_of_order(order, returns().any(|it| it.status == ReturnStatus::Requested))?,
            fault: order.fault,
        })
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum JobStep {
    SetVehicle,
    AddParts,
    MendPart,
    AwaitQuotes,
    Order,
    Confirm,
    Reconcile,
    SettleDispute,
    AnswerReturn,
    Nothing,
}

/// What comes next on a job.
#[derive(Serialize, JsonSchema)]
struct DeskStep {
    step: JobStep,
    /// The order that the step is about, or that its return is from.
    procurement_id: Option<Id>,
    /// For `answer_return`.
    return_id: Option<Id>,
    /// For `mend_part`: the part that has no offer.
    part_id: Option<Id>,
    /// For `order`, if a part was ordered before.
    setback: Option<Setback>,
}

impl DeskStep {
    fn of(world: &World, job: &Job, basket: &Basket) -> Result<Self> {
        let plain = |step| Self { step, procurement_id: None, return_id: None, part_id: None, setback: None };
        let of_order = |step, id| Self { procurement_id: Some(id), ..plain(step) };
        Ok(match world.next_step(job)? {
            NextStep::OfOrder(OrderStep::Confirm, order) => of_order(JobStep::Confirm, order.id),
            NextStep::OfOrder(OrderStep::Reconcile, order) => of_order(JobStep::Reconcile, order.id),
            NextStep::OfOrder(OrderStep::SettleDispute, order) => of_order(JobStep::SettleDispute, order.id),
            NextStep::AnswerReturn(asked) => {
                Self { return_id: Some(asked.id), ..of_order(JobStep::AnswerReturn, asked.procurement_id) }
            }
            NextStep::SetVehicle => plain(JobStep::SetVehicle),
            NextStep::AddParts => plain(JobStep::AddParts),
            NextStep::Buy => match world.buying_step(job, basket)? {
                BuyingStep::SetVehicle => plain(JobStep::SetVehicle),
                BuyingStep::Order(setback) => Self { setback, ..plain(JobStep::Order) },
                BuyingStep::MendPart(id) => Self { part_id: Some(id), ..plain(JobStep::MendPart) },
                BuyingStep::AwaitQuotes => plain(JobStep::AwaitQuotes),
            },
            NextStep::Nothing => plain(JobStep::Nothing),
        })
    }
}

#[derive(Serialize, JsonSchema)]
struct JobFile {
    job: views::Job,
    parts: Vec<views::Part>,
    basket: Basket,
    /// Newest first, as many as fit into a page.
    #[schemars(with = "Vec<DeskOrder>")]
    orders: Vec<Packed<DeskOrder>>,
    /// How many older ones did not fit. `repairer.procurements.list` has them all.
    orders_left_off: usize,
    costs: JobCosts,
    next: DeskStep,
}

fn file_of(world: &World, job: &Job) -> Result<JobFile> {
    let (numbers, returns) = (world.order_numbers(job.business_id, Some(job.id), None)?, world.returns_of(job.id)?);
    let orders = that_fit(numbers.iter().rev().map(|it| DeskOrder::new(world, &*indexed(world, *it)?, job, &returns)))?;
    let basket = world.basket(job)?;
    Ok(JobFile {
        job: job.into(),
        parts: job.parts.iter().map(Into::into).collect(),
        next: DeskStep::of(world, job, &basket)?,
        basket,
        orders_left_off: numbers.len().saturating_sub(orders.len()),
        orders,
        costs: costs::of_job(world, job.id)?,
    })
}

/// Nobody, who has no jobs, if no repairer has a credential.
fn repairer_of(world: &World) -> Result<Id> {
    Ok(world.first_credential(Role::Repairer)?.map_or(Id::NOBODY, |it| it.business_id))
}

pub const GET: Method = Method {
    name: "desk.get",
    about: "Read the world's summary, its businesses and credentials, and one job in full. The `desk` controls show the \
            jobs of the first repairer that has a credential.",
    effect: Reads,
    example: Example::EMPTY.within("empty"),
    handler: &Typed(get),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct DeskQuery {
    /// A job's reference or id. If it is left out or there is no such job, you get the newest.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    job: Option<Name>,
}

#[derive(Serialize, JsonSchema)]
struct Desk {
    world: WorldSummary,
    businesses: Vec<Business>,
    credentials: Vec<Credential>,
    /// Null if the repairer has no jobs.
    file: Option<JobFile>,
    /// The suppliers that have an order or a return to answer.
    awaited_supplier_ids: Vec<Id>,
    /// How soon a quote comes or a fault ends, if one will. The watch socket announces neither.
    changes_in_ms: Option<i64>,
}

fn get(call: &mut Call, query: DeskQuery) -> Result<Desk> {
    let (world, owner) = (&call.world, repairer_of(&call.world)?);
    let job = match query.job.map(|name| world.find_job(owner, &world.key_of_job(owner, &name)?)).transpose()? {
        Some(Some(job)) => Some(job),
        _ => world.job_numbers(owner)?.last().map(|number| world.numbered(*number)).transpose()?.flatten(),
    };
    let (file, directory) = (job.map(|job| file_of(world, &job)).transpose()?, world.single::<Directory>()?);
    let mut awaited_supplier_ids = Vec::new();
    for supplier in directory.businesses_in_role(Role::Supplier) {
        awaited_supplier_ids.extend(world.waits_for(supplier.id)?.then_some(supplier.id));
    }
    let quoting = file.iter().flat_map(|file| &file.basket.pending_suppliers);
    let quotes =
        quoting.filter(|_| world.header().clock.frozen_at.is_none()).map(|it| it.expected_at.millis_since(world.now()));
    let changes_in_ms = world.live_faults()?.iter().filter_map(|fault| fault.millis_left(world)).chain(quotes).min();
    Ok(Desk {
        world: summary(world)?,
        businesses: directory.businesses.clone(),
        credentials: world.single::<Vec<Credential>>()?.to_vec(),
        file,
        awaited_supplier_ids,
        changes_in_ms,
    })
}

type Skip = Whole<0, { i32::MAX.unsigned_abs() }>;
type Limit = Whole<1, { limits::PAGE_MOST }>;

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}Matches")]
struct Matches<T> {
    #[schemars(with = "Vec<T>")]
    items: Vec<Packed<T>>,
    /// How many match, those that were skipped or left off included.
    total: usize,
    /// The `skip` for the next page, and null on the last. A page of large items may be short of its limit.
    next_skip: Option<usize>,
}

fn some_of<T: Serialize>(
    numbers: &[u64],
    (skip, limit): (Option<Skip>, Option<Limit>),
    item: impl FnMut(u64) -> Result<T>,
) -> Result<Matches<T>> {
    let (skip, limit) = (skip.map_or(0, Whole::get) as usize, limit.map_or(limits::PAGE_DEFAULT, Whole::get) as usize);
    let items = that_fit(numbers.iter().copied().skip(skip).take(limit).map(item))?;
    let next_skip = Some(skip.saturating_add(items.len())).filter(|seen| *seen < numbers.len());
    Ok(Matches { items, total: numbers.len(), next_skip })
}

fn indexed<T: Record>(world: &World, number: u64) -> Result<Rc<T>> {
    world.numbered(number)?.ok_or_else(|| Problem::damage("a record is missing"))
}

pub const SEARCH_JOBS: Method = Method {
    name: "desk.jobs.search",
    about: "Find jobs, newest first, with what each needs. A job that the query names exactly comes first.",
    effect: Reads,
    example: Example::of(r#"{"query": "ltr 482"}"#),
    handler: &Typed(search_jobs),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct JobSearch {
    /// Each word must be in the job's reference, claim number, job number, plate, chassis number, vehicle, status
    /// or `attention`. Case and punctuation don't matter.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    query: Option<Name>,
    /// Only jobs that have at least one of these.
    attention: Option<Vec<Attention>>,
    /// How many matches to pass over.
    skip: Option<Skip>,
    /// The most to return. 50 if left out.
    limit: Option<Limit>,
}

#[derive(Serialize, JsonSchema)]
struct DeskJob {
    job: views::Job,
    attention: BTreeSet<Attention>,
}

fn search_jobs(call: &mut Call, request: JobSearch) -> Result<Matches<DeskJob>> {
    let search = Search::new(request.query.as_deref().unwrap_or_default(), request.attention.unwrap_or_default());
    let world = &call.world;
    some_of(&world.search_jobs(repairer_of(world)?, &search)?, (request.skip, request.limit), |number| {
        let job = indexed::<Job>(world, number)?;
        Ok(DeskJob { job: (&*job).into(), attention: world.attention_of(&job)? })
    })
}

pub const SEARCH_ORDERS: Method = Method {
    name: "desk.orders.search",
    about: "Find a supplier's orders, each with its invoice, its returns and what it needs. Those that wait for the \
            supplier's answer come first, and then the newest.",
    effect: Reads,
    example: Example::of(r#"{"supplier_id": "0a000000-0000-4000-8000-000000000002", "attention": ["to_confirm"]}"#)
        .within("awaiting-confirmation"),
    handler: &Typed(search_orders),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct OrderSearch {
    /// The supplier's business. An unknown one has no orders.
    supplier_id: Id,
    /// The id of a job whose orders should come before all others.
    first_job_id: Option<Id>,
    /// Up to 200 of the supplier's orders to add at the end, if they are not among the items anyway.
    #[schemars(length(max = limits::PAGE_MOST))]
    also_ids: Option<Vec<Id>>,
    /// As in `desk.jobs.search`. A word may also be in a part's name, or in the order's status.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    query: Option<Name>,
    /// Only orders that have at least one of these.
    attention: Option<Vec<Attention>>,
    /// How many matches to pass over.
    skip: Option<Skip>,
    /// The most to return. 50 if left out.
    limit: Option<Limit>,
}

fn search_orders(call: &mut Call, request: OrderSearch) -> Result<Matches<DeskOrder>> {
    let search = Search::new(request.query.as_deref().unwrap_or_default(), request.attention.unwrap_or_default());
    let world = &call.world;
    let numbers = world.search_orders(request.supplier_id, request.first_job_id, &search)?;
    let view = |order: &Order| -> Result<DeskOrder> {
        let job = world.job(order.repairer_id, &JobKey::Id(order.job_id))?;
        DeskOrder::new(world, order, &job, &world.returns_of(job.id)?)
    };
    let mut shown = Vec::new();
    let mut found = some_of(&numbers, (request.skip, request.limit), |number| {
        let order = indexed::<Order>(world, number)?;
        shown.push(order.id);
        view(&order)
    })?;
    shown.truncate(found.items.len());
    let also = request.also_ids.unwrap_or_default();
    if also.len() > limits::PAGE_MOST as usize {
        return Err(Problem::in_field("also_ids", format!("must hold at most {} ids", limits::PAGE_MOST)));
    }
    for id in also {
        let order = world.find_order(id)?.filter(|order| order.supplier_id == request.supplier_id);
        if let Some(order) = order.filter(|_| !shown.contains(&id)) {
            shown.push(id);
            found.items.push(Packed::of(&view(&order)?).map_err(Problem::internal)?);
        }
    }
    Ok(found)
}

pub const MATCH_PARTS: Method = Method {
    name: "desk.parts.match",
    about: "See which catalogue parts some estimate lines would match, without adding them to the job.",
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: Example::of(r#"{"job": "CCC-2026-04817", "parts": [{"name": "LH fog light"}, {"name": "Tail lamp"}]}"#),
    handler: &Typed(match_parts),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct PartsToMatch {
    /// The reference or id of the job, whose vehicle decides what fits.
    job: Name,
    /// Up to 200, as you would send them to `repairer.jobs.parts.insert`.
    #[schemars(length(min = 1, max = limits::PARTS_PER_JOB))]
    parts: Vec<Object<NewPart>>,
}

#[derive(Serialize, JsonSchema)]
struct PartMatch {
    /// The catalogue part that would be offered, if there is one.
    part: Option<Candidate>,
    /// Why there would be no offer, as the basket would say.
    reason: Option<UnmatchedReason>,
    /// The nearest catalogue parts, if there would be no offer.
    candidates: Vec<Candidate>,
}

fn match_parts(call: &mut Call, request: PartsToMatch) -> Result<Items<PartMatch>> {
    parts::check_new(&request.parts)?;
    Job::check_part_count(request.parts.len())?;
    let owner = repairer_of(&call.world)?;
    let job = call.world.job(owner, &call.world.key_of_job(owner, &request.job)?)?;
    let parts: Vec<Part> = request.parts.into_iter().map(|Object(part)| part.into_part(Id::NOBODY, None)).collect();
    let view = |outcome| match outcome {
        Ok(part) => PartMatch { part: Some(part), reason: None, candidates: Vec::new() },
        Err(Unmatched { reason, candidates, .. }) => PartMatch { part: None, reason: Some(reason), candidates },
    };
    Ok(call.world.would_match(&job, &parts)?.into_iter().map(view).collect())
}
