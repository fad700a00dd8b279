//! Finds the catalogue part that an estimator meant. A wrong match is much worse than a miss.

mod count;
mod entry;
mod index;
mod reading;
mod search;
mod several;
mod tokens;
mod vocabulary;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use entry::Entry;
use index::WordIndex;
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
    Several,
}

pub(in crate::world) struct Miss<'a> {
    pub reason: MissReason,
    /// Nearest first, and empty if nothing is near.
    pub candidates: Vec<&'a CatalogPart>,
}

impl<'a> Miss<'a> {
    fn new(reason: MissReason, nearest_first: impl IntoIterator<Item = &'a CatalogPart>) -> Self {
        let mut seen = BTreeSet::new();
        let each_once = nearest_first.into_iter().filter(|part| seen.insert(&*part.part_number));
        Self { reason, candidates: each_once.take(MOST_CANDIDATES).collect() }
    }
}

/// What may be part numbers in a name, where invoices often put them.
fn codes_in(name: &str) -> impl Iterator<Item = String> {
    let words = name.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '|'));
    let is_number = |code: &String| code.len() >= SHORTEST_QUOTED_NUMBER && code.contains(|c: char| c.is_ascii_digit());
    words.map(plain_code).filter(is_number)
}

/// A count that the name states and that isn't `quantity`. One that is in the catalogue's own name, as a pack's size
/// may be, is none. `model` is the vehicle's.
pub(in crate::world) fn other_count(name: &str, quantity: u32, part: &CatalogPart, model: &str) -> Option<u32> {
    let mut others = count::counts_in(name, model);
    others.retain(|count| *count != quantity);
    if others.is_empty() || part.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(name)) {
        return None;
    }
    let own = count::counts_in(&part.name, model);
    others.into_iter().find(|count| !own.contains(count))
}

/// The maps hold places in `entries`. The last two are made only when a name needs them.
pub(in crate::world) struct Matcher<'a> {
    entries: Vec<Entry<'a>>,
    by_number: BTreeMap<String, usize>,
    by_lower_case_name: OnceCell<BTreeMap<String, Vec<usize>>>,
    words: OnceCell<WordIndex>,
}

impl<'a> Matcher<'a> {
    pub fn new(parts: &'a [CatalogPart]) -> Self {
        let entries = parts.iter().map(|part| Entry::new(part, parts.len())).collect();
        let by_number = parts.iter().map(|part| plain_code(&part.part_number)).zip(0..).collect();
        Self { entries, by_number, by_lower_case_name: OnceCell::new(), words: OnceCell::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A number that the catalogue knows decides, unless the name lists several parts, or puts the part on another
    /// side or end of the car.
    pub fn find(&self, name: Option<&str>, part_number: Option<&str>) -> Result<&'a CatalogPart, Miss<'a>> {
        let name = name.unwrap_or_default();
        let given = part_number.and_then(|number| self.by_number.get(&plain_code(number)));
        let given = given.and_then(|place| self.entries.get(*place));
        if let Some(entry) =
            given.filter(|entry| name.is_empty() || entry.names().any(|own| own.eq_ignore_ascii_case(name)))
        {
            return Ok(entry.part);
        }
        // An exact name may mention another part, or its number.
        let exact = self.exactly_named(name);
        if !exact.is_empty() {
            let Some(entry) = given else { return only(exact) };
            return self.unless_contradicted(entry, &Reading::of(name), exact);
        }
        let (asked, quoted) = (Reading::of(name), self.quoted_in(name));
        if let Some(parts) = self.several_in(name, &asked, &quoted) {
            return Err(Miss::new(MissReason::Several, parts));
        }
        match given.or(quoted.first().copied()) {
            Some(entry) => self.unless_contradicted(entry, &asked, Vec::new()),
            None => self.named(&asked),
        }
    }

    fn at(&self, places: impl IntoIterator<Item = usize>) -> impl Iterator<Item = &Entry<'a>> {
        places.into_iter().filter_map(|place| self.entries.get(place))
    }

    fn words(&self) -> &WordIndex {
        self.words.get_or_init(|| WordIndex::new(&self.entries))
    }

    /// The parts of the kind that the name is of, on whichever side or end.
    fn of_kind(&self, asked: &Reading) -> impl Iterator<Item = &Entry<'a>> {
        self.at(self.words().of_kind(asked).iter().copied())
    }

