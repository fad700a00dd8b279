use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rails_sandbox::problem::{Problem, Result};
use rails_sandbox::world::{Batch, MemoryStore, Scan, Store};

/// A store that a test can look into, count the reads and writes of, and break.
#[derive(Clone, Default)]
pub struct WatchedStore {
    inner: Rc<RefCell<MemoryStore>>,
    /// Rows put or deleted, which is what Cloudflare bills.
    pub rows_written: Rc<Cell<usize>>,
    pub rows_read: Rc<Cell<usize>>,
    pub refuses_writes: Rc<Cell<bool>>,
    pub refuses_scans: Rc<Cell<bool>>,
    pub refuses_gets: Rc<Cell<bool>>,
    /// How many of the next commits fail.
    pub failing_commits: Rc<Cell<usize>>,
    /// As a file with bad pages: no row can be read or written until it is destroyed.
    pub is_corrupt: Rc<Cell<bool>>,
    pub has_failed: Rc<Cell<bool>>,
}

impl WatchedStore {
    pub fn rows(&self) -> MemoryStore {
        self.inner.borrow().clone()
    }

    fn check(&self, refuses: bool, cause: &str) -> Result<()> {
        self.has_failed.update(|before| before || refuses || self.is_corrupt.get());
        if refuses {
            return Err(Problem::internal(cause));
        }
        if self.is_corrupt.get() { Err(Problem::damage("a page is corrupt")) } else { Ok(()) }
    }
}

impl Store for WatchedStore {
    fn get(&self, key: &str) -> Result<Option<String>> {
        self.check(self.refuses_gets.get(), "the disk is failing")?;
        self.rows_read.set(self.rows_read.get() + 1);
        self.inner.borrow().get(key)
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        self.check(self.refuses_scans.get(), "the disk is failing")?;
        let store = self.inner.borrow();
        let found = store.scan(scan)?;
        // A scan for a text also reads the rows that it passes over.
        let read = if scan.containing.is_empty() { found.len() } else { scan.range.within(&store.rows).count() };
        self.rows_read.set(self.rows_read.get() + read);
        Ok(found)
    }

    fn commit(&mut self, batch: &Batch) -> Result<()> {
        let failing = self.failing_commits.replace(self.failing_commits.get().saturating_sub(1));
        self.check(self.refuses_writes.get() || failing > 0, "the disk is full")?;
        let mut store = self.inner.borrow_mut();
        let deleted = batch.cleared.as_ref().map_or(0, |range| range.within(&store.rows).count()) + batch.removed.len();
        let puts = MemoryStore::copies_of(batch)?;
        self.rows_written.set(self.rows_written.get() + deleted + puts.len());
        store.apply(batch, puts);
        Ok(())
    }

    fn destroy(&mut self) -> Result<()> {
        self.is_corrupt.update(|is| is && self.refuses_writes.get());
        self.check(self.refuses_writes.get(), "the disk is full")?;
        self.inner.borrow_mut().destroy()
    }
}
