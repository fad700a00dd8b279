//! Tools for jobs and their vehicles.

use serde::Deserializer;
use serde_json::Map;

use super::parts::{PartChange, calls_for_changes, given_fields, name_known_plates};
use super::prelude::*;
use crate::controls::desk;
use crate::methods::{costs, jobs, parts, procurements, returns, vehicles, views};
use crate::problem::quoted;
use crate::world::{Directory, Job, Named, Role, parse_row, to_json};

const JOBS_SHOWN: usize = 20;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct JobSummary {
    id: Value,
    external_id: Value,
    claim_number: Value,
    vehicle: Value,
    #[serde(deserialize_with = "untagged")]
    status: Value,
    /// Only in the answer to a query.
    #[serde(skip_serializing_if = "Option::is_none")]
    attention: Option<Value>,
}

fn untagged<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
    Value::deserialize(deserializer).map(|status| at(&status, "/type"))
}

impl JobSummary {
    pub fn of(job: &Job) -> Outcome<Self> {
        Ok(parse_row(&to_json(&views::Job::from(job))?)?)
    }
}

pub const LIST_JOBS: Tool = Tool {
    name: "list_jobs",
    title: "List jobs",
    about: "List jobs 20 at a time, or find them by claim number, plate, reference or a word like disputed.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(list_jobs),
};

