//! Finds the sections of the manual that answer a question. The site and the MCP server share it.

use schemars::JsonSchema;
use serde::Serialize;

use super::WRITTEN_BASE_URL;
use super::excerpt::{self, REFERENCE};
use super::pages::{Manual, Page, slug, without_links};
use super::terms::{Term, stem, terms_of};
use crate::rpc::Method;
use crate::tenant::all_methods;

/// A guide is the better answer to a question. The reference repeats its words, and the others are about the code.
const NO_GUIDES: [&str; 3] = [REFERENCE, "architecture", "performance"];
const EXCERPT_CHARS: usize = 320;
/// Enough for the method that does a task to pass any section that merely has its words.
const TASK_WEIGHT: f64 = 3.0;
/// A word of a method's name, and those that people use for it.
const PLAIN_WORDS: [(&str, &str); 5] = [
    ("insert", "add create make new open place"),
    ("update", "change correct edit fix"),
    ("delete", "remove"),
    ("get", "read fetch"),
    ("procurement", "order"),
];

#[derive(Serialize, JsonSchema)]
pub struct Hit {
    pub page: String,
    pub heading: String,
    pub url: String,
    pub excerpt: String,
    /// The MCP resource that holds it.
    pub resource: String,
}

struct Section<'a> {
    page: &'a str,
    heading: &'a str,
    /// What follows the heading, code included.
    text: &'a str,
}

impl<'a> Section<'a> {
    fn method(&self) -> Option<&'static Method> {
        (self.page == REFERENCE).then(|| all_methods().find(|method| method.name == self.heading))?
    }

    /// What follows `/docs/`. Each method and each type has a page of its own.
    fn path(&self) -> String {
        let has_own_page = self.method().is_some() || self.is_type();
        if has_own_page { format!("{REFERENCE}/{}", excerpt::page_name(self.heading)) } else { self.page.into() }
    }

    fn is_type(&self) -> bool {
        self.page == REFERENCE && excerpt::is_type(self.heading)
    }

    /// Its lines outside code blocks.
    fn prose(&self) -> Vec<&'a str> {
        let mut in_code = false;
        let is_prose = |line: &&str| {
            in_code ^= line.starts_with("```");
            !in_code && !line.is_empty() && !line.starts_with("```")
        };
        self.text.lines().filter(is_prose).collect()
    }

    /// How often its text has each term, and whether a table's row begins with it, which is where a term is defined.
    fn uses_of(&self, terms: &[Term]) -> Vec<(usize, bool)> {
        let text = self.text.to_ascii_lowercase();
        let uses = |term: &Term| {
            let starts_row = |at: usize| text.get(..at).is_some_and(|before| before.ends_with("\n| `"));
            let tally = |(count, defines): (usize, bool), at| (count.saturating_add(1), defines || starts_row(at));
            term.places_in(&text).fold((0, false), tally)
        };
        terms.iter().map(uses).collect()
    }
}

/// Above zero if the terms name a task that this method does. The less of its name is left over, the higher.
fn fit_to_task(method: &Method, terms: &[Term]) -> f64 {
    let means = |word: &str, term: &Term| {
        let mut plain = PLAIN_WORDS.iter().filter(|(own, _)| word.starts_with(own)).flat_map(|(_, it)| it.split(' '));
        term.is_in(word) || plain.any(|plain| stem(plain) == term.stem)
    };
    let (name, summary) = (method.name.split(['.', '-']), method.summary().to_ascii_lowercase());
    let is_said = |term: &Term| name.clone().chain(summary.split(' ')).any(|word| means(word, term));
    if terms.len() < 2 || !terms.iter().all(is_said) {
        return 0.0;
    }
    let named = name.clone().filter(|word| terms.iter().any(|term| means(word, term))).count();
    (real(named) + real(named) / real(name.count())) / real(terms.len())
}

