//! New ids. A seed gives the same ones each time, so it may give one that a loaded world already has.

use crate::problem::Result;
use crate::world::{Fault, Id, World, derived_id, record_key, to_json};

/// A loaded world's ids are spread over rows of about this many, so that looking for one reads little.
const IDS_A_ROW: usize = 64;

/// Half of an id tells it from any other, and takes half the room.
fn mark_of(id: Id) -> u64 {
    id.as_bytes().first_chunk().copied().map_or(0, u64::from_le_bytes)
}

fn row_of(mark: u64, rows: u64) -> Option<u64> {
    mark.checked_rem(rows)
}

fn key_of(row: u64) -> String {
    record_key("loaded_ids", row)
}

/// Every id in a row, also one that is part of a key or a secret.
fn ids_in(text: &str) -> impl Iterator<Item = Id> {
    let pieces = text.as_bytes().split(|byte| !byte.is_ascii_hexdigit() && *byte != b'-');
    pieces.filter(|piece| matches!(piece.len(), 32 | 36)).filter_map(|piece| Id::parse(str::from_utf8(piece).ok()?))
}

impl World<'_> {
    /// Notes the ids that the world has now, if it has a seed. Those that the seed gives later can't meet each other.
    pub(super) fn note_loaded_ids(&mut self) -> Result<()> {
        if self.header().random.is_none() {
            return Ok(());
        }
        let mut marks = std::collections::BTreeSet::new();
        self.each_row_with_ids(&mut |text| marks.extend(ids_in(text).map(mark_of)))?;
        let mut rows = vec![Vec::new(); marks.len().div_ceil(IDS_A_ROW)];
        let count = rows.len() as u64;
        for mark in marks {
            if let Some(row) = row_of(mark, count).and_then(|row| rows.get_mut(usize::try_from(row).ok()?)) {
                row.push(mark);
            }
        }
        for (row, marks) in (0..).zip(rows) {
            self.write_row(key_of(row), Some(to_json(&marks)?));
        }
        self.header_mut().loaded_id_rows = count;
        Ok(())
    }

    fn is_in_use(&self, id: Id) -> Result<bool> {
        let mark = mark_of(id);
        let row = row_of(mark, self.header().loaded_id_rows).map(|row| self.row::<Vec<u64>>(&key_of(row)));
        let was_loaded = row.transpose()?.flatten().is_some_and(|(marks, _)| marks.contains(&mark));
        // A fault is the one record whose id a caller may choose.
        Ok(was_loaded || self.single::<Vec<Fault>>()?.iter().any(|fault| fault.id == id))
    }

    /// An id that nothing in this world has. One that is in use is replaced, and the seed's later ones stay as they were.
    pub fn new_id(&mut self) -> Result<Id> {
        let Some(mut id) = self.seeded_id() else { return Ok(self.unseeded_id()) };
        while self.is_in_use(id)? {
            id = derived_id(&[id.as_bytes()]);
        }
        Ok(id)
    }
}
