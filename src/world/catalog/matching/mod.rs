//! Finds the catalogue part that an estimator meant. A wrong match is much worse than a miss.

mod entry;
mod reading;
mod search;
mod tokens;
mod vocabulary;

use std::cmp::Reverse;

use entry::Entry;
use reading::Reading;
use search::Query;
pub(in crate::world) use tokens::plain_code;

use crate::world::CatalogPart;

const MOST_CANDIDATES: usize = 3;
/// A shorter code inside a name may be a line number, a year or a size.
const SHORTEST_QUOTED_NUMBER: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::world) enum MissReason {
    Unknown,
    Ambiguous,
    /// The number is a catalogue part's, but the name says another side or position.
    NumberConflict,
}

pub(in crate::world) struct Miss<'a> {
    pub reason: MissReason,
    /// Nearest first, and empty if nothing is near.
    pub candidates: Vec<&'a CatalogPart>,
}

impl<'a> Miss<'a> {
    fn new(reason: MissReason, nearest_first: impl IntoIterator<Item = &'a CatalogPart>) -> Self {
        Self { reason, candidates: nearest_first.into_iter().take(MOST_CANDIDATES).collect() }
    }
}

pub(in crate::world) struct Matcher<'a>(Vec<Entry<'a>>);

impl<'a> Matcher<'a> {
    pub fn new(parts: &'a [CatalogPart]) -> Self {
        Self(parts.iter().map(Entry::new).collect())
    }

    /// A number that the catalogue knows decides, unless the name puts the part on another side or end of the car.
    pub fn find(&self, name: Option<&str>, part_number: Option<&str>) -> Result<&'a CatalogPart, Miss<'a>> {
        let name = name.unwrap_or_default();
        let given = part_number.map(plain_code).and_then(|number| self.numbered(&number));
        match given.or_else(|| self.quoted_in(name)) {
            Some(entry) => self.unless_contradicted(entry, name),
            None => self.named(name),
        }
    }

    /// Parts whose number holds the query, whose name has a word that starts with each word of it, or that it names.
    pub fn search(&self, query: &str) -> Vec<&'a CatalogPart> {
        let query = Query::new(query);
        self.parts_where(|it| query.finds(it))
    }

    fn parts_where(&self, test: impl Fn(&Entry) -> bool) -> Vec<&'a CatalogPart> {
        self.0.iter().filter(|it| test(it)).map(|it| it.part).collect()
    }

    fn numbered(&self, number: &str) -> Option<&Entry<'a>> {
        self.0.iter().find(|it| it.number == number)
    }

    /// Invoices often put the number in the description. An exact name may mention another part's.
    fn quoted_in(&self, name: &str) -> Option<&Entry<'a>> {
        let is_number =
            |code: &String| code.len() >= SHORTEST_QUOTED_NUMBER && code.contains(|c: char| c.is_ascii_digit());
        let quoted = name.split_whitespace().map(plain_code).filter(is_number).find_map(|code| self.numbered(&code));
        quoted.filter(|_| self.exactly_named(name).is_empty())
    }

    fn unless_contradicted(&self, entry: &Entry<'a>, name: &str) -> Result<&'a CatalogPart, Miss<'a>> {
        if name.is_empty() || entry.names().any(|own| own.eq_ignore_ascii_case(name)) {
            return Ok(entry.part);
        }
        let asked = Reading::of(name);
        let mut areas = self.0.iter().filter(|it| it.is_kind(&asked)).map(|it| it.part.area).peekable();
        let differs = |area: Option<_>| area.zip(entry.part.area).is_some_and(|(named, own)| named != own);
        let is_in_another_area = areas.peek().is_some() && areas.all(differs);
        if !entry.is_elsewhere(&asked) && !is_in_another_area {
            return Ok(entry.part);
        }
        let mut by_name = self.named(name).map_or_else(|miss| miss.candidates, |part| vec![part]);
        by_name.retain(|part| !std::ptr::eq(*part, entry.part));
        Err(Miss::new(MissReason::NumberConflict, [entry.part].into_iter().chain(by_name)))
    }

    /// A part's own name outranks another's alias.
    fn exactly_named(&self, name: &str) -> Vec<&'a CatalogPart> {
        let named = self.parts_where(|it| *it.part.name == *name);
        if named.is_empty() {
            self.parts_where(|it| it.names().any(|own| own.eq_ignore_ascii_case(name)))
        } else {
            named
        }
    }

    fn named(&self, name: &str) -> Result<&'a CatalogPart, Miss<'a>> {
        let mut found = self.exactly_named(name);
        if found.is_empty() {
            let asked = Reading::of(name);
            let best = self.0.iter().filter_map(|it| it.fit(&asked)).max().ok_or_else(|| self.miss(&asked))?;
            found = self.parts_where(|it| it.fit(&asked) == Some(best));
        }
        match found.as_slice() {
            [only] => Ok(only),
            _ => Err(Miss::new(MissReason::Ambiguous, found)),
        }
    }

    fn miss(&self, asked: &Reading) -> Miss<'a> {
        let either_side = self.parts_where(|it| it.awaits_side(asked));
        if !either_side.is_empty() {
            return Miss::new(MissReason::Ambiguous, either_side);
        }
        let mut near: Vec<_> = self.0.iter().filter_map(|it| Some((Reverse(it.nearness(asked)?), it.part))).collect();
        near.sort_by(|(one, _), (other, _)| one.cmp(other));
        Miss::new(MissReason::Unknown, near.into_iter().map(|(_, part)| part))
    }
}
