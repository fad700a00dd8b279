//! One method's part of the reference, for a reader who can't take the whole page.

use super::pages::Manual;

pub const REFERENCE: &str = "api-reference";

pub fn uri_of(method: &str) -> String {
    format!("docs://{REFERENCE}/{method}")
}

fn section<'a>(page: &'a str, heading: &str) -> Option<&'a str> {
    let found = page.split("\n### ").skip(1).find(|section| section.lines().next() == Some(heading))?;
    found.split("\n## ").next()
}

/// The names in links such as `[Job](#type-job)`.
fn linked_types(text: &str) -> impl Iterator<Item = &str> {
    text.rsplit("](#type-").skip(1).filter_map(|before| before.rsplit('[').next())
}

/// The method's section, and then that of each type which it leads to.
pub fn of_method(manual: &Manual, name: &str, origin: &str) -> Option<String> {
    let page = manual.markdown(&manual.page(REFERENCE)?, origin);
    let mut sections = vec![section(&page, name)?];
    let mut read = 0_usize;
    while let Some(&text) = sections.get(read) {
        for linked in linked_types(text).filter_map(|name| section(&page, &format!("Type {name}"))) {
            sections.extend(Some(linked).filter(|linked| !sections.contains(linked)));
        }
        read = read.saturating_add(1);
    }
    Some(format!("# {}", sections.join("\n## ")))
}