    fn is_known_kind(&self, asked: &Reading) -> bool {
        !asked.kind.is_empty() && !self.words().of_kind(asked).is_empty()
    }

    fn quoted_in(&self, name: &str) -> Vec<&Entry<'a>> {
        let places: BTreeSet<_> = codes_in(name).filter_map(|code| self.by_number.get(&code).copied()).collect();
        self.at(places).collect()
    }

    /// `exact` are the parts that have just this name.
    fn unless_contradicted(
        &self,
        entry: &Entry<'a>,
        asked: &Reading,
        exact: Vec<&'a CatalogPart>,
    ) -> Result<&'a CatalogPart, Miss<'a>> {
        let differs = |named: &Entry| named.part.area.zip(entry.part.area).is_some_and(|(named, own)| named != own);
        let is_in_another_area = self.is_known_kind(asked) && self.of_kind(asked).all(differs);
        if !entry.is_elsewhere(asked) && !is_in_another_area {
            return Ok(entry.part);
        }
        let by_name = if exact.is_empty() { self.named(asked) } else { only(exact) };
        let by_name = by_name.map_or_else(|miss| miss.candidates, |part| vec![part]);
        Err(Miss::new(MissReason::NumberConflict, [entry.part].into_iter().chain(by_name)))
    }

    /// A part's own name outranks another's alias.
    fn exactly_named(&self, name: &str) -> Vec<&'a CatalogPart> {
        let by_name = self.by_lower_case_name.get_or_init(|| {
            let mut by_name = BTreeMap::<_, Vec<_>>::new();
            for (place, entry) in self.entries.iter().enumerate() {
                for name in entry.names() {
                    let places = by_name.entry(name.to_ascii_lowercase()).or_default();
                    places.extend((places.last() != Some(&place)).then_some(place));
                }
            }
            by_name
        });
        let places = by_name.get(&name.to_ascii_lowercase()).into_iter().flatten().copied();
        let (own, others): (Vec<_>, Vec<_>) = self.at(places).map(|it| it.part).partition(|it| *it.name == *name);
        if own.is_empty() { others } else { own }
    }

    fn best_fits(&self, asked: &Reading) -> Vec<&'a CatalogPart> {
        let fits: Vec<_> = self.of_kind(asked).filter_map(|it| Some((it.fit(asked)?, it.part))).collect();
        let best = fits.iter().map(|(fit, _)| *fit).max();
        fits.into_iter().filter(|(fit, _)| Some(*fit) == best).map(|(_, part)| part).collect()
    }

    fn named(&self, asked: &Reading) -> Result<&'a CatalogPart, Miss<'a>> {
        let found = self.best_fits(asked);
        if found.is_empty() { Err(self.miss(asked)) } else { only(found) }
    }

    fn miss(&self, asked: &Reading) -> Miss<'a> {
        let mut either_side = self.of_kind(asked).filter(|it| it.awaits_side(asked)).map(|it| it.part).peekable();
        if either_side.peek().is_some() {
            return Miss::new(MissReason::Ambiguous, either_side);
        }
        let of_kind = self.words().of_kind(asked);
        let near = self.words().overlapping(asked).into_iter().filter_map(|(place, (is_whole, shared))| {
            let (entry, is_of_kind) = (self.entries.get(place)?, of_kind.binary_search(&place).is_ok());
            Some(Reverse((is_of_kind, is_whole, !entry.is_elsewhere(asked), shared, Reverse(place))))
        });
        let nearest_first = near.collect::<BTreeSet<_>>().into_iter().map(|Reverse((.., Reverse(place)))| place);
        Miss::new(MissReason::Unknown, self.at(nearest_first).map(|it| it.part))
    }
}

fn only(found: Vec<&CatalogPart>) -> Result<&CatalogPart, Miss<'_>> {
    match found.as_slice() {
        [only] => Ok(only),
        _ => Err(Miss::new(MissReason::Ambiguous, found)),
    }
}

/// Parts whose number holds the query, whose name has a word that starts with each word of it, or that it names.
pub(in crate::world) fn search(mut parts: Vec<CatalogPart>, query: &str) -> Vec<CatalogPart> {
    let (query, count) = (Query::new(query), parts.len());
    parts.retain(|part| query.finds(&Entry::new(part, count)));
    parts
}
