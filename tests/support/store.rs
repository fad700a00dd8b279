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
}

impl WatchedStore {
    pub fn rows(&self) -> MemoryStore {
        self.inner.borrow().clone()
    }
}

impl Store for WatchedStore {
    fn get(&self, key: &str) -> Result<Option<String>> {
        self.rows_read.set(self.rows_read.get() + 1);
        self.inner.borrow().get(key)
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        if self.refuses_scans.get() {
            return Err(Problem::internal("the disk is failing"));
        }
        let store = self.inner.borrow();
        let found = store.scan(scan)?;
        // A scan for a text also reads the rows that it passes over.
        let read = if scan.containing.is_empty() { found.len() } else { scan.range.within(&store.rows).count() };
        self.rows_read.set(self.rows_read.get() + read);
        Ok(found)
    }

    fn commit(&mut self, mut batch: Batch) -> Result<()> {
        if self.refuses_writes.get() {
            return Err(Problem::internal("the disk is full"));
        }
        let mut store = self.inner.borrow_mut();
        let deleted = batch.cleared.as_ref().map_or(0, |range| range.within(&store.rows).count()) + batch.removed.len();
        let puts = MemoryStore::take_puts(&mut batch)?;
        self.rows_written.set(self.rows_written.get() + deleted + puts.len());
        store.apply(&batch, puts);
        Ok(())
    }

    fn destroy(&mut self) -> Result<()> {
        if self.refuses_writes.get() {
            return Err(Problem::internal("the disk is full"));
        }
        self.inner.borrow_mut().destroy()
    }
}
