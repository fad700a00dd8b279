//! Finds the sections of the manual that answer a question. The site and the MCP server share it.

mod evidence;
mod matcher;
mod ranking;
mod sections;
mod snippet;
mod spelling;
mod synonyms;
mod terms;
mod words;

use schemars::JsonSchema;
use serde::Serialize;

use self::evidence::Evidence;
use self::matcher::Matcher;
use self::ranking::Ranking;
use self::sections::{Section, sections_of};
use self::snippet::snippet;
use self::spelling::meant_by;
use self::terms::{Term, names_in, terms_of};
use super::WRITTEN_BASE_URL;
use super::pages::{Manual, slug};

/// Each may take one more reading of the manual.
const MOST_RESPELLED: usize = 3;

#[derive(Serialize, JsonSchema)]
pub struct Hit {
    pub page: String,
    pub page_title: String,
    pub heading: String,
    pub url: String,
    pub excerpt: String,
    /// The MCP resource that holds it.
    pub resource: String,
}

fn real(count: usize) -> f64 {
    u32::try_from(count).map_or(f64::MAX, f64::from)
}

fn gather<'a>(sections: &'a [Section], terms: &[Term]) -> Vec<Evidence<'a>> {
    let mut matcher = Matcher::new(terms);
    sections.iter().map(|section| Evidence::gather(section, &mut matcher)).collect()
}

/// Puts the manual's nearest word in the place of each term that it lacks. Returns whether any has changed.
fn respell(terms: &mut [Term], sections: &[Section], all: &[Evidence]) -> bool {
    let mut has_changed = false;
    let lacking = terms.iter_mut().enumerate().filter(|(at, _)| !all.iter().any(|it| it.has(*at) > 0.0));
    for (_, term) in lacking.take(MOST_RESPELLED) {
        // A title's words are the likelier ones, and few.
        let mut titles = sections.iter().flat_map(|it| [it.heading, it.other_titles]);
        let mut text = sections.iter().flat_map(|it| &it.passages).map(|it| it.markdown);
        if let Some(word) = meant_by(&term.word, &mut titles).or_else(|| meant_by(&term.word, &mut text)) {
            (*term, has_changed) = (Term::new(&word), true);
        }
    }
    has_changed
}

pub fn search(manual: &Manual, query: &str, origin: &str, limit: usize) -> Vec<Hit> {
    let (pages, other_titles) = (manual.pages().collect::<Vec<_>>(), manual.other_titles());
    let sections: Vec<_> = pages.iter().flat_map(|page| sections_of(page, &other_titles)).collect();
    let mut terms = terms_of(query);
    let mut all = gather(&sections, &terms);
    if respell(&mut terms, &sections, &all) {
        all = gather(&sections, &terms);
    }
    let ranking = Ranking::new(&all, terms.len(), names_in(query));
    let score = |section: &Section, evidence| {
        if section.is_named_by(query) { f64::MAX } else { ranking.of_section(evidence, section.kind) }
    };
    let scored = sections.iter().zip(&all).map(|(section, evidence)| (score(section, evidence), section, evidence));
    let mut ranked: Vec<_> = scored.filter(|(score, ..)| *score > 0.0).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let hit = |(_, section, evidence): (f64, &Section, &Evidence)| {
        let passage = ranking.passage_to_show(evidence).or(section.passages.first());
        Hit {
            page: section.page.name.into(),
            page_title: section.page.short_title().into(),
            heading: section.heading.into(),
            url: format!("{origin}/docs/{}#{}", section.path(), slug(section.heading)),
            excerpt: passage.map(|it| snippet(it, &terms)).unwrap_or_default().replace(WRITTEN_BASE_URL, origin),
            resource: format!("docs://{}", section.path()),
        }
    };
    ranked.into_iter().take(limit).map(hit).collect()
}
