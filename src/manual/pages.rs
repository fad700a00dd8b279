//! The pages of `docs/`, as Markdown.

use serde_json::Value;

use super::WRITTEN_BASE_URL;
use super::plain::plain;
use crate::assets::Assets;
use crate::problem::Result;

pub struct Page<'a> {
    pub name: &'a str,
    pub source: String,
}

/// It knows the pages' names, and reads a page only when that is asked for.
pub struct Manual<'a> {
    assets: &'a Assets,
    /// In the order of the navigation.
    names: Vec<String>,
}

impl<'a> Manual<'a> {
    pub fn open(assets: &'a Assets) -> Result<Self> {
        let contents = assets.json("docs/contents.json")?;
        let groups = contents.as_object().into_iter().flatten().filter_map(|(_, names)| names.as_array());
        Ok(Self { assets, names: groups.flatten().filter_map(Value::as_str).map(String::from).collect() })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn page(&self, name: &str) -> Option<Page<'_>> {
        let name = self.names().find(|known| *known == name)?;
        Some(Page { name, source: self.assets.find(&format!("docs/{name}.md"))? })
    }

    pub fn pages(&self) -> impl Iterator<Item = Page<'_>> {
        self.names().filter_map(|name| self.page(name))
    }

    /// For the search: by page and heading, what else readers may call a section.
    pub fn other_titles(&self) -> Value {
        self.assets.json("docs/search-titles.json").unwrap_or_default()
    }

    /// A page's text with `origin` in its examples and links, so that both work wherever it is pasted.
    pub fn markdown(&self, page: &Page, origin: &str) -> String {
        let text = page.source.replace(WRITTEN_BASE_URL, origin);
        let is_own = |target: &str| {
            target.starts_with("images/")
                || self.names().any(|name| target.strip_prefix(name).is_some_and(|rest| rest.starts_with(".md")))
        };
        let mut pieces = text.split("](");
        let mut linked = String::from(pieces.next().unwrap_or_default());
        for target in pieces {
            linked.extend(if is_own(target) { ["](", origin, "/docs/", target] } else { ["](", "", "", target] });
        }
        linked
    }
}

/// A heading's anchor, as GitHub makes it, so that links work in the repository too.
pub fn slug(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.flat_map(char::to_lowercase).map(|c| if c == ' ' { '-' } else { c }).collect()
}

impl Page<'_> {
    /// As in the navigation.
    pub fn short_title(&self) -> &str {
        if self.name == "index" { "Overview" } else { self.title() }
    }

    pub fn title(&self) -> &str {
        self.source.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The first paragraph. It is shown away from its page, where its links would lead astray.
    pub fn summary(&self) -> String {
        plain(self.source.lines().skip(1).find(|line| !line.is_empty()).unwrap_or_default())
    }
}
