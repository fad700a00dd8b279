//! Where a world's rows live: an ordered map of text to text, with atomic batches.

use std::collections::BTreeMap;
use std::ops::Bound;

use crate::problem::Result;

/// The keys from `start` up to, but not including, `end`.
#[derive(Clone, Debug)]
pub struct KeyRange {
    pub start: String,
    pub end: String,
}

impl KeyRange {
    pub fn everything() -> Self {
        Self { start: String::new(), end: "~".into() }
    }

    /// The entries of a map that lie in this range. Unlike `BTreeMap::range`, it can't panic.
    pub fn within<'a, V>(&self, map: &'a BTreeMap<String, V>) -> impl DoubleEndedIterator<Item = (&'a String, &'a V)> {
        let end = self.end.as_str().max(self.start.as_str());
        map.range::<str, _>((Bound::Included(self.start.as_str()), Bound::Excluded(end)))
    }
}

#[derive(Clone, Debug)]
pub struct Scan<'a> {
    pub range: KeyRange,
    pub limit: usize,
    pub backwards: bool,
    /// Only rows whose value contains this. It lets the database skip rows that would be filtered out.
    pub containing: &'a str,
}

/// Takes some rows.
pub type Put<'a> = &'a mut dyn FnMut(&[(String, String)]) -> Result<()>;

/// Makes rows a portion at a time as they are stored, since they are too many to hold.
pub type LateRows = dyn Fn(Put) -> Result<()>;

/// The puts come last. Keys and values never hold a control character.
#[derive(Default)]
pub struct Batch<'a> {
    pub cleared: Option<KeyRange>,
    pub removed: Vec<&'a str>,
    pub puts: Vec<(&'a str, &'a str)>,
    pub late_puts: Option<&'a LateRows>,
}

pub trait Store {
    fn get(&self, key: &str) -> Result<Option<String>>;
    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>>;
    /// Applies all of the batch or none of it.
    fn commit(&mut self, batch: &Batch) -> Result<()>;
    /// Gives all storage back. The store still works afterwards.
    fn destroy(&mut self) -> Result<()>;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MemoryStore {
    pub rows: BTreeMap<String, String>,
    /// About how much memory the rows take.
    pub bytes: usize,
}

fn weight(key_bytes: usize, value: &str) -> usize {
    const OVERHEAD: usize = 56;
    key_bytes.saturating_add(value.len()).saturating_add(OVERHEAD)
}

impl MemoryStore {
    pub fn copies_of(batch: &Batch) -> Result<Vec<(String, String)>> {
        let mut puts: Vec<_> = batch.puts.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        if let Some(make) = batch.late_puts {
            make(&mut |rows| {
                puts.extend_from_slice(rows);
                Ok(())
            })?;
        }
        Ok(puts)
    }

    /// Commits a batch whose puts are already copied.
    pub fn apply(&mut self, batch: &Batch, puts: Vec<(String, String)>) {
        let mut freed = 0_usize;
        let mut free = |key_bytes, value: &str| freed = freed.saturating_add(weight(key_bytes, value));
        if let Some(range) = &batch.cleared {
            let cleared = self.rows.extract_if(.., |key, _| (&range.start..&range.end).contains(&key));
            cleared.for_each(|(key, value)| free(key.len(), &value));
        }
        for key in &batch.removed {
            self.rows.remove(*key).inspect(|value| free(key.len(), value));
        }
        for (key, value) in puts {
            let key_bytes = key.len();
            self.bytes = self.bytes.saturating_add(weight(key_bytes, &value));
            self.rows.insert(key, value).inspect(|old| free(key_bytes, old));
        }
        self.bytes = self.bytes.saturating_sub(freed);
    }
}

impl Store for MemoryStore {
    fn get(&self, key: &str) -> Result<Option<String>> {
        Ok(self.rows.get(key).cloned())
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        let rows = scan.range.within(&self.rows).filter(|(_, value)| value.contains(scan.containing));
        let rows = rows.map(|(key, value)| (key.clone(), value.clone()));
        Ok(if scan.backwards { rows.rev().take(scan.limit).collect() } else { rows.take(scan.limit).collect() })
    }

    fn commit(&mut self, batch: &Batch) -> Result<()> {
        self.apply(batch, Self::copies_of(batch)?);
        Ok(())
    }

    fn destroy(&mut self) -> Result<()> {
        *self = Self::default();
        Ok(())
    }
}
