//! The pages of `docs/`, as Markdown.

use serde_json::Value;

use super::WRITTEN_BASE_URL;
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

/// A line of Markdown with each link reduced to its words.
pub fn without_links(line: &str) -> String {
    let pieces = line.split("](").enumerate().map(|(index, piece)| match piece.split_once(')') {
        Some((_, rest)) if index > 0 => rest,
        _ => piece,
    });
    pieces.flat_map(str::chars).filter(|c| *c != '[').collect()
}

impl Page<'_> {
    pub fn title(&self) -> &str {
        self.source.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The first paragraph. It is shown away from its page, where its links would lead astray.
    pub fn summary(&self) -> String {
        without_links(self.source.lines().skip(1).find(|line| !line.is_empty()).unwrap_or_default())
    }
}
