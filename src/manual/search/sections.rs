//! The manual, cut at its headings. A search ranks these sections.

use serde_json::Value;

use crate::manual::excerpt::{self, REFERENCE, TYPE};
use crate::manual::pages::{Page, slug};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Guide,
    /// Details that few readers are after. They repeat the guides' words.
    Background,
    Method,
    Type,
}

/// A paragraph, a list's item, a table's row or a line of an example.
pub struct Passage<'a> {
    pub markdown: &'a str,
    pub is_code: bool,
}

pub struct Section<'a> {
    pub page: &'a Page<'a>,
    pub kind: Kind,
    pub heading: &'a str,
    /// The heading that this one is under, unless that is the page's title.
    pub parent: &'a str,
    /// What else readers may call it, with semicolons between.
    pub other_titles: &'a str,
    pub passages: Vec<Passage<'a>>,
}

impl Section<'_> {
    /// What follows `/docs/`. Each method and each type has a page of its own.
    pub fn path(&self) -> String {
        match self.kind {
            Kind::Method | Kind::Type => format!("{REFERENCE}/{}", excerpt::page_name(self.heading)),
            _ => self.page.name.into(),
        }
    }

    /// Words by which a question asks for this kind of page.
    pub fn subject(&self) -> &str {
        match self.kind {
            Kind::Method => "method",
            Kind::Type => "fields, object, schema",
            _ => self.page.title(),
        }
    }

    pub fn is_named_by(&self, query: &str) -> bool {
        matches!(self.kind, Kind::Method | Kind::Type) && self.heading.eq_ignore_ascii_case(query.trim())
    }

    /// Such a section is only there to keep an old link working.
    fn has_moved(&self) -> bool {
        let [only] = self.passages.as_slice() else { return false };
        only.markdown.starts_with('[') && only.markdown.contains(&format!(".md#{})", slug(self.heading)))
    }
}

fn kind_of(page: &Page, level: usize, heading: &str) -> Kind {
    match (page.name, level) {
        (_, 1) => Kind::Guide,
        (REFERENCE, 3) if excerpt::is_type(heading) => Kind::Type,
        (REFERENCE, 3) => Kind::Method,
        (REFERENCE | "drill-reference" | "architecture" | "performance", _) => Kind::Background,
        _ => Kind::Guide,
    }
}

/// Those that have words to find, and whether each is code.
fn lines_of<'a>(page: &'a Page) -> impl Iterator<Item = (&'a str, bool)> {
    let blocks = page.source.split("```").zip([false, true].into_iter().cycle());
    // The reference's examples are long, and all alike.
    let blocks = blocks.filter(|(_, is_code)| !is_code || page.name != REFERENCE);
    // A block of code starts with the name of its language.
    let lines = blocks.flat_map(|(text, is_code)| text.lines().skip(is_code.into()).map(move |line| (line, is_code)));
    lines.filter(|(line, _)| !line.trim_ascii_start().is_empty() && !line.starts_with("!["))
}

pub fn sections_of<'a>(page: &'a Page, other_titles: &'a Value) -> Vec<Section<'a>> {
    let (mut sections, mut parent) = (Vec::<Section>::new(), "");
    let other_titles_of = |heading: &'a str| {
        let listed = other_titles.get(page.name).and_then(|titles| titles.get(heading)?.as_str());
        listed.or(heading.strip_prefix(TYPE)).unwrap_or_default()
    };
    for (line, is_code) in lines_of(page) {
        if let Some((marks, heading)) = line.split_once(' ').filter(|_| !is_code && line.starts_with('#')) {
            let kind = kind_of(page, marks.len(), heading);
            parent = if marks.len() == 2 { heading } else { parent };
            let parent = if marks.len() > 2 && page.name != REFERENCE { parent } else { "" };
            let other_titles = other_titles_of(heading);
            sections.push(Section { page, kind, heading, parent, other_titles, passages: Vec::new() });
        } else if let Some(Section { passages, .. }) = sections.last_mut() {
            if line.starts_with("|-") {
                // The row before it has only the columns' names.
                passages.pop();
            } else {
                passages.push(Passage { markdown: line, is_code });
            }
        }
    }
    sections.retain(|section| !section.has_moved());
    sections
}
