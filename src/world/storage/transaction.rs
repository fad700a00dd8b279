//! A call's view of a world. Writes wait in memory, and reach the store together or not at all.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::limits;
use crate::problem::{Code, Problem, Result};
use crate::world::{
    Autopilot, Batch, ChosenPrice, Clock, Firing, Id, Job, KeyRange, LateRows, Name, Random, Record, Scan, Store,
    Tallies, Time, derived_id, is_default, number_in, records_after,
};

/// The version of the stored rows. A field that an earlier format lacks has a default, and `upgrade` adds the rest.
pub const STORED_FORMAT: u32 = 4;
const HEADER_KEY: &str = "world";
/// All tenants of an isolate share its memory, so each keeps little.
const CACHE_BYTES: usize = 32 * 1024;

/// The one row that every world has.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Header {
    pub format: u32,
    pub scenario: Option<Name>,
    pub description: Option<Name>,
    /// In real time, like `expires_at`.
    pub seeded_at: Time,
    /// The call from which `expires_at` was counted. Rows from earlier releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub active_at: Option<Time>,
    pub expires_at: Time,
    pub clock: Clock,
    /// Present if ids come from a user's seed.
    pub random: Option<Random>,
    /// Under a seed, how many rows list the ids that the world had when it was loaded.
    #[serde(default, skip_serializing_if = "is_default")]
    pub loaded_id_rows: u64,
    pub autopilot: Autopilot,
    pub tallies: Tallies,
    /// The number of the newest event or other log row.
    pub sequence: u64,
    /// Events up to this number may be gone.
    pub dropped_through: u64,
    /// The sum of the clock's jumps.
    pub jumped_ms: i64,
}

#[derive(Clone)]
struct Row {
    bytes: usize,
    value: Rc<dyn Any>,
}

#[derive(Default)]
struct Cache {
    /// `None` for a row that is known not to exist.
    rows: BTreeMap<String, Option<Row>>,
    bytes: usize,
}

impl Cache {
    fn weight(key: &str, row: Option<&Row>) -> usize {
        const OVERHEAD: usize = 64;
        row.map_or(0, |row| row.bytes).saturating_add(key.len()).saturating_add(OVERHEAD)
    }

    fn keep(&mut self, key: String, row: Option<Row>) {
        self.forget(&key);
        let weight = Self::weight(&key, row.as_ref());
        if weight > CACHE_BYTES / 2 {
            return;
        }
        if self.bytes.saturating_add(weight) > CACHE_BYTES {
            *self = Self::default();
        }
        self.bytes = self.bytes.saturating_add(weight);
        self.rows.insert(key, row);
    }

    fn forget(&mut self, key: &str) {
        self.bytes = self.bytes.saturating_sub(self.rows.remove(key).map_or(0, |row| Self::weight(key, row.as_ref())));
    }
}

/// What outlasts a call: the store, and parsed copies of some of its rows.
pub struct Database {
    store: Box<dyn Store>,
    cache: RefCell<Cache>,
    header: Option<Rc<Header>>,
    entropy: RefCell<Random>,
    /// From the setting `CHANCE_SEED`.
    chances: Option<RefCell<Random>>,
}

impl Database {
    /// It has no world until it is [loaded](Self::load).
    pub fn new(store: Box<dyn Store>, entropy: Random, chances: Option<Random>) -> Self {
        let (cache, chances) = (RefCell::default(), chances.map(RefCell::new));
        Self { store, cache, header: None, entropy: entropy.into(), chances }
    }

