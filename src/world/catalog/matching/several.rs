//! Tells a name that lists several parts, such as rows pasted from a spreadsheet, from a long name of one.

use super::entry::Entry;
use super::reading::{Reading, Words};
use super::{Matcher, codes_in};
use crate::world::CatalogPart;

const ROW_ENDS: [char; 3] = ['\n', '\r', '\u{2028}'];
const CELL_ENDS: [char; 3] = ['\t', ';', '|'];

/// A stretch of a name that by itself names a kind of part in the catalogue.
struct Mention {
    row: usize,
    cell: usize,
    reading: Reading,
}

fn differ(one: &Words, other: &Words) -> bool {
    !one.is_empty() && !other.is_empty() && one != other
}

impl Mention {
    /// `is_one_name` is true if all of the name makes sense as one part, as "Grille, radiator" does.
    fn is_apart_from(&self, other: &Self, is_one_name: bool) -> bool {
        let (own, others) = (&self.reading, &other.reading);
        if self.row != other.row {
            true
        } else if own.kind == others.kind {
            differ(&own.sides, &others.sides) || differ(&own.positions, &others.positions)
        } else {
            self.cell != other.cell || !is_one_name
        }
    }
}

/// True for a line that has cells, or a code beside its words.
fn looks_like_a_row(line: &&str) -> bool {
    let has_cells = line.split('\t').filter(|cell| !cell.trim().is_empty()).count() > 1;
    has_cells || (codes_in(line).next().is_some() && line.trim().contains([' ', ',', ';']))
}

impl<'a> Matcher<'a> {
    fn mentions_in(&self, name: &str) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for (row, line) in name.split(ROW_ENDS).enumerate() {
            for (cell, text) in line.split(CELL_ENDS).enumerate() {
                let known = Reading::of_stretches(text).into_iter().filter(|it| self.is_known_kind(it));
                mentions.extend(known.map(|reading| Mention { row, cell, reading }));
            }
        }
        mentions
    }

    /// If the name lists several parts, those of them that the catalogue has. `quoted` have their numbers in it.
    pub(super) fn several_in(
        &self,
        name: &str,
        asked: &Reading,
        quoted: &[&Entry<'a>],
    ) -> Option<Vec<&'a CatalogPart>> {
        let (mentions, is_one_name) = (self.mentions_in(name), self.is_known_kind(asked));
        let rows = || name.split(ROW_ENDS);
        let has_other_part = |entry: &&Entry| mentions.iter().any(|it| !entry.is_kind(&it.reading));
        let is_several = quoted.len() > 1
            || rows().filter(looks_like_a_row).count() > 1
            || (rows().count() > 1 && quoted.iter().any(has_other_part))
            || mentions.iter().any(|one| mentions.iter().any(|other| one.is_apart_from(other, is_one_name)))
            || (asked.positions.len() > 1 && asked.words.contains("and"));
        is_several.then(|| {
            let by_name = mentions.iter().take(super::MOST_CANDIDATES).flat_map(|it| self.best_fits(&it.reading));
            quoted.iter().map(|entry| entry.part).chain(by_name).collect()
        })
    }
}
