//! Tools for a job's parts, and how a tool names or changes one.

use serde_json::Map;

use super::prelude::*;
use crate::mcp::arguments::is_blank;
use crate::methods::{baskets, parts};
use crate::problem::quoted;
use crate::world::{Job, Part, PartStage, Quantity, shared_vehicles};

pub fn name_known_plates() -> Outcome<Next> {
    let plates: Vec<_> = shared_vehicles()?.iter().filter_map(|it| it.plate.as_deref().map(String::from)).collect();
    Ok(Next::say(format!(
        "The catalogue has no such vehicle. Call open_repair_job with one of: {}.",
        plates.join(", ")
    )))
}

/// The part with this id, name or number.
pub fn part_named<'a>(job: &'a Job, given: &Name) -> Outcome<&'a Part> {
    let fits = |part: &&Part| {
        let is_named = [&part.name, &part.number].into_iter().flatten().any(|it| it.eq_ignore_ascii_case(given));
        is_named || Id::parse(given) == Some(part.id)
    };
    let problem = match job.parts.iter().filter(fits).collect::<Vec<_>>().as_slice() {
        [only] => return Ok(only),
        [] => {
            let names: Vec<_> = job.parts.iter().take(30).map(Part::label).collect();
            Code::NotFound.because(format!(
                "this job has no part {}; its parts are [{}]",
                quoted(given),
                names.join(", ")
            ))
        }
        several => {
            let ids: Vec<_> = several.iter().map(|part| part.id.to_string()).collect();
            Code::BadRequest.because(format!("several parts are {}; give one id of {}", quoted(given), ids.join(", ")))
        }
    };
    Err(problem.into())
}

/// Some hosts send null for whatever the model left out, so in a tool it is an empty string that clears a field.
pub fn given_fields<const N: usize>(fields: [(&str, Option<String>); N]) -> Map<String, Value> {
    let value = |text: String| if is_blank(&text) { Value::Null } else { text.into() };
    fields.into_iter().filter_map(|(name, text)| Some((name.into(), value(text?)))).collect()
}

#[derive(Deserialize, JsonSchema)]
pub struct PartChange {
    /// Its id, name or number as it stands.
    part: Name,
    remove: Option<bool>,
    name: Option<String>,
    part_number: Option<String>,
    quantity: Option<Quantity>,
}

/// Each method to call, with its request less the job's identity.
pub fn calls_for_changes(job: &Job, changes: Vec<PartChange>) -> Outcome<Vec<(&'static Method, Map<String, Value>)>> {
    let named = changes.into_iter().map(|change| Ok((part_named(job, &change.part)?, change)));
    let mut named = named.collect::<Outcome<Vec<_>>>()?;
    // A change to a part that has units may be refused, and that should come before anything has changed.
    named.sort_by_key(|(part, _)| (part.stage == PartStage::Estimated, part.kept == 0));
    let call = |(part, change): (&Part, PartChange)| {
        // The old number would go on deciding the match.
        let is_renamed = change.name.as_deref().is_some_and(|new| !is_blank(new) && part.name.as_deref() != Some(new));
        let number = change.part_number.or_else(|| is_renamed.then(String::new));
        let (method, mut request) = if change.remove == Some(true) {
            (&parts::DELETE, Map::new())
        } else {
            let mut request = given_fields([("name", change.name), ("part_number", number)]);
            request.extend(change.quantity.map(|quantity| ("quantity".into(), json!(quantity))));
            (&parts::UPDATE, request)
        };
        request.insert("part_id".into(), json!(part.id));
        (method, request)
    };
    Ok(named.into_iter().map(call).collect())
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
    /// Reference or id.
    job: Name,
    /// Words of a name, or a part number. Left out, all.
    query: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct FittingPart {
    name: Value,
    part_number: Value,
    offers: usize,
}

fn search_parts(agent: &mut Agent, input: PartQuery) -> Outcome<Guided<Items<FittingPart>>> {
    let request = json!({ "identity": agent.identity(&input.job)?, "query": input.query });
    let found = at(&agent.as_repairer(&baskets::SEARCH_CATALOG, request)?, "/items");
    let brief = |part: &Value| FittingPart {
        name: at(part, "/name"),
        part_number: at(part, "/part_number"),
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
    about: "Add the parts that a repair needs. A repeat adds them again.",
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
    /// Reference or id.
    job: Name,
    parts: Vec<NeededPart>,
}

#[derive(Serialize, JsonSchema)]
struct Added {
    parts: Records,
}

fn add_parts(agent: &mut Agent, input: NeededParts) -> Outcome<Guided<Added>> {
    let added =
        agent.as_repairer(&parts::INSERT, json!({ "identity": agent.identity(&input.job)?, "parts": input.parts }))?;
    let next = Next::call("recommend_basket", json!({ "job": input.job }), "choose offers for them");
    guided(Added { parts: Records(at(&added, "/items")) }, next)
}