    pub fn load(&mut self) -> Result<()> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let text = self.store.get(HEADER_KEY)?;
        let any_row = Scan { range: KeyRange::everything(), limit: 1, backwards: false, containing: "" };
        if text.is_none() && !self.store.scan(&any_row)?.is_empty() {
            return Err(Problem::damage("a stored row is missing"));
        }
        if let Some(Version { format }) = text.as_deref().map(parse_row).transpose()?
            && format > STORED_FORMAT
        {
            let cause = format!("this world was stored in format {format} by a newer release; upgrade the sandbox");
            return Err(Code::Internal.because(cause));
        }
        self.header = text.as_deref().map(parse_row).transpose()?;
        if self.header().is_some_and(|header| header.format < STORED_FORMAT) {
            let mut world = self.begin(Time::default());
            world.upgrade()?;
            // A full world may grow by a few bytes, so the size limit doesn't apply.
            let World { changes, .. } = world;
            self.commit(&changes)?;
        }
        Ok(())
    }

    /// Stands in for a stored header that can't be read.
    pub fn assume_header(&mut self, header: Header) {
        self.header = Some(header.into());
    }

    /// Nothing until the world is first seeded.
    pub fn header(&self) -> Option<&Header> {
        self.header.as_deref()
    }

    /// For what follows from the stored header anyway, and so needs no write of its own.
    pub fn amend_header(&mut self, amend: impl FnOnce(&mut Header)) {
        self.header.as_mut().map(Rc::make_mut).map(amend);
    }

    pub fn destroy(&mut self) -> Result<()> {
        self.store.destroy()?;
        self.cache = RefCell::default();
        self.header = None;
        Ok(())
    }

    /// Never from a user's seed, so taking one changes no world.
    pub fn unseeded_id(&self) -> Id {
        self.entropy.borrow_mut().id()
    }

    pub fn begin(&self, real_now: Time) -> World<'_> {
        let header = self.header.clone().unwrap_or_default();
        World {
            database: self,
            real_now,
            backdated_ms: 0,
            firing: None,
            chosen_prices: &[],
            completed_jobs: Vec::new(),
            changes: Changes { header, writes: BTreeMap::new(), late_rows: None, replaces_all: false },
        }
    }

    fn has_header_of(&self, changes: &Changes) -> bool {
        self.header.as_ref().is_some_and(|header| Rc::ptr_eq(header, &changes.header))
    }

    pub fn is_changed_by(&self, changes: &Changes) -> bool {
        !self.has_header_of(changes) || !changes.writes.is_empty()
    }

    pub fn commit(&mut self, changes: &Changes) -> Result<()> {
        let header_text = (!self.has_header_of(changes)).then(|| to_json(&changes.header)).transpose()?;
        let cleared = (changes.replaces_all && self.header.is_some()).then(KeyRange::everything);
        let mut batch = Batch { cleared, late_puts: changes.late_rows.as_deref(), ..Batch::default() };
        batch.puts.extend(header_text.as_deref().map(|text| (HEADER_KEY, text)));
        for (key, write) in &changes.writes {
            match write {
                Some(write) => batch.puts.push((key, write)),
                None => batch.removed.push(key),
            }
        }
        self.store.commit(&batch)?;

        let cache = self.cache.get_mut();
        if changes.replaces_all {
            *cache = Cache::default();
        }
        changes.writes.keys().for_each(|key| cache.forget(key));
        self.header = Some(changes.header.clone());
        Ok(())
    }
}

pub struct Changes {
    header: Rc<Header>,
    /// `None` deletes the row.
    writes: BTreeMap<String, Option<Rc<str>>>,
    late_rows: Option<Box<LateRows>>,
    replaces_all: bool,
}

impl Changes {
    pub fn replaces_world(&self) -> bool {
        self.replaces_all
    }

    /// The new state of each record of this kind that was written or removed.
    pub fn written<T: Record>(&self) -> Result<Vec<(u64, Option<T>)>> {
        let rows = records_after(T::KIND, 0);
        let parsed = |(key, text): (&String, &Option<Rc<str>>)| {
            Ok((number_in(key), text.as_deref().map(parse_row).transpose()?))
        };
        rows.within(&self.writes).map(parsed).collect()
    }
}

pub struct World<'a> {
    database: &'a Database,
    pub real_now: Time,
    /// How far before the clock's reading this work takes place: when it fell due.
    pub backdated_ms: i64,
    /// The fault that meets this call.
    pub firing: Option<Firing>,
    /// From the setting `CHOSEN_PRICES`.
    pub chosen_prices: &'a [ChosenPrice],
    /// Those that this work has completed, whose events are still to fire.
    pub completed_jobs: Vec<Job>,
    changes: Changes,
}

