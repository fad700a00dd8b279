//! The record of recent API calls. Entries gather in memory and are stored many to a row, so a read is no write.

mod digest;
mod entry;
pub mod fingerprint;
pub mod headers;
mod masking;
mod secrets;
mod sent;

use std::collections::VecDeque;

pub use entry::{Entry, NO_STATUS, Via};
pub use secrets::Secrets;
pub use sent::{BodyKept, body_to_keep, cut, names_to_keep};
use serde::de::IgnoredAny;

use crate::limits;
use crate::problem::Result;
use crate::rpc::Reply;
use crate::world::{
    Batch, FaultType, KeyRange, Scan, Store, Time, number_in, parse_row, record_key, records_after, to_json,
};

/// The longest that an entry waits in memory. An idle object is evicted only after about 10 seconds.
pub const FLUSH_MILLIS: u32 = 1900;

/// A row's key holds the number of its first entry, and its value is a JSON array.
const KIND: &str = "journal";
const ROW_BYTES: usize = 128 * 1024;
const UNSTORED_BYTES: usize = 2 * limits::MIB;

pub struct Journal {
    store: Box<dyn Store>,
    unstored: VecDeque<Entry>,
    unstored_bytes: usize,
    /// Entries that were pushed out by newer ones before they were stored.
    skipped: u64,
    /// Read at a world's first call, since only loading it can bring a secret that has no telling shape.
    pub secrets: Option<Secrets>,
}

fn last_number_in(key: &str, text: &str) -> Result<u64> {
    Ok(number_in(key).saturating_add(parse_row::<Vec<IgnoredAny>>(text)?.len() as u64).saturating_sub(1))
}

impl Journal {
    pub fn new(store: Box<dyn Store>) -> Self {
        Self { store, unstored: VecDeque::new(), unstored_bytes: 0, skipped: 0, secrets: None }
    }

    pub fn record(&mut self, entry: Entry) {
        if self.unstored.len() >= limits::LOG_ENTRIES
            && let Some(oldest) = self.unstored.pop_front()
        {
            self.unstored_bytes = self.unstored_bytes.saturating_sub(oldest.bytes());
            self.skipped = self.skipped.saturating_add(1);
        }
        self.unstored_bytes = self.unstored_bytes.saturating_add(entry.bytes());
        self.unstored.push_back(entry);
        if self.unstored_bytes > UNSTORED_BYTES {
            // A call doesn't fail for its journal. The next flush tries again.
            let _ = self.flush();
        }
    }

    /// Only a host can read the clock, so it tells when the call that came at `began` was done.
    pub fn note_end(&mut self, began: Time, ended: Time) {
        let is_that_call = |it: &&mut Entry| it.real_at == began && it.via == Via::Http && it.work_millis.is_none();
        if let Some(entry) = self.unstored.back_mut().filter(is_that_call) {
            entry.work_millis = ended.millis_since(began).try_into().ok();
        }
    }

    /// The caller left while this reply was held. A long delay outlasts the entry's time in memory.
    pub fn note_hang_up(&mut self, reply: &Reply, now: Time) -> Result<()> {
        let was_delayed = reply.header("x-partifact-fault") == Some(FaultType::Delay.name());
        let Some(id) = reply.header("x-request-id").filter(|_| was_delayed) else { return Ok(()) };
        if let Some(entry) = self.unstored.iter_mut().rfind(|entry| entry.id == id) {
            entry.hung_up_at = Some(now);
            return Ok(());
        }
        // A later call's body may hold the id too, so the oldest such row is the one.
        let scan = Scan { range: records_after(KIND, 0), limit: 1, backwards: false, containing: id };
        let Some((key, text)) = self.store.scan(&scan)?.pop() else { return Ok(()) };
        let mut entries = parse_row::<Vec<Entry>>(&text)?;
        for entry in entries.iter_mut().filter(|entry| entry.id == id) {
            entry.hung_up_at = Some(now);
        }
        self.store.commit(&Batch { puts: vec![(&key, &to_json(&entries)?)], ..Batch::default() })
    }

    pub fn needs_flush(&self) -> bool {
        !self.unstored.is_empty()
    }

    fn masked(&self, entry: &Entry) -> Entry {
        entry.masked(self.secrets.as_ref().unwrap_or(&Secrets::default()))
    }

    fn newest_rows(&self, limit: usize) -> Result<Vec<(String, String)>> {
        self.store.scan(&Scan { range: records_after(KIND, 0), limit, backwards: true, containing: "" })
    }

    pub fn flush(&mut self) -> Result<()> {
        if !self.needs_flush() {
            return Ok(());
        }
        let newest = self.newest_rows(1)?.pop();
        let stored = newest.as_ref().map(|(key, text)| last_number_in(key, text)).transpose()?.unwrap_or_default();
        let mut number = stored.saturating_add(self.skipped);
        // Adding to the newest row keeps the rows few, and deleting a row is billed like writing one.
        let mut rows = Vec::from_iter(newest.filter(|(_, text)| self.skipped == 0 && text.len() < ROW_BYTES));
        for entry in &self.unstored {
            number = number.saturating_add(1);
            let entry = to_json(&self.masked(entry))?;
            match rows.last_mut().filter(|(_, text)| text.len() < ROW_BYTES) {
                Some((_, text)) => {
                    text.pop();
                    text.extend([",", &entry, "]"]);
                }
                None => rows.push((record_key(KIND, number), format!("[{entry}]"))),
            }
        }
        let cleared = Some(KeyRange { start: String::new(), end: self.first_key_needed(number)? });
        let puts = rows.iter().map(|(key, text)| (&**key, &**text)).collect();
        self.store.commit(&Batch { cleared, puts, ..Batch::default() })?;
        self.forget_unstored();
        Ok(())
    }

    /// The key of the row that holds the oldest entry to keep.
    fn first_key_needed(&self, newest: u64) -> Result<String> {
        let oldest = newest.saturating_sub(limits::LOG_ENTRIES as u64).saturating_add(1);
        let range = KeyRange { start: String::new(), end: record_key(KIND, oldest.saturating_add(1)) };
        let row = self.store.scan(&Scan { range, limit: 1, backwards: true, containing: "" })?.pop();
        Ok(row.map(|(key, _)| key).unwrap_or_default())
    }

    fn forget_unstored(&mut self) {
        (self.unstored, self.unstored_bytes, self.skipped) = (VecDeque::new(), 0, 0);
    }

    pub fn clear(&mut self) -> Result<()> {
        self.forget_unstored();
        self.secrets = None;
        self.store.commit(&Batch { cleared: Some(KeyRange::everything()), ..Batch::default() })
    }

    pub fn destroy(&mut self) -> Result<()> {
        self.forget_unstored();
        self.secrets = None;
        self.store.destroy()
    }

    /// The newest entries with their numbers, oldest first, with secrets masked.
    pub fn entries(&self) -> Result<Vec<(u64, Entry)>> {
        let rows = self.newest_rows(limits::LOG_ENTRIES)?;
        let mut entries = Vec::new();
        for (key, text) in rows.into_iter().rev() {
            entries.extend((number_in(&key)..).zip(parse_row::<Vec<Entry>>(&text)?));
        }
        let next = entries.last().map_or(0, |(number, _)| *number).saturating_add(self.skipped).saturating_add(1);
        entries.extend((next..).zip(self.unstored.iter().map(|entry| self.masked(entry))));
        entries.drain(..entries.len().saturating_sub(limits::LOG_ENTRIES));
        Ok(entries)
    }
}
