//! Where the engine keeps a tenant's rows: in memory, or in a SQLite file of the host's.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use wasm_bindgen::{JsCast, JsValue};

use super::host::{Databases, Host, StorageError, text_of};
use crate::platform::{damaged_database, error_line, tells_of_damage};
use crate::problem::{Code, Problem, Result};
use crate::world::{Batch, MemoryStore, Scan, Sql, Store};

/// Rows that outlast the tenant that uses them, which a trap may take away.
#[derive(Clone, Default)]
pub struct SharedRows(Rc<RefCell<MemoryStore>>);

impl SharedRows {
    pub fn bytes(&self) -> usize {
        self.0.try_borrow().map_or(0, |store| store.bytes)
    }

    /// False if a trap came in the middle of a commit.
    pub fn are_whole(&self) -> bool {
        self.0.try_borrow().is_ok()
    }
}

impl Store for SharedRows {
    fn get(&self, key: &str) -> Result<Option<String>> {
        self.0.try_borrow().map_err(Problem::internal)?.get(key)
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        self.0.try_borrow().map_err(Problem::internal)?.scan(scan)
    }

    fn commit(&mut self, batch: &Batch) -> Result<()> {
        // Copying is what can run out of memory, so it comes before any row is touched.
        let puts = MemoryStore::copies_of(batch)?;
        self.0.try_borrow_mut().map_err(Problem::internal)?.apply(batch, puts);
        Ok(())
    }

    fn destroy(&mut self) -> Result<()> {
        self.0.try_borrow_mut().map_err(Problem::internal)?.destroy()
    }
}

/// The id that workerd gives an object, and so its file. Data folders are found by it, so it must never change.
pub fn file_name(object_name: &str) -> Result<String> {
    let mac =
        Hmac::<Sha256>::new_from_slice(&Sha256::digest("rails-sandbox-TenantObject")).map_err(Problem::internal)?;
    let half = |bytes: &[u8]| -> [u8; 16] {
        mac.clone().chain_update(bytes).finalize().into_bytes().first_chunk().copied().unwrap_or_default()
    };
    let first = half(object_name.as_bytes());
    Ok(first.into_iter().chain(half(&first)).fold(String::new(), |mut hex, byte| {
        let _ = write!(hex, "{byte:02x}");
        hex
    }))
}

pub struct FileSql {
    pub host: Host,
    pub databases: Databases,
    pub tenant: String,
}

impl FileSql {
    fn failed(&self, error: &JsValue) -> Problem {
        let message = text_of(error);
        self.host.log(&error_line("storage", &message));
        match error.unchecked_ref::<StorageError>().hint() {
            Some(hint) => Code::Internal.because(hint).passing(),
            None if tells_of_damage(&message) => damaged_database(),
            None => Problem::internal("its storage did not answer"),
        }
    }

    /// Ends a transaction that a failure has left open. SQLite may have done so itself.
    pub fn roll_back(&self) {
        let _ = self.databases.execute(&self.tenant, "ROLLBACK", Vec::new());
    }
}

impl Sql for FileSql {
    fn execute(&self, statement: &str, parameters: &[&str]) -> Result<Vec<String>> {
        let parameters = parameters.iter().copied().map(JsValue::from_str).collect();
        self.databases.execute(&self.tenant, statement, parameters).map_err(|error| self.failed(&error))
    }

    fn transaction(&self, statements: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        self.execute("BEGIN", &[])?;
        statements().and_then(|()| self.execute("COMMIT", &[])).map(drop).inspect_err(|_| self.roll_back())
    }

    fn delete_all(&self) -> Result<()> {
        self.databases.delete(&self.tenant).map_err(|error| self.failed(&error))
    }
}