#[derive(Deserialize, JsonSchema)]
struct JobQuery {
    query: Option<Name>,
    cursor: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct JobList {
    jobs: Vec<JobSummary>,
    next_cursor: Value,
}

#[derive(Deserialize)]
struct Match {
    job: JobSummary,
    attention: Option<Value>,
}

#[derive(Deserialize)]
struct Matches {
    items: Vec<Match>,
    next_skip: Option<u64>,
}

#[derive(Deserialize)]
struct JobPage {
    items: Vec<JobSummary>,
    pagination: Value,
}

/// Its cursor is the number of matches already seen.
fn found_jobs(agent: &mut Agent, query: &Name, cursor: Option<&str>) -> Outcome<Guided<JobList>> {
    let skip = cursor.map_or(Ok(0), |cursor| cursor.trim().parse::<usize>());
    let skip =
        skip.map_err(|_| Problem::in_field("cursor", "is not one of this query; send next_cursor as it came"))?;
    let search = json!({ "query": query, "skip": skip, "limit": JOBS_SHOWN });
    let found: Matches = agent.call_for(&desk::SEARCH_JOBS, None, &search)?;
    let jobs: Vec<_> =
        found.items.into_iter().map(|Match { job, attention }| JobSummary { attention, ..job }).collect();
    let next_cursor = json!(found.next_skip.map(|skip| skip.to_string()));
    let next = match jobs.first() {
        Some(job) => Next::call("get_job", json!({ "job": job.external_id }), "look at the first match"),
        None => Next::say("No job has all of those words. Try fewer, or call list_jobs without a query."),
    };
    guided(JobList { jobs, next_cursor }, next)
}

fn list_jobs(agent: &mut Agent, input: JobQuery) -> Outcome<Guided<JobList>> {
    if let Some(query) = &input.query {
        return found_jobs(agent, query, input.cursor.as_deref());
    }
    let request = json!({ "page": { "cursor": input.cursor, "limit": JOBS_SHOWN } });
    let JobPage { items: jobs, pagination } = agent.call_for(&jobs::LIST, Some(&agent.repairer()?), &request)?;
    let next = match jobs.iter().find(|job| job.status != "completed") {
        Some(job) => Next::call("get_job", json!({ "job": job.external_id }), "look at the first unfinished job"),
        None => Next::say("No job here is unfinished. Call open_repair_job to open one."),
    };
    guided(JobList { jobs, next_cursor: at(&pagination, "/next_cursor") }, next)
}

pub const GET_JOB: Tool = Tool {
    name: "get_job",
    title: "Get a job",
    about: "Read a job with its parts, orders, returns, cost and next step.",
    fidelity: Fidelity::Extension,
    impact: Impact::Reads,
    handler: &Handles(get_job),
};

#[derive(Deserialize, JsonSchema)]
struct JobRef {
    /// Reference, such as CCC-2026-04817, or id.
    job: Name,
}

#[derive(Serialize, JsonSchema)]
struct JobInFull {
    job: Record,
    parts: Records,
    procurements: Records,
    returns: Records,
    costs: Record,
    suppliers: Vec<Named>,
}

fn get_job(agent: &mut Agent, input: JobRef) -> Outcome<Guided<JobInFull>> {
    let request = json!({ "identity": agent.identity(&input.job)? });
    let job = agent.as_repairer(&jobs::GET, request.clone())?;
    let parts = at(&agent.as_repairer(&parts::LIST, request.clone())?, "/items");
    let procurements = Records(at(&agent.as_repairer(&procurements::LIST, request.clone())?, "/items"));
    let returns = Records(at(&agent.as_repairer(&returns::LIST, request.clone())?, "/items"));
    let costs = Record(agent.as_repairer(&costs::GET, request)?);
    let directory = agent.world().single::<Directory>()?;
    let suppliers = directory.businesses_in_role(Role::Supplier).map(|it| Named { id: it.id, name: it.name.clone() });
    let whole = JobInFull {
        job: Record(job),
        parts: Records(parts),
        procurements,
        returns,
        costs,
        suppliers: suppliers.collect(),
    };
    guided(whole, next::for_job(agent, &*agent.job(&input.job)?)?)
}

pub const IDENTIFY_VEHICLE: Tool = Tool {
    name: "identify_vehicle",
    title: "Identify a vehicle",
    about: "Look a vehicle up by either its plate or its chassis number.",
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
    vehicle: Value,
}

fn identify_vehicle(agent: &mut Agent, input: VehicleRef) -> Outcome<Guided<Identified>> {
    let vehicle = at(&agent.as_repairer(&vehicles::PREPARE, json!({ "identifiers": [input] }))?, "/vehicles/0");
    let next = match vehicle.get("chassis_number") {
        Some(number) => Next::call("open_repair_job", json!({ "chassis_number": number }), "open a job for it"),
        None => name_known_plates()?,
    };
    guided(Identified { vehicle }, next)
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
    /// Your name for it. Left out, one is made up.
    reference: Option<Name>,
    plate: Option<String>,
    chassis_number: Option<String>,
    claim_number: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Opened {
    job: Record,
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
    guided(Opened { job: Record(job) }, next)
}

pub const UPDATE_JOB: Tool = Tool {
    name: "update_job",
    title: "Change a job",
    about: "Fix a job's claim number or vehicle, and change or remove unordered parts. An empty string clears a field.",
    fidelity: Fidelity::Extension,
    impact: Impact::Discards,
    handler: &Handles(update_job),
};

#[derive(Deserialize, JsonSchema)]
struct JobChange {
    /// Reference or id.
    job: Name,
    claim_number: Option<String>,
    job_number: Option<String>,
    plate: Option<String>,
    chassis_number: Option<String>,
    parts: Option<Vec<PartChange>>,
}

#[derive(Serialize, JsonSchema)]
struct Changed {
    job: Record,
    parts: Records,
}

/// A model may have sent an empty string only to leave a field out, so it is told what went and how to get it back.
fn erasures(before: &Job, after: &Job) -> Vec<String> {
    let vehicle = before.vehicle.as_ref().filter(|_| after.vehicle.is_none());
    let plate = vehicle.and_then(|it| it.plate.as_deref());
    let chassis_number = vehicle.and_then(|it| it.chassis_number.as_deref()).filter(|_| plate.is_none());
    let erased = [
        ("vehicle", "plate", plate),
        ("vehicle", "chassis_number", chassis_number),
        ("claim number", "claim_number", before.claim_number.as_deref().filter(|_| after.claim_number.is_none())),
        ("number", "job_number", before.number.as_deref().filter(|_| after.number.is_none())),
    ];
    let remark = |(what, field, old): (&str, &str, Option<&str>)| {
        let old = quoted(old?);
        Some(format!("an empty string erased the job's {what}; to undo that, call update_job with the {field} {old}"))
    };
    erased.into_iter().filter_map(remark).collect()
}

fn update_job(agent: &mut Agent, input: JobChange) -> Outcome<Guided<Changed>> {
    let (stored, identity) = (agent.job(&input.job)?, agent.identity(&input.job)?);
    let mut steps = calls_for_changes(&stored, input.parts.unwrap_or_default())?;
    let mut data = given_fields([("claim_number", input.claim_number), ("job_number", input.job_number)]);
    if input.plate.is_some() || input.chassis_number.is_some() {
        data.insert("vehicle".into(), json!(VehicleRef { plate: input.plate, chassis_number: input.chassis_number }));
    }
    steps.extend((!data.is_empty()).then(|| (&jobs::UPDATE, Map::from_iter([("data".into(), data.into())]))));
    if steps.is_empty() {
        return Err(Code::BadRequest.because("nothing was given to change; add claim_number, plate or parts").into());
    }
    for (done, (method, mut request)) in steps.into_iter().enumerate() {
        request.insert("identity".into(), identity.clone());
        agent.as_repairer(method, request.into()).map_err(|mut error| {
            error.message.extend((done > 0).then_some(". Earlier changes of this call were made; call get_job to see"));
            error
        })?;
    }
    let job = agent.job(&input.job)?;
    agent.remarks.extend(erasures(&stored, &job));
    let parts: Vec<_> = job.parts.iter().map(views::Part::from).collect();
    guided(
        Changed { job: Record(json!(views::Job::from(&*job))), parts: Records(json!(parts)) },
        next::for_job(agent, &job)?,
    )
}
