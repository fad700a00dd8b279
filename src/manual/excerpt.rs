//! The reference, a method or a type at a time. It is one Markdown file, and too long to read as one page.

use super::pages::{Manual, slug};

pub const REFERENCE: &str = "api-reference";
pub const TYPE: &str = "Type ";

pub fn uri_of(method: &str) -> String {
    format!("docs://{REFERENCE}/{method}")
}

/// What follows `api-reference/` in the address of the page with this heading. `scripts/lib/reference.mjs` agrees.
pub fn page_name(heading: &str) -> String {
    if is_type(heading) { slug(heading) } else { heading.into() }
}

pub fn is_type(heading: &str) -> bool {
    heading.starts_with(TYPE)
}

pub fn heading_of(section: &str) -> &str {
    section.lines().next().unwrap_or_default()
}

/// Each begins with its heading's words.
pub fn sections(reference: &str) -> impl Iterator<Item = &str> {
    reference.split("\n### ").skip(1).filter_map(|section| section.split("\n## ").next())
}

/// The anchors in links such as `[Job](#type-job)`.
fn linked_types(text: &str) -> impl Iterator<Item = &str> {
    text.split("](#").skip(1).filter_map(|after| after.split(')').next())
}

/// The page's own section, and then that of each type which it leads to.
pub fn sections_of_page<'a>(reference: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let all: Vec<_> = sections(reference).map(|section| (page_name(heading_of(section)), section)).collect();
    let named = |name: &str| all.iter().find(|(known, _)| known == name).map(|(_, section)| *section);
    let mut sections = vec![named(name)?];
    let mut read = 0_usize;
    while let Some(&text) = sections.get(read) {
        for linked in linked_types(text).filter_map(named) {
            sections.extend(Some(linked).filter(|linked| !sections.contains(linked)));
        }
        read = read.saturating_add(1);
    }
    Some(sections)
}

/// A method's or a type's page as Markdown.
pub fn markdown(manual: &Manual, name: &str, origin: &str) -> Option<String> {
    let reference = manual.markdown(&manual.page(REFERENCE)?, origin);
    Some(format!("# {}", sections_of_page(&reference, name)?.join("\n## ")))
}
