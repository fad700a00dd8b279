//! Tools for jobs, vehicles and parts.

use serde_json::{Value, json};

use super::agent::{Agent, Outcome};
use super::order_tools::next_for_order;
use super::tool::{Guided, Handles, Impact, Next, Passed, Tool, at, guided};
use crate::methods::{baskets, jobs, parts, procurements, vehicles, views};
use crate::rpc::prelude::*;
use crate::world::{JobStatus, Quantity, Vehicle, shared_vehicles};

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

#[derive(Serialize, JsonSchema)]
pub struct JobSummary {
    id: Passed<Id>,
    external_id: Passed<String>,
    vehicle: Passed<Option<Vehicle>>,
    status: Passed<JobStatus>,
}

pub fn job_summaries(jobs: &Value) -> Vec<JobSummary> {
    let summary = |job: &Value| JobSummary {
        id: at(job, "/id").into(),
        external_id: at(job, "/external_id").into(),
        vehicle: at(job, "/vehicle").into(),
        status: at(job, "/status/type").into(),
    };
    list(jobs).map(summary).collect()
}

pub const LIST_JOBS: Tool = Tool {
    name: "list_jobs",
    title: "List jobs",
    about: "List the repair jobs, oldest first and 20 at a time.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(list_jobs),
};

#[derive(Deserialize, JsonSchema)]
struct JobQuery {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct JobList {
    jobs: Vec<JobSummary>,
    next_cursor: Passed<Option<String>>,
}

fn list_jobs(agent: &mut Agent, input: JobQuery) -> Outcome<Guided<JobList>> {
    let page = agent.as_repairer(&jobs::LIST, json!({ "page": { "cursor": input.cursor, "limit": 20 } }))?;
    let jobs = job_summaries(&at(&page, "/items"));
    let next = match jobs.iter().find(|job| job.status.0 != "completed") {
        Some(job) => Next::call("get_job", json!({ "job": job.external_id }), "look at the first unfinished job"),
        None => Next::say("No job here is unfinished. Call open_repair_job to open one."),
    };
    guided(JobList { jobs, next_cursor: at(&page, "/pagination/next_cursor").into() }, next)
}

pub const GET_JOB: Tool = Tool {
    name: "get_job",
    title: "Get a job",
    about: "Read a job with its parts and orders, and learn what it needs next.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(get_job),
};

#[derive(Deserialize, JsonSchema)]
struct JobRef {
    /// The job's reference, such as CCC-2026-04817, or its id.
    job: Name,
}

#[derive(Serialize, JsonSchema)]
struct JobInFull {
    job: Passed<views::Job>,
    parts: Passed<Vec<views::Part>>,
    procurements: Passed<Vec<views::Procurement>>,
}

fn get_job(agent: &mut Agent, input: JobRef) -> Outcome<Guided<JobInFull>> {
    let request = json!({ "identity": agent.identity(&input.job)? });
    let job = agent.as_repairer(&jobs::GET, request.clone())?;
    let parts = at(&agent.as_repairer(&parts::LIST, request.clone())?, "/items");
    let orders = at(&agent.as_repairer(&procurements::LIST, request)?, "/items");
    let this_job = json!({ "job": input.job });
    let for_order = list(&orders).find_map(|order| next_for_order(agent, order).transpose()).transpose()?;
    let next = for_order.unwrap_or_else(|| {
        if list(&parts).next().is_none() {
            Next::call("search_parts", this_job, "see what fits, and then add_parts")
        } else if list(&parts).any(|part| at(part, "/status/type") == "estimated") {
            Next::call("recommend_basket", this_job, "choose offers for the parts that are not yet ordered")
        } else {
            Next::say("This job is completed. Nothing is left to do.")
        }
    });
    guided(JobInFull { job: job.into(), parts: parts.into(), procurements: orders.into() }, next)
}

pub const IDENTIFY_VEHICLE: Tool = Tool {
    name: "identify_vehicle",
    title: "Identify a vehicle",
    about: "Look a vehicle up by its plate or its chassis number. Give one of the two.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Reads,
    handler: &Handles(identify_vehicle),
};

#[derive(Deserialize, Serialize, JsonSchema)]
struct VehicleRef {
    plate: Option<String>,
    /// A VIN or a frame number.
    chassis_number: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Identified {
    vehicle: Passed<Option<Vehicle>>,
}

fn name_known_plates() -> Outcome<Next> {
    let plates: Vec<_> = shared_vehicles()?.iter().filter_map(|it| it.plate.as_deref().map(String::from)).collect();
    Ok(Next::say(format!(
        "The catalogue has no such vehicle. Call open_repair_job with one of: {}.",
        plates.join(", ")
    )))
}

fn identify_vehicle(agent: &mut Agent, input: VehicleRef) -> Outcome<Guided<Identified>> {
    let vehicle = at(&agent.as_repairer(&vehicles::PREPARE, json!({ "identifiers": [input] }))?, "/vehicles/0");
    let next = match vehicle.get("chassis_number") {
        Some(number) => Next::call("open_repair_job", json!({ "chassis_number": number }), "open a job for it"),
        None => name_known_plates()?,
    };
    guided(Identified { vehicle: vehicle.into() }, next)
}

pub const OPEN_REPAIR_JOB: Tool = Tool {
    name: "open_repair_job",
    title: "Open a repair job",
    about: "Open a job for a vehicle.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Adds,
    handler: &Handles(open_repair_job),
};

#[derive(Deserialize, JsonSchema)]
struct NewJob {
    /// Your own name for the job. Left out, one is made up.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    reference: Option<Name>,
    plate: Option<String>,
    chassis_number: Option<String>,
    claim_number: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Opened {
    job: Passed<views::Job>,
}

fn open_repair_job(agent: &mut Agent, input: NewJob) -> Outcome<Guided<Opened>> {
    let reference = match input.reference {
        Some(reference) => reference,
        None => agent.world().unused_reference(agent.repairer()?.business_id, "JOB")?,
    };
    let vehicle = VehicleRef { plate: input.plate, chassis_number: input.chassis_number };
    let data = json!({ "claim_number": input.claim_number, "vehicle": vehicle });
    let job = agent.as_repairer(&jobs::INSERT, json!({ "identity": { "external": reference }, "data": data }))?;
    let next = match at(&job, "/vehicle/make") {
        Value::Null => name_known_plates()?,
        _ => Next::call("search_parts", json!({ "job": reference }), "see what fits, and then add_parts"),
    };
    guided(Opened { job: job.into() }, next)
}

pub const SEARCH_PARTS: Tool = Tool {
    name: "search_parts",
    title: "Search for parts",
    about: "Find catalogue parts that fit a job's vehicle.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(search_parts),
};

#[derive(Deserialize, JsonSchema)]
struct PartQuery {
    /// The job's reference or id.
    job: Name,
    /// Words of a name, or a part number. Left out, all parts are listed.
    query: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct FittingPart {
    name: Passed<String>,
    part_number: Passed<String>,
    offers: usize,
}

fn search_parts(agent: &mut Agent, input: PartQuery) -> Outcome<Guided<Items<FittingPart>>> {
    let request = json!({ "identity": agent.identity(&input.job)?, "query": input.query });
    let found = at(&agent.as_repairer(&baskets::SEARCH_CATALOG, request)?, "/items");
    let brief = |part: &Value| FittingPart {
        name: at(part, "/name").into(),
        part_number: at(part, "/part_number").into(),
        offers: list(&at(part, "/offers")).count(),
    };
    let parts: Items<_> = list(&found).map(brief).collect();
    let next = match (parts.items.is_empty(), input.query) {
        (false, _) => Next::say("Call add_parts with the name and part_number of each part that the repair needs."),
        (true, Some(_)) => {
            Next::call("search_parts", json!({ "job": input.job }), "list every part, since none matched")
        }
        (true, None) => name_known_plates()?,
    };
    guided(parts, next)
}

pub const ADD_PARTS: Tool = Tool {
    name: "add_parts",
    title: "Add parts to a job",
    about: "Add the parts that a repair needs. Each call adds its parts again.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Adds,
    handler: &Handles(add_parts),
};

/// Needs a name, a part number or both.
#[derive(Deserialize, Serialize, JsonSchema)]
struct NeededPart {
    name: Option<String>,
    part_number: Option<String>,
    quantity: Option<Quantity>,
}

#[derive(Deserialize, JsonSchema)]
struct NeededParts {
    /// The job's reference or id.
    job: Name,
    parts: Vec<NeededPart>,
}

#[derive(Serialize, JsonSchema)]
struct Added {
    parts: Passed<Vec<views::Part>>,
}

fn add_parts(agent: &mut Agent, input: NeededParts) -> Outcome<Guided<Added>> {
    let added =
        agent.as_repairer(&parts::INSERT, json!({ "identity": agent.identity(&input.job)?, "parts": input.parts }))?;
    let next = Next::call("recommend_basket", json!({ "job": input.job }), "choose offers for them");
    guided(Added { parts: at(&added, "/items").into() }, next)
}