fn sections_of<'a>(page: &'a Page) -> Vec<Section<'a>> {
    let (mut starts, mut at, mut in_code) = (Vec::new(), 0_usize, false);
    for line in page.source.split_inclusive('\n') {
        in_code ^= line.starts_with("```");
        starts.extend((!in_code && line.starts_with('#')).then_some(at));
        at = at.saturating_add(line.len());
    }
    let section = |(&start, &end): (&usize, &usize)| {
        let whole = page.source.get(start..end)?;
        let (heading, text) = whole.split_once('\n').unwrap_or((whole, ""));
        Some(Section { page: page.name, heading: heading.trim_start_matches(['#', ' ']).trim_end(), text })
    };
    starts.iter().zip(starts.iter().skip(1).chain([&at])).filter_map(section).collect()
}

fn real(count: usize) -> f64 {
    u32::try_from(count).map_or(f64::MAX, f64::from)
}

/// A line of Markdown as plain words.
fn plain(line: &str) -> String {
    let text = without_links(line).replace(['`', '*'], "");
    let text = text.trim_matches(['|', ' ', '-']).replace(" | ", " · ");
    let shown: String = text.chars().take(EXCERPT_CHARS).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}

pub fn search(manual: &Manual, query: &str, origin: &str, limit: usize) -> Vec<Hit> {
    let query = query.to_ascii_lowercase();
    let terms = terms_of(&query);
    let pages: Vec<_> = manual.pages().collect();
    let sections: Vec<_> = pages.iter().flat_map(sections_of).collect();
    let uses: Vec<_> = sections.iter().map(|section| section.uses_of(&terms)).collect();
    let rarity = |term: usize| {
        let holders = uses.iter().filter(|uses| uses.get(term).is_some_and(|(count, _)| *count > 0)).count();
        (1.0 + real(sections.len()) / (1.0 + real(holders))).ln()
    };
    let weights: Vec<_> = (0..terms.len()).map(rarity).collect();
    let score = |section: &Section, uses: &[(usize, bool)]| -> f64 {
        let heading = section.heading.to_ascii_lowercase();
        let presence = |(term, &(count, defines)): (&Term, &(usize, bool))| {
            let in_names = [(heading.as_str(), 1.0), (section.page, 0.5)].into_iter();
            real(count) / (real(count) + 1.0)
                + f64::from(u8::from(defines)) / 2.0
                + in_names.filter(|(name, _)| term.is_in(name)).map(|(_, it)| it).fold(0.0, f64::max)
        };
        let kind = if NO_GUIDES.contains(&section.page) && heading != query.trim() { 0.6 } else { 1.0 };
        let of_words = terms.iter().zip(uses).map(presence).zip(&weights).map(|(it, weight)| it * weight).sum::<f64>();
        let of_task = section.method().map_or(0.0, |method| fit_to_task(method, &terms)) * weights.iter().sum::<f64>();
        kind * of_words + TASK_WEIGHT * of_task
    };
    let scored = sections.iter().zip(&uses).map(|(section, uses)| (score(section, uses), section));
    let mut ranked: Vec<_> = scored.filter(|(score, _)| *score > 0.0).collect();
    // A type's fields explain nothing, so it comes last unless it was asked for by its name.
    let comes_last = |it: &Section| it.is_type() && !it.heading.eq_ignore_ascii_case(query.trim());
    ranked.sort_by(|a, b| comes_last(a.1).cmp(&comes_last(b.1)).then(b.0.total_cmp(&a.0)));
    let hit = |(_, section): (f64, &Section)| {
        let matches = |line: &&str| terms.iter().filter(|term| term.is_in(&line.to_ascii_lowercase())).count();
        Hit {
            page: section.page.into(),
            heading: section.heading.into(),
            url: format!("{origin}/docs/{}#{}", section.path(), slug(section.heading)),
            excerpt: plain(section.prose().into_iter().rev().max_by_key(matches).unwrap_or_default())
                .replace(WRITTEN_BASE_URL, origin),
            resource: format!("docs://{}", section.path()),
        }
    };
    ranked.into_iter().take(limit).map(hit).collect()
}
