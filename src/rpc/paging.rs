//! Lists and their pages. A cursor is the number of the last record seen, so inserts never shift a page.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Call;
use crate::json::Object;
use crate::limits;
use crate::problem::{Problem, Result};
use crate::world::{FaultType, Packed, Records, Whole, Window};

#[derive(Default, Deserialize, JsonSchema)]
pub struct Page {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    /// The most items on the page. 50 if left out.
    limit: Option<Whole<1, { limits::PAGE_MOST }>>,
}

impl Call<'_> {
    /// The page that was asked for, as a fault may have cut it.
    pub fn page(&self, asked: Option<Object<Page>>) -> Option<Object<Page>> {
        if !self.world.is_met_by(FaultType::SmallPages) {
            return asked;
        }
        Some(Object(Page { limit: Some(Whole::clamped(1)), ..asked.unwrap_or_default().0 }))
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}List")]
pub struct Items<T> {
    pub items: Vec<T>,
}

impl<T> FromIterator<T> for Items<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self { items: items.into_iter().collect() }
    }
}

/// The first items as text, as many as fit into a page. One always does.
pub fn that_fit<T: Serialize>(items: impl Iterator<Item = Result<T>>) -> Result<Vec<Packed<T>>> {
    let (mut kept, mut bytes) = (Vec::new(), 0_usize);
    for item in items {
        let item = Packed::of(&item?).map_err(Problem::internal)?;
        bytes = bytes.saturating_add(item.text().len());
        if bytes > limits::PAGE_BYTES && !kept.is_empty() {
            break;
        }
        kept.push(item);
    }
    Ok(kept)
}

#[derive(Serialize, JsonSchema)]
pub struct Pagination {
    /// Null on the last page.
    next_cursor: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}Page")]
pub struct Paged<T> {
    /// Oldest first. A page may be short of its limit though more follow, so go by `next_cursor`.
    #[schemars(with = "Vec<T>")]
    items: Vec<Packed<T>>,
    pagination: Pagination,
}

/// Builds the wanted page. `fetch` gives numbered records, and `view` makes an item of each.
pub fn paged<'a, Record, Item: Serialize>(
    page: Option<Object<Page>>,
    fetch: impl FnOnce(Window) -> Result<Records<'a, Record>>,
    view: impl Fn(u64, Record) -> Result<Item>,
) -> Result<Paged<Item>> {
    let Page { cursor, limit } = page.unwrap_or_default().0;
    let limit = limit.map_or(limits::PAGE_DEFAULT, Whole::get) as usize;
    let after = match cursor.as_deref().map(str::trim) {
        None | Some("") => Some(0),
        Some(cursor) => cursor.strip_prefix("after-").and_then(|number| number.parse().ok()).filter(|it| *it < 1 << 53),
    };
    let after =
        after.ok_or_else(|| Problem::in_field("page.cursor", "is not a cursor; send next_cursor as it came"))?;
    // One more than asked for shows whether another page follows.
    let (mut records, mut numbers) = (fetch(Window { after, limit: limit.saturating_add(1) })?, Vec::new());
    let items = that_fit(records.by_ref().take(limit).map(|record| {
        let (number, record) = record?;
        numbers.push(number);
        view(number, record)
    }))?;
    let more = numbers.len() > items.len() || records.next().transpose()?.is_some();
    let next_cursor =
        numbers.iter().take(items.len()).next_back().filter(|_| more).map(|number| format!("after-{number}"));
    Ok(Paged { items, pagination: Pagination { next_cursor } })
}

/// The cursor at the end of a page's JSON, which a journal entry may have cut off.
pub fn next_cursor_in(response: &str) -> Option<&str> {
    response.strip_suffix(r#""}}"#)?.rsplit_once(r#""next_cursor":""#).map(|(_, cursor)| cursor)
}
