//! Hints are written for the HTTP API, and an agent has only tools. This puts them in its words.

use crate::tenant::all_methods;

/// Advice that doesn't come out right by changing a name.
const PHRASES: [(&str, &str); 16] = [
    ("end it with faults.delete", "call set_fault with clear"),
    ("turn it on with autopilot.set", "reset_sandbox to the scenario hard-day has one"),
    ("take part_id from its lines", "call get_procurement to see its lines"),
    ("read it again, and accept", "call accept_invoice with"),
    ("or set if.exists to ignore, replace or update", "or call get_job to go on with that one"),
    ("its supplier must call supplier.procurements.confirm", "call confirm_procurement"),
    ("check the tenant, or list the jobs", "call list_jobs"),
    ("answered; read it to go on", "answered; call get_job to see what comes next"),
    ("read it to go on", "call get_procurement to see what comes next"),
    ("read the basket again", "call recommend_basket again"),
    ("or cancel that order", "or call get_job to find that order"),
    ("check the id, and use the credential of the order's own repairer or supplier", "call get_job to see a job's own"),
    (
        "name a tenant with the x-partifact-tenant header or the path prefix /t/<name>",
        "connect to /mcp/<any name> instead",
    ),
    ("subscribe the URL that it leads to", "call resend_webhook with the url that it leads to"),
    ("forward them with: rails-sandbox listen", "the developer can forward them with: rails-sandbox listen"),
    ("or add it to the setting", "or ask the sandbox's operator to add it to the setting"),
];

const TOOL_FOR_METHOD: [(&str, &str); 8] = [
    ("repairer.jobs.update", "update_job"),
    ("repairer.jobs.parts.update", "update_job"),
    ("repairer.jobs.parts.list", "get_job"),
    ("repairer.jobs.baskets.latest.get", "recommend_basket"),
    ("repairer.procurements.cancel", "cancel_procurement"),
    ("repairer.returns.insert", "return_part"),
    ("events.list", "list_webhooks"),
    ("world.reset", "reset_sandbox"),
];

fn replaced(text: &str, table: &[(&str, &str)]) -> String {
    table.iter().fold(text.into(), |text, (api, tool)| text.replace(api, tool))
}

/// Advice follows a semicolon, and is left out if it names a method that no tool stands for.
fn without_dead_ends(text: &str) -> String {
    let is_dead_end = |advice: &str| all_methods().any(|it| advice.contains(it.name));
    let clauses = text.split("; ").enumerate().filter(|(place, clause)| *place == 0 || !is_dead_end(clause));
    clauses.map(|(_, clause)| clause).collect::<Vec<_>>().join("; ")
}

/// A user's own text stands between quotes, and stays as it is.
fn outside_quotes(text: &str, reword: impl Fn(&str) -> String) -> String {
    let pieces = text.split('"').enumerate().map(|(place, it)| if place % 2 == 0 { reword(it) } else { it.into() });
    pieces.collect::<Vec<_>>().join("\"")
}

pub fn in_tool_words(hint: &str) -> String {
    outside_quotes(hint, |text| {
        let text = replaced(text, &PHRASES);
        // A fault takes the name of a method as its argument.
        if text.contains("did you mean") { text } else { without_dead_ends(&replaced(&text, &TOOL_FOR_METHOD)) }
    })
}

/// A finding is about the developer's own calls, so the names of methods in it stay.
pub fn finding_in_tool_words(message: &str) -> String {
    let instead = "To test that, call set_fault with tampered_event, then open_repair_job and get_report";
    message.replace("Run webhooks.probe", instead)
}