impl World<'_> {
    pub fn header(&self) -> &Header {
        &self.changes.header
    }

    pub fn header_mut(&mut self) -> &mut Header {
        Rc::make_mut(&mut self.changes.header)
    }

    /// The time on the world's own clock.
    pub fn now(&self) -> Time {
        self.header().clock.reading(self.real_now).plus_millis(self.backdated_ms.saturating_neg())
    }

    /// The next value of the world's own seed, if it has one.
    pub(in crate::world) fn seeded_id(&mut self) -> Option<Id> {
        self.header().random.as_ref()?;
        self.header_mut().random.as_mut().map(Random::id)
    }

    /// A world's own seed already makes its chances repeat, and goes first.
    fn chances(&self) -> Option<&RefCell<Random>> {
        self.database.chances.as_ref().filter(|_| self.header().random.is_none())
    }

    /// Present if chances must be the same in every run, though the ids are not.
    pub fn chance_seed(&self) -> Option<String> {
        self.chances().map(|chances| chances.borrow().seed.clone())
    }

    /// Random bytes for a chance, which repeat under either kind of seed.
    pub fn draw(&mut self) -> Id {
        match self.chances() {
            Some(chances) => chances.borrow_mut().id(),
            None => self.seeded_id().unwrap_or_else(|| self.unseeded_id()),
        }
    }

    /// Like [`Self::new_id`], but it leaves the seed's later ids as they were. `owners` must set it apart from
    /// any other that is taken before the next of those.
    pub fn side_id(&self, owners: [Id; 2]) -> Id {
        let [first, second] = owners.each_ref().map(Id::as_bytes);
        match &self.header().random {
            Some(Random { seed, drawn }) => derived_id(&[seed.as_bytes(), &drawn.to_le_bytes(), first, second]),
            None => self.unseeded_id(),
        }
    }

    /// Never from a user's seed, so taking one changes no world.
    pub fn unseeded_id(&self) -> Id {
        self.database.unseeded_id()
    }

    /// Ends the call's work, unless it has grown the world past its size limit.
    pub fn finish(self) -> Result<Changes> {
        let before = self.database.header().filter(|_| !self.changes.replaces_all);
        let size = self.header().tallies.world_bytes();
        if size > limits::WORLD_BYTES && before.is_none_or(|header| size > header.tallies.world_bytes()) {
            return Err(limits::world_too_large());
        }
        Ok(self.changes)
    }

    pub(in crate::world) fn start_over(&mut self, header: Header) {
        self.changes = Changes { header: header.into(), writes: BTreeMap::new(), late_rows: None, replaces_all: true };
    }

    /// A row's value and its size.
    pub(in crate::world) fn row<T: DeserializeOwned + 'static>(&self, key: &str) -> Result<Option<(Rc<T>, usize)>> {
        let parse = |text: &str| parse_row::<T>(text).map(|value| Row { bytes: text.len(), value: Rc::new(value) });
        let Some(row) = self.untyped_row(key, &parse)? else { return Ok(None) };
        let value = row.value.downcast().map_err(|_| Problem::internal("a row has an unexpected type"))?;
        Ok(Some((value, row.bytes)))
    }

    fn untyped_row(&self, key: &str, parse: &dyn Fn(&str) -> Result<Row>) -> Result<Option<Row>> {
        if let Some(write) = self.changes.writes.get(key) {
            return write.as_deref().map(parse).transpose();
        }
        if self.changes.replaces_all {
            return Ok(None);
        }
        if let Some(row) = self.database.cache.borrow().rows.get(key) {
            return Ok(row.clone());
        }
        let row = self.database.store.get(key)?.as_deref().map(parse).transpose()?;
        self.database.cache.borrow_mut().keep(key.into(), row.clone());
        Ok(row)
    }

    pub(in crate::world) fn write_row(&mut self, key: String, text: Option<String>) {
        self.changes.writes.insert(key, text.map(Rc::from));
    }

    /// For a world that starts over. The call can't read these rows.
    pub(in crate::world) fn write_late(&mut self, rows: Box<LateRows>) {
        self.changes.late_rows = Some(rows);
    }

    /// The number before that of the newest `count` stored records whose JSON contains `marker`.
    pub fn before_newest<T: Record>(&self, count: usize, marker: &str) -> Result<u64> {
        let scan = Scan { range: records_after(T::KIND, 0), limit: count, backwards: true, containing: marker };
        Ok(self.database.store.scan(&scan)?.last().map_or(0, |(key, _)| number_in(key).saturating_sub(1)))
    }

    /// Rows in key order, with this call's own writes laid over the stored ones.
    pub(in crate::world) fn scan(
        &self,
        range: KeyRange,
        limit: usize,
        containing: &str,
    ) -> Result<Vec<(String, String)>> {
        if limit == 0 {
            return Ok(Vec::new());
        }
        let written: Vec<_> = range.within(&self.changes.writes).collect();
        let scan =
            Scan { range: range.clone(), limit: limit.saturating_add(written.len()), backwards: false, containing };
        let stored = if self.changes.replaces_all { Vec::new() } else { self.database.store.scan(&scan)? };
        if written.is_empty() {
            return Ok(stored);
        }
        let mut rows: BTreeMap<_, _> = stored.into_iter().collect();
        for (key, write) in written {
            match write.as_ref().filter(|write| write.contains(containing)) {
                Some(write) => rows.insert(key.clone(), write.to_string()),
                None => rows.remove(key),
            };
        }
        Ok(rows.into_iter().take(limit).collect())
    }
}

pub fn to_json<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    to_json_in(Vec::with_capacity(256), value)
}

/// `text` is an empty buffer, which grows if it must.
pub fn to_json_in<T: Serialize + ?Sized>(mut text: Vec<u8>, value: &T) -> Result<String> {
    serde_json::to_writer(&mut text, value).map_err(Problem::internal)?;
    String::from_utf8(text).map_err(Problem::internal)
}

/// The error leaves the parser's message out, since that may quote a secret.
pub fn parse_row<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|_| Problem::damage("a stored row is unreadable"))
}
