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
    "Start": "index", "quickstart", "package", "console", "for-ai-agents";
    "Guides": "authentication", "lifecycle", "webhooks", "controls";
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

impl Page {
    pub fn title(&self) -> &'static str {
        self.source.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The first paragraph.
    pub fn summary(&self) -> &'static str {
        self.source.lines().skip(1).find(|line| !line.is_empty()).unwrap_or_default()
    }

    /// The text with `origin` in its examples and links, so that both work wherever it is pasted.
    pub fn markdown(&self, origin: &str) -> String {
        let mut text = self.source.replace(WRITTEN_BASE_URL, origin);
        for file in ALL.iter().map(|page| format!("{}.md", page.name)).chain(["images/".into()]) {
            text = text.replace(&format!("]({file}"), &format!("]({origin}/docs/{file}"));
        }
        text
    }
}
