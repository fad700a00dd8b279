//! Tools for whoever tests an integration of their own against this tenant.

use super::prelude::*;
use crate::controls::{clock, faults, report, requests};
use crate::limits;
use crate::mcp::words::for_tools;
use crate::world::{FaultType, Seconds, Times, Whole};

const REQUESTS_SHOWN: usize = 10;

pub const LIST_REQUESTS: Tool = Tool {
    name: "list_requests",
    title: "List HTTP calls",
    about: "See why a developer's HTTP calls failed, with the newest ones' bodies and hints.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(list_requests),
};

#[derive(Deserialize, JsonSchema)]
struct RequestQuery {
    method: Option<String>,
    /// Also those that succeeded, and the tools' own.
    all: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct Requests {
    /// Newest first.
    items: Vec<Value>,
    matching: usize,
}

fn list_requests(agent: &mut Agent, input: RequestQuery) -> Outcome<Guided<Requests>> {
    let has_failed =
        |call: &Value| at(call, "/via") == "http" && (at(call, "/status") != 200 || !at(call, "/fault").is_null());
    let (mut newest, mut matching, mut cursor) = (Vec::new(), 0_usize, Value::Null);
    loop {
        let query = json!({ "method": input.method, "page": { "cursor": cursor, "limit": limits::PAGE_MOST } });
        let page = agent.control(&requests::LIST, query)?;
        let calls = page.get("items").into_iter().flat_map(list);
        for call in calls.filter(|call| input.all == Some(true) || has_failed(call)) {
            matching = matching.saturating_add(1);
            newest.insert(0, call.clone());
            newest.truncate(REQUESTS_SHOWN);
        }
        cursor = at(&page, "/pagination/next_cursor");
        if cursor.is_null() {
            break;
        }
    }
    let step = if newest.is_empty() {
        "No such call reached this tenant. Check that the code names the same tenant as this server's URL."
    } else {
        "A refused call's hint has its cause and its fix. Call get_report for a review of all the calls."
    };
    guided(Requests { items: newest, matching }, Next::say(step))
}

#[derive(Serialize, JsonSchema)]
struct Review {
    findings: Records,
    lifecycle: Records,
    requests_reviewed: Value,
}

pub const GET_REPORT: Tool = Tool {
    name: "get_report",
    title: "Get the report",
    about: "Review a developer's integration: unsafe retries, ignored fields, unverified webhooks and more.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(|agent, _: Nothing| {
        let step = "Each finding says what to change. Errors are certain, and warnings are not.";
        agent.tenant.require_private_world(agent.request)?;
        let call = Call::new(agent.world(), &agent.tenant.settings, &agent.tenant.journal);
        let report = json!(report::review(&call, for_tools)?);
        let (findings, lifecycle) = (Records(at(&report, "/findings")), Records(at(&report, "/lifecycle")));
        guided(Review { findings, lifecycle, requests_reviewed: at(&report, "/requests_reviewed") }, Next::say(step))
    }),
};

pub const SET_FAULT: Tool = Tool {
    name: "set_fault",
    title: "Set a fault",
    about: "Make API calls fail, the tools' too, or disturb webhooks, to test a developer's code.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Disrupts,
    handler: &Handles(set_fault),
};

#[derive(Deserialize, JsonSchema)]
struct NewFault {
    effect: Option<FaultType>,
    /// A name, or a prefix that ends in `*`.
    method: Option<String>,
    event_type: Option<String>,
    /// 1 if left out.
    times: Option<Times>,
    /// For error: 500 or 503.
    status: Option<u16>,
    /// For delay.
    ms: Option<Whole<0, { limits::DELAY_MILLIS }>>,
    retry_after_seconds: Option<u32>,
    /// Deletes the earlier faults.
    clear: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct Faults {
    faults: Records,
}

fn set_fault(agent: &mut Agent, input: NewFault) -> Outcome<Guided<Faults>> {
    let NewFault { effect, method, event_type, times, status, ms, retry_after_seconds, clear } = input;
    if effect.is_none() && clear != Some(true) {
        return Err(Problem::in_field("effect", "is missing; add it, or set clear").into());
    }
    let earlier = at(&agent.control(&faults::LIST, json!({}))?, "/items");
    if let Some(kind) = effect {
        let effect = json!({ "type": kind, "status": status, "ms": ms, "retry_after_seconds": retry_after_seconds });
        let method = method.unwrap_or_else(|| "*".into());
        let fault =
            json!({ "effect": effect, "method": method, "event_type": event_type, "times": times.unwrap_or_default() });
        agent.control(&faults::INSERT, fault)?;
    }
    // This comes last, so that a fault which is refused loses none.
    for fault in list(&earlier).filter(|_| clear == Some(true)) {
        agent.control(&faults::DELETE, json!({ "id": at(fault, "/id") }))?;
    }
    let faults = Records(at(&agent.control(&faults::LIST, json!({}))?, "/items"));
    guided(Faults { faults }, Next::say("Run the code under test, and then call get_report."))
}

pub const ADVANCE_CLOCK: Tool = Tool {
    name: "advance_clock",
    title: "Move the clock",
    about: "Move time forward. Codes expire, webhooks are retried, and the autopilot acts.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Disrupts,
    handler: &Handles(advance_clock),
};

#[derive(Deserialize, JsonSchema)]
struct Advance {
    seconds: Seconds<0>,
    /// A job to go on with.
    job: Option<Name>,
}

#[derive(Serialize, JsonSchema)]
struct Reading {
    now: Value,
}

fn advance_clock(agent: &mut Agent, input: Advance) -> Outcome<Guided<Reading>> {
    // An unknown job is refused before the clock moves.
    input.job.as_ref().map(|job| agent.job(job)).transpose()?;
    let now = at(&agent.control(&clock::ADVANCE, json!({ "seconds": input.seconds }))?, "/now");
    let next = match input.job {
        Some(job) => next::for_job(agent, &*agent.job(&job)?)?,
        None => Next::say("Whatever fell due on the way has been done."),
    };
    guided(Reading { now }, next)
}
