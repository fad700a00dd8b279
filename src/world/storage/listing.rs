//! Reads many records while holding only a few. All tenants of an isolate share its memory.

use crate::limits;
use crate::problem::Result;
use crate::world::{Indexed, KeyRange, Record, Tally, Window, World, number_in, parse_row, record_key, records_after};

/// Records with their numbers, oldest first. Each is parsed only when its turn comes.
pub type Records<'a, T> = Box<dyn Iterator<Item = Result<(u64, T)>> + 'a>;

type Wanted<'a, T> = Box<dyn Fn(u64, &T) -> bool + 'a>;

/// Some rows, and the number to go on after unless they are the last.
type Portion = (Vec<(String, String)>, Option<u64>);

struct Rows<'a> {
    read_after: Box<dyn Fn(u64) -> Result<Portion> + 'a>,
    after: Option<u64>,
    unseen: std::vec::IntoIter<(String, String)>,
}

impl<'a> Rows<'a> {
    fn after(number: u64, read_after: Box<dyn Fn(u64) -> Result<Portion> + 'a>) -> Self {
        Self { read_after, after: Some(number), unseen: std::vec::IntoIter::default() }
    }

    fn parsed<T: Record>(self, limit: usize, wanted: Wanted<'a, T>) -> Records<'a, T> {
        let records = self.map(|row| row.and_then(|(number, text)| Ok((number, parse_row(&text)?))));
        Box::new(records.filter(move |it| it.as_ref().map_or(true, |(number, it)| wanted(*number, it))).take(limit))
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<(u64, String)>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some((key, text)) = self.unseen.next() {
                return Some(Ok((number_in(&key), text)));
            }
            match (self.read_after)(self.after.take()?) {
                Ok((rows, after)) => (self.unseen, self.after) = (rows.into_iter(), after),
                Err(problem) => return Some(Err(problem)),
            }
        }
    }
}

/// Holds all of them at once.
pub fn gathered<T>(records: Records<T>) -> Result<Vec<T>> {
    records.map(|record| Ok(record?.1)).collect()
}

impl World<'_> {
    fn rows_at_once<T: Record>(&self) -> usize {
        let Tally { count, bytes } = self.tally::<T>();
        limits::MIB.checked_div(bytes.checked_div(count).unwrap_or(0)).unwrap_or(256).clamp(1, 256)
    }

    fn rows_between(&self, kind: &str, first: u64, last: u64) -> Result<Vec<(String, String)>> {
        let count = usize::try_from(last.saturating_sub(first)).unwrap_or_default().saturating_add(1);
        self.scan(KeyRange { start: record_key(kind, first), end: records_after(kind, last).start }, count, "")
    }

    fn all_rows<T: Indexed>(&self) -> Rows<'_> {
        let (count, step) = (self.tally::<T>().count as u64, self.rows_at_once::<T>() as u64);
        let read_after = move |after: u64| {
            let last = after.saturating_add(step);
            Ok((self.rows_between(T::KIND, after.saturating_add(1), last)?, (last < count).then_some(last)))
        };
        Rows { after: (count > 0).then_some(0), ..Rows::after(0, Box::new(read_after)) }
    }

    pub(in crate::world) fn each_text<T: Indexed>(&self, read: &mut dyn FnMut(&str) -> Result<()>) -> Result<()> {
        self.all_rows::<T>().try_for_each(|row| read(&row?.1))
    }

    pub fn all<T: Indexed>(&self) -> Records<'_, T> {
        self.all_rows::<T>().parsed(usize::MAX, Box::new(|_, _| true))
    }

    /// Every wanted record's JSON must contain `marker`. It may pass over every row, so filter only a log with it, whose
    /// size is capped. Other records have [`Self::list_groups`].
    pub fn list<'a, T: Record>(
        &'a self,
        window: Window,
        marker: String,
        wanted: impl Fn(u64, &T) -> bool + 'a,
    ) -> Records<'a, T> {
        let asked = window.limit.min(self.rows_at_once::<T>());
        let read_after = move |after| {
            let rows = self.scan(records_after(T::KIND, after), asked, &marker)?;
            let last = rows.last().filter(|_| rows.len() >= asked).map(|(key, _)| number_in(key));
            Ok((rows, last))
        };
        Rows::after(window.after, Box::new(read_after)).parsed(window.limit, Box::new(wanted))
    }

    pub fn list_all<T: Record>(&self, window: Window) -> Records<'_, T> {
        self.list(window, String::new(), |_, _| true)
    }

    /// The `wanted` records of these groups of the index.
    pub fn list_groups<'a, T: Indexed>(
        &'a self,
        groups: Vec<String>,
        window: Window,
        wanted: impl Fn(&T) -> bool + 'a,
    ) -> Records<'a, T> {
        if self.tally::<T>().count == 0 {
            return Box::new(std::iter::empty());
        }
        let limit = window.limit.min(self.rows_at_once::<T>());
        let read_after = move |after| {
            let (numbers, mut rows) = (self.members::<T>(&groups, Window { after, limit })?, Vec::new());
            for run in numbers.chunk_by(|one, next| one.saturating_add(1) == *next) {
                let (Some(first), Some(last)) = (run.first(), run.last()) else { continue };
                rows.extend(self.rows_between(T::KIND, *first, *last)?);
            }
            Ok((rows, numbers.last().copied().filter(|_| numbers.len() >= limit)))
        };
        Rows::after(window.after, Box::new(read_after)).parsed(window.limit, Box::new(move |_, it| wanted(it)))
    }

    pub fn all_in<T: Indexed>(&self, group: String) -> Result<Vec<T>> {
        gathered(self.list_groups(vec![group], Window::ALL, |_| true))
    }
}
