//! How records map to rows.
//!
//! A record lies at `<kind>/<number>`, so lists are in order of arrival whatever the clock says. Each way to find it
//! is a small row at `<kind>#<lookup>` that holds the number. A short list, such as the credentials, is one row.

use std::rc::Rc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::limits;
use crate::problem::{Problem, Result};
use crate::world::{KeyRange, World, to_json};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub count: usize,
    pub bytes: usize,
}

impl Tally {
    fn resize(&mut self, from: usize, to: usize) {
        self.bytes = self.bytes.saturating_sub(from).saturating_add(to);
    }
}

/// Running totals, so that no limit needs a scan.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tallies {
    pub jobs: Tally,
    pub procurements: Tally,
    pub returns: Tally,
    pub vehicles: Tally,
    pub lists: Tally,
    pub events: Tally,
    pub outbox: Tally,
    pub sink: Tally,
}

impl Tallies {
    /// The size of what an export holds, with a comma for each record.
    pub fn world_bytes(&self) -> usize {
        [self.jobs, self.procurements, self.returns, self.vehicles, self.lists]
            .iter()
            .flat_map(|tally| [tally.bytes, tally.count])
            .sum()
    }
}

pub trait Record: Serialize + DeserializeOwned + 'static {
    const KIND: &str;
    const ROW_BYTES: usize = limits::RECORD_BYTES;
    fn tally(tallies: &mut Tallies) -> &mut Tally;
}

/// A record that is never removed, and is found by something other than its number.
pub trait Indexed: Record {
    /// These never change. The first is the record's own identity.
    fn lookups(&self) -> Vec<String>;
    /// The lists that it is on as it stands. A name has no slash.
    fn groups(&self) -> Vec<String>;
}

/// A value of which a world has one.
pub trait Single: Serialize + DeserializeOwned + Default + Clone + 'static {
    const KEY: &str;
}

/// Which page of a list is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The number of the last record already seen.
    pub after: u64,
    pub limit: usize,
}

impl Window {
    pub const ALL: Self = Self { after: 0, limit: usize::MAX };

    pub fn first(limit: usize) -> Self {
        Self { after: 0, limit }
    }
}

pub fn record_key(kind: &str, number: u64) -> String {
    // `format!` would pad a character at a time.
    let digits = number.to_string();
    [kind, "/", "0000000000000000".get(digits.len()..).unwrap_or_default(), &digits].concat()
}

pub fn records_after(kind: &str, number: u64) -> KeyRange {
    KeyRange { start: record_key(kind, number.saturating_add(1)), end: format!("{kind}0") }
}

pub fn number_in(key: &str) -> u64 {
    key.rsplit('/').next().and_then(|digits| digits.parse().ok()).unwrap_or(u64::MAX)
}

/// A lookup can be a user's text, which escaping keeps free of control characters.
fn lookup_key(kind: &str, lookup: &str) -> Result<String> {
    Ok([kind, "#", &to_json(lookup)?].concat())
}

/// The rows by which the record with this number is found.
pub(in crate::world) fn lookup_rows<T: Indexed>(number: u64, record: &T) -> Result<Vec<(String, String)>> {
    record.lookups().iter().map(|lookup| Ok((lookup_key(T::KIND, lookup)?, number.to_string()))).collect()
}

impl World<'_> {
    pub fn single<T: Single>(&self) -> Result<Rc<T>> {
        Ok(self.row(T::KEY)?.map(|(value, _)| value).unwrap_or_default())
    }

    pub fn set_single<T: Single>(&mut self, value: &T) -> Result<()> {
        let before = self.row::<T>(T::KEY)?.map_or(0, |(_, bytes)| bytes);
        let text = to_json(value)?;
        limits::record_fits(text.len(), limits::RECORD_BYTES)?;
        self.header_mut().tallies.lists.resize(before, text.len());
        self.write_row(T::KEY.into(), Some(text));
        Ok(())
    }

    pub fn edit_single<T: Single, R>(&mut self, edit: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let mut value = Rc::unwrap_or_clone(self.single::<T>()?);
        let result = edit(&mut value)?;
        self.set_single(&value)?;
        Ok(result)
    }

    pub fn numbered<T: Record>(&self, number: u64) -> Result<Option<Rc<T>>> {
        Ok(self.row(&record_key(T::KIND, number))?.map(|(record, _)| record))
    }

    /// Stores a record under a number that is not in use.
    pub fn add_numbered<T: Record>(&mut self, number: u64, record: &T) -> Result<()> {
        let text = to_json(record)?;
        self.count_in::<T>(text.len())?;
        self.write_row(record_key(T::KIND, number), Some(text));
        Ok(())
    }

    /// Adds a row of this size to the totals.
    pub(in crate::world) fn count_in<T: Record>(&mut self, bytes: usize) -> Result<()> {
        limits::record_fits(bytes, T::ROW_BYTES)?;
        let tally = T::tally(&mut self.header_mut().tallies);
        tally.count = tally.count.saturating_add(1);
        tally.resize(0, bytes);
        Ok(())
    }

    pub fn remove_numbered<T: Record>(&mut self, number: u64) -> Result<()> {
        let key = record_key(T::KIND, number);
        if let Some((_, bytes)) = self.row::<T>(&key)? {
            self.remove_row::<T>(key, bytes);
        }
        Ok(())
    }

    pub(in crate::world) fn remove_row<T: Record>(&mut self, key: String, bytes: usize) {
        let tally = T::tally(&mut self.header_mut().tallies);
        tally.count = tally.count.saturating_sub(1);
        tally.resize(bytes, 0);
        self.write_row(key, None);
    }

    pub fn replace_numbered<T: Record>(&mut self, number: u64, record: &T) -> Result<()> {
        self.remove_numbered::<T>(number)?;
        self.add_numbered(number, record)
    }

    pub(in crate::world) fn number_of(&self, kind: &str, lookup: &str) -> Result<Option<u64>> {
        Ok(self.row::<u64>(&lookup_key(kind, lookup)?)?.map(|(number, _)| *number))
    }

    pub fn find<T: Indexed>(&self, lookup: &str) -> Result<Option<Rc<T>>> {
        self.number_of(T::KIND, lookup)?.map_or(Ok(None), |number| self.numbered(number))
    }

    pub fn insert<T: Indexed>(&mut self, record: &T) -> Result<()> {
        let number = (T::tally(&mut self.header_mut().tallies).count as u64).saturating_add(1);
        for (key, text) in lookup_rows(number, record)? {
            self.write_row(key, Some(text));
        }
        self.regroup(number, &[], record)?;
        self.add_numbered(number, record)
    }

    pub fn update<T: Indexed>(&mut self, record: &T) -> Result<()> {
        let identity = record.lookups().into_iter().next().unwrap_or_default();
        let missing = || Problem::damage("a record is missing");
        let number = self.number_of(T::KIND, &identity)?.ok_or_else(missing)?;
        let key = record_key(T::KIND, number);
        let (before, bytes) = self.row::<T>(&key)?.ok_or_else(missing)?;
        self.regroup(number, &before.groups(), record)?;
        self.remove_row::<T>(key, bytes);
        self.add_numbered(number, record)
    }

    /// Adds one to a count that no export holds, and returns what it was.
    pub fn count_up(&mut self, name: &str) -> Result<u64> {
        let key = lookup_key("count", name)?;
        let count = self.row::<u64>(&key)?.map_or(0, |(count, _)| *count);
        self.write_row(key, Some(count.saturating_add(1).to_string()));
        Ok(count)
    }
}
