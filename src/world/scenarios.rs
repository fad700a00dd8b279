//! The worlds that ship with the sandbox: every file in `seed/scenarios/`.

use super::Document;
use crate::json;
use crate::problem::{Code, Problem, Result, nearest, quoted};
use crate::settings::{Settings, invalid};

/// Names and file contents, gathered by `build.rs`.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/scenarios.rs"));

pub const DEFAULT: &str = "default";

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name)
}

pub fn named(name: &str) -> Result<Document> {
    let Some((name, bytes)) = FILES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
        let nearest = nearest(name, names()).unwrap_or(DEFAULT);
        return Err(Problem::in_field(
            "scenario",
            format!("there is no scenario {}; did you mean {nearest}?", quoted(name)),
        ));
    };
    let document: Document = json::parse(&json::decode_text(bytes, None)?, &mut Vec::new())?;
    Ok(Document { scenario: (*name).to_string().try_into().ok(), ..document }.with_fresh_codes())
}

pub fn check_setting(settings: &Settings) -> Result<()> {
    match &settings.seed_scenario {
        Some(name) if !names().any(|known| known.eq_ignore_ascii_case(name)) => {
            Err(invalid("SEED_SCENARIO", name, &format!("one of {}", names().collect::<Vec<_>>().join(", "))))
        }
        _ => Ok(()),
    }
}

/// What a new tenant gets.
pub fn starting(settings: &Settings) -> Result<Document> {
    thread_local!(static PARSED_DEFAULT: Result<Document> = named(DEFAULT));
    let Some(text) = &settings.seed_world else {
        return settings.seed_scenario.as_deref().map_or_else(|| PARSED_DEFAULT.with(Clone::clone), named);
    };
    let unusable = |problem: Problem| Code::Internal.because(format!("the seed world is broken; {}", problem.cause));
    let document: Document = json::parse(text, &mut Vec::new()).map_err(unusable)?;
    document.check().map_err(unusable)?;
    Ok(document.with_fresh_codes())
}
