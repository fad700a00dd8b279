//! The files of `docs/`, compiled in.

use super::WRITTEN_BASE_URL;

pub struct Page {
    pub name: &'static str,
    pub group: &'static str,
    pub source: &'static str,
}

macro_rules! pages {
    ($($group:literal: $($name:literal),+;)+) => {
        &[$($(Page { name: $name, group: $group, source: include_str!(concat!("../../docs/", $name, ".md")) }),+),+]
    };
}

/// In the order of the navigation.
pub const ALL: &[Page] = pages! {
    "Start": "index", "quickstart", "package", "drill", "other-languages", "console", "for-ai-agents";
    "Guides": "authentication", "lifecycle", "part-names", "webhooks", "controls", "going-live";
    "Reference": "api-reference", "errors", "versioning";
    "Running it": "deploying", "security", "performance", "architecture";
};

pub const IMAGES: &[(&str, &str)] = &[
    ("lifecycle.svg", include_str!("../../docs/images/lifecycle.svg")),
    ("performance.svg", include_str!("../../docs/images/performance.svg")),
];

pub fn named(name: &str) -> Option<&'static Page> {
    ALL.iter().find(|page| page.name == name)
}

/// A heading's anchor, as GitHub makes it, so that links work in the repository too.
pub fn slug(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.flat_map(char::to_lowercase).map(|c| if c == ' ' { '-' } else { c }).collect()
}

/// A line of Markdown with each link reduced to its words.
pub fn without_links(line: &str) -> String {
    let pieces = line.split("](").enumerate().map(|(index, piece)| match piece.split_once(')') {
        Some((_, rest)) if index > 0 => rest,
        _ => piece,
    });
    pieces.flat_map(str::chars).filter(|c| *c != '[').collect()
}

impl Page {
    pub fn title(&self) -> &'static str {
        self.source.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The first paragraph. It is shown away from its page, where its links would lead astray.
    pub fn summary(&self) -> String {
        without_links(self.source.lines().skip(1).find(|line| !line.is_empty()).unwrap_or_default())
    }

    /// The text with `origin` in its examples and links, so that both work wherever it is pasted.
    pub fn markdown(&self, origin: &str) -> String {
        let text = self.source.replace(WRITTEN_BASE_URL, origin);
        let is_own = |target: &str| {
            target.starts_with("images/")
                || ALL.iter().any(|page| target.strip_prefix(page.name).is_some_and(|rest| rest.starts_with(".md")))
        };
        let mut pieces = text.split("](");
        let mut linked = String::from(pieces.next().unwrap_or_default());
        for target in pieces {
            linked.extend(if is_own(target) { ["](", origin, "/docs/", target] } else { ["](", "", "", target] });
        }
        linked
    }
}
