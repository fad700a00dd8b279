//! New ids. A seed gives the same ones each time, so it may give one that a loaded world already has.

use std::collections::BTreeSet;

use crate::problem::Result;
use crate::world::{
    AccessCode, Credential, Directory, Fault, Id, Job, Order, Return, World, derived_id, record_key, to_json,
};

/// A loaded world's ids are spread over rows of about this many, so that looking for one reads little.
const IDS_A_ROW: usize = 64;

/// Half of an id tells it from any other, and takes half the room.
fn mark_of(id: Id) -> u64 {
    id.as_bytes().first_chunk().copied().map_or(0, u64::from_le_bytes)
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
    /// Reads each list and record that may hold an id from a seed.
    fn marks_in_use(&self) -> Result<BTreeSet<u64>> {
        let mut marks = BTreeSet::new();
        let mut read = |text: &str| {
            marks.extend(ids_in(text).map(mark_of));
            Ok(())
        };
        read(&to_json(&self.single::<Directory>()?)?)?;
        read(&to_json(&self.single::<Vec<AccessCode>>()?)?)?;
        read(&to_json(&self.single::<Vec<Credential>>()?)?)?;
        self.each_text::<Job>(&mut read)?;
        self.each_text::<Order>(&mut read)?;
        self.each_text::<Return>(&mut read)?;
        Ok(marks)
    }

    /// Notes the ids that the world has now, if it has a seed. Those that the seed gives later can't meet each other.
    pub(super) fn note_loaded_ids(&mut self) -> Result<()> {
        if self.header().random.is_none() {
            return Ok(());
        }
        let marks = self.marks_in_use()?;
        let mut rows = vec![Vec::new(); marks.len().div_ceil(IDS_A_ROW)];
        let count = rows.len() as u64;
        for mark in marks {
            if let Some(row) = mark.checked_rem(count).and_then(|row| rows.get_mut(usize::try_from(row).ok()?)) {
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
        let row = mark.checked_rem(self.header().loaded_id_rows).map(|row| self.row::<Vec<u64>>(&key_of(row)));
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
