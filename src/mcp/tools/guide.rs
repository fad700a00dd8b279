//! Tools about the sandbox itself.

use super::prelude::*;
use crate::controls::world::{RESET, summary};
use crate::manual::pages::Manual;
use crate::manual::search::{Hit, search};
use crate::world::scenarios;

pub const GET_STARTED: Tool = Tool {
    name: "get_started",
    title: "Get started",
    about: "Call this first. It describes the world, a repair's steps, and where to begin.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(get_started),
};

#[derive(Serialize, JsonSchema)]
struct Orientation {
    about: &'static str,
    /// The tools of a repair, in order.
    lifecycle: [&'static str; 6],
    world: Record,
    /// What `reset_sandbox` can start from.
    scenarios: Vec<&'static str>,
}

fn where_to_begin(agent: &Agent) -> Outcome<Next> {
    Ok(match agent.world().first_open_job(agent.repairer()?.business_id)? {
        Some(job) => Next::call("get_job", json!({ "job": job.external_id }), "look at the first unfinished job"),
        None => Next::call("open_repair_job", json!({ "plate": "LTR482" }), "open a job, since none is unfinished"),
    })
}

fn get_started(agent: &mut Agent, _: Nothing) -> Outcome<Guided<Orientation>> {
    let orientation = Orientation {
        about: "A repairer orders parts for a damaged car, the supplier confirms and invoices, and the repairer \
                reconciles the invoice. You play both sides and need no credentials. Prices are invented, in NZD with \
                GST. This is not the vendor's product, and the world is deleted when it has been idle. Following each \
                next_call completes the job, and a strategy that you give any of those calls is kept.",
        lifecycle: [
            "open_repair_job",
            "add_parts",
            "recommend_basket",
            "place_procurement",
            "confirm_procurement",
            "reconcile_invoice",
        ],
        world: Record(json!(summary(&agent.world())?)),
        scenarios: scenarios::names().collect(),
    };
    guided(orientation, where_to_begin(agent)?)
}

pub const RESET_SANDBOX: Tool = Tool {
    name: "reset_sandbox",
    title: "Reset the sandbox",
    about: "Throw this tenant's world away and seed it anew.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Discards,
    handler: &Handles(reset_sandbox),
};

#[derive(Deserialize, JsonSchema)]
struct Reset {
    /// One that `get_started` lists.
    scenario: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Seeded {
    world: Record,
}

fn reset_sandbox(agent: &mut Agent, input: Reset) -> Outcome<Guided<Seeded>> {
    let world = Record(agent.control(&RESET, json!({ "scenario": input.scenario }))?);
    guided(Seeded { world }, where_to_begin(agent)?)
}

pub const SEARCH_DOCS: Tool = Tool {
    name: "search_docs",
    title: "Search the docs",
    about: "Search the manual of the HTTP API, its webhooks, errors and controls.",
    fidelity: Fidelity::Sandbox,
    impact: Impact::Reads,
    handler: &Handles(search_docs),
};

#[derive(Deserialize, JsonSchema)]
struct Question {
    /// Words, an error code or a method's name.
    query: Name,
}

fn search_docs(agent: &mut Agent, input: Question) -> Outcome<Guided<Items<Hit>>> {
    let items = search(&Manual::open(agent.assets())?, &input.query, agent.origin, 5);
    let next = match items.first() {
        Some(best) => format!("Read the resource {} for the whole of the best answer.", best.resource),
        None => "Nothing matched. Try other words, or read the resource docs://index.".into(),
    };
    guided(Items { items }, Next::say(next))
}
