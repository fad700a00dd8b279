//! What an agent can read: the manual, and the world as it stands.

use serde_json::{Value, json};

use super::agent::{Agent, Outcome};
use super::protocol::{Failure, INTERNAL_ERROR, RESOURCE_NOT_FOUND};
use super::tools::JobSummary;
use crate::controls;
use crate::manual::excerpt;
use crate::manual::pages::Manual;
use crate::methods::views;
use crate::problem::{nearest, quoted};
use crate::rpc::JSON;
use crate::tenant::all_methods;
use crate::world::{Job, Order, Window, gathered};

pub const CURRENT: &str = "scenario://current";
const GUIDE: &str = "guide://lifecycle";
const MARKDOWN: &str = "text/markdown";

pub fn list(manual: &Manual) -> Vec<Value> {
    let entry = |uri: &str, name: &str, about: &str, kind: &str| json!({ "uri": uri, "name": name, "description": about, "mimeType": kind });
    let own = [
        entry(
            GUIDE,
            "Lifecycle guide",
            "The steps from a job to a reconciled invoice, and the tool for each.",
            MARKDOWN,
        ),
        entry(CURRENT, "Current scenario", "This tenant's world right now, with its first 50 jobs and orders.", JSON),
    ];
    let docs =
        manual.pages().map(|page| entry(&format!("docs://{}", page.name), page.title(), &page.summary(), MARKDOWN));
    let methods = all_methods().map(|it| entry(&excerpt::uri_of(it.name), it.name, it.summary(), MARKDOWN));
    own.into_iter().chain(docs).chain(methods).collect()
}

pub fn method_template() -> Value {
    json!({
        "uriTemplate": excerpt::uri_of("{method}"),
        "name": "One method",
        "description": "A method's or a control's part of the reference, with its types.",
        "mimeType": MARKDOWN,
    })
}

fn current(agent: &Agent) -> Outcome<Value> {
    let world = agent.world();
    let jobs =
        world.list_all::<Job>(Window::first(50)).map(|job| JobSummary::of(&job?.1)).collect::<Outcome<Vec<_>>>()?;
    let orders: Vec<_> =
        gathered(world.list_all::<Order>(Window::first(50)))?.iter().map(views::Procurement::from).collect();
    Ok(json!({ "world": controls::world::summary(&world)?, "jobs": jobs, "procurements": orders }))
}

pub fn read(agent: &mut Agent, uri: &str) -> Result<Value, Failure> {
    if uri == CURRENT {
        agent.tenant.require_sound(agent.request.now)?;
        let world = current(agent).map_err(|error| Failure::new(INTERNAL_ERROR, error.message))?;
        return Ok(json!({ "uri": uri, "mimeType": JSON, "text": world.to_string() }));
    }
    let manual = &Manual::open(agent.assets())?;
    let name = if uri == GUIDE { Some("lifecycle") } else { uri.strip_prefix("docs://") };
    let page = name.and_then(|name| manual.page(name));
    let of_method = || excerpt::markdown(manual, uri.strip_prefix(&excerpt::uri_of(""))?, agent.origin);
    let text = page.map(|page| manual.markdown(&page, agent.origin)).or_else(of_method).ok_or_else(|| {
        let known = list(manual);
        let meant = nearest(uri, known.iter().filter_map(|it| it.get("uri")?.as_str())).unwrap_or_default();
        Failure::new(RESOURCE_NOT_FOUND, format!("there is no resource {}; did you mean {meant}?", quoted(uri)))
    })?;
    Ok(json!({ "uri": uri, "mimeType": MARKDOWN, "text": text }))
}
