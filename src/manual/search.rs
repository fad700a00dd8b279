//! Finds the sections of the manual that answer a question. The site and the MCP server share it.

use schemars::JsonSchema;
use serde::Serialize;

use super::WRITTEN_BASE_URL;
use super::excerpt::{self, REFERENCE};
use super::pages::{self, Page, slug, without_links};
use crate::rpc::Method;
use crate::tenant::all_methods;

const MOST_TERMS: usize = 12;
const EXCERPT_CHARS: usize = 320;
/// Enough for the method that does a task to pass any section that merely has its words.
const TASK_WEIGHT: f64 = 3.0;
const FILLER: &str = "a an the how do i to of is in what my can does why and from for on with";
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
    pub page: &'static str,
    pub heading: &'static str,
    pub url: String,
    pub excerpt: String,
    /// The MCP resource that holds it.
    pub resource: String,
}

struct Section {
    page: &'static Page,
    heading: &'static str,
    lines: Vec<&'static str>,
    /// All of it in lower case, code included.
    text: String,
}

impl Section {
    fn method(&self) -> Option<&'static Method> {
        all_methods().find(|method| self.page.name == REFERENCE && method.name == self.heading)
    }
}

/// Above zero if the terms name a task that this method does. The less of its name is left over, the higher.
fn fit_to_task(method: &Method, terms: &[&str]) -> f64 {
    let means = |word: &str, term: &str| {
        let mut plain = PLAIN_WORDS.iter().filter(|(own, _)| word.starts_with(own)).flat_map(|(_, it)| it.split(' '));
        word.starts_with(term) || plain.any(|plain| stem(plain) == term)
    };
    let (name, summary) = (method.name.split(['.', '-']), method.summary().to_ascii_lowercase());
    let is_said = |term: &&str| name.clone().chain(summary.split(' ')).any(|word| means(word, term));
    if terms.len() < 2 || !terms.iter().all(is_said) {
        return 0.0;
    }
    let named = name.clone().filter(|word| terms.iter().any(|term| means(word, term))).count();
    (real(named) + real(named) / real(name.count())) / real(terms.len())
}

fn sections() -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    for page in pages::ALL {
        let mut in_code = false;
        for line in page.source.lines() {
            in_code ^= line.starts_with("```");
            if !in_code && line.starts_with('#') {
                let heading = line.trim_start_matches(['#', ' ']);
                sections.push(Section { page, heading, lines: Vec::new(), text: String::new() });
            } else if let Some(section) = sections.last_mut() {
                section.lines.extend((!in_code && !line.is_empty() && !line.starts_with("```")).then_some(line));
                section.text.extend([&line.to_ascii_lowercase(), "\n"]);
            }
        }
    }
    sections
}

/// Enough for "retries" to find "retry", and "expired" to find "expiry".
fn stem(word: &str) -> &str {
    let stem = ["ies", "ing", "ed", "s", "y", "e"].iter().find_map(|ending| word.strip_suffix(ending));
    stem.filter(|stem| stem.len() >= 4).unwrap_or(word)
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

pub fn search(query: &str, origin: &str, limit: usize) -> Vec<Hit> {
    let query = query.to_ascii_lowercase();
    let words = query.split(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).map(|word| word.trim_matches('.'));
    let terms: Vec<_> = words
        .filter(|word| !word.is_empty() && !FILLER.split(' ').any(|it| it == *word))
        .map(stem)
        .take(MOST_TERMS)
        .collect();
    let sections = sections();
    let rarity = |term: &&str| {
        let holders = sections.iter().filter(|section| section.text.contains(term)).count();
        (1.0 + real(sections.len()) / (1.0 + real(holders))).ln()
    };
    let weights: Vec<_> = terms.iter().map(rarity).collect();
    let score = |section: &Section| -> f64 {
        let heading = section.heading.to_ascii_lowercase();
        let presence = |term: &str| {
            let in_text = real(section.text.matches(term).count());
            let in_names = [(heading.as_str(), 1.0), (section.page.name, 0.5)].into_iter();
            // A table's row that begins with the term is where it is defined.
            let defines = f64::from(u8::from(section.text.contains(&format!("\n| `{term}"))));
            in_text / (in_text + 1.0)
                + defines / 2.0
                + in_names.filter(|(name, _)| name.contains(term)).map(|(_, it)| it).sum::<f64>()
        };
        // The reference repeats its words in every entry, so a guide is the better answer to a question.
        let kind = if section.page.name == REFERENCE && heading != query.trim() { 0.6 } else { 1.0 };
        let of_words = terms.iter().zip(&weights).map(|(term, weight)| presence(term) * weight).sum::<f64>();
        let of_task = section.method().map_or(0.0, |method| fit_to_task(method, &terms)) * weights.iter().sum::<f64>();
        kind * of_words + TASK_WEIGHT * of_task
    };
    let mut ranked: Vec<_> = sections.iter().map(|it| (score(it), it)).filter(|(score, _)| *score > 0.0).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let hit = |(_, section): (f64, &Section)| {
        let matches = |line: &&&str| terms.iter().filter(|term| line.to_ascii_lowercase().contains(**term)).count();
        Hit {
            page: section.page.name,
            heading: section.heading,
            url: format!("{origin}/docs/{}#{}", section.page.name, slug(section.heading)),
            excerpt: plain(section.lines.iter().rev().max_by_key(matches).unwrap_or(&""))
                .replace(WRITTEN_BASE_URL, origin),
            resource: section
                .method()
                .map_or_else(|| format!("docs://{}", section.page.name), |it| excerpt::uri_of(it.name)),
        }
    };
    ranked.into_iter().take(limit).map(hit).collect()
}
