//! The [`Store`] over a SQLite table. Both hosts use it, so their databases are the same.

use std::cell::Cell;

use super::{Batch, Scan, Store};
use crate::problem::Result;

/// A Durable Object allows this many in a statement.
const PARAMETERS: usize = 100;
/// The runtime copies a statement's parameters, so an import's large rows go a few at a time.
const STATEMENT_BYTES: usize = 256 * 1024;

/// One tenant's database.
pub trait Sql {
    /// Returns the cells of all rows, one after another.
    fn execute(&self, statement: &str, parameters: &[&str]) -> Result<Vec<String>>;
    /// Keeps what `statements` did only if it succeeds.
    fn transaction(&self, statements: &mut dyn FnMut() -> Result<()>) -> Result<()>;
    /// Drops every table.
    fn delete_all(&self) -> Result<()>;
}

pub struct SqlStore<S> {
    sql: S,
    table: &'static str,
    /// The first write makes the table, so that merely looking at a tenant stores nothing.
    has_table: Cell<Option<bool>>,
}

fn placeholders(one: &str, count: usize) -> String {
    vec![one; count].join(", ")
}

impl<S: Sql> SqlStore<S> {
    pub fn new(sql: S, table: &'static str) -> Self {
        Self { sql, table, has_table: Cell::default() }
    }

    fn has_table(&self) -> Result<bool> {
        if self.has_table.get().is_none() {
            let found = self.sql.execute("SELECT name FROM sqlite_master WHERE name = ?", &[self.table])?;
            self.has_table.set(Some(!found.is_empty()));
        }
        Ok(self.has_table.get() == Some(true))
    }

    fn select(&self, statement: &str, parameters: &[&str]) -> Result<Vec<String>> {
        if self.has_table()? { self.sql.execute(statement, parameters) } else { Ok(Vec::new()) }
    }

    fn run_all(&self, statements: &[(String, Vec<&str>)]) -> Result<()> {
        statements.iter().try_for_each(|(text, parameters)| self.sql.execute(text, parameters).map(drop))
    }

    fn statements_for<'a>(&self, batch: &'a Batch) -> Vec<(String, Vec<&'a str>)> {
        let table = self.table;
        let mut statements = Vec::new();
        if let Some(range) = &batch.cleared {
            statements
                .push((format!("DELETE FROM {table} WHERE key >= ? AND key < ?"), vec![&*range.start, &range.end]));
        }
        for keys in batch.removed.chunks(PARAMETERS) {
            let list = placeholders("?", keys.len());
            statements.push((format!("DELETE FROM {table} WHERE key IN ({list})"), keys.to_vec()));
        }
        let mut bytes = 0_usize;
        let portions = batch.puts.split_inclusive(|(_, value)| {
            bytes = if bytes > STATEMENT_BYTES { value.len() } else { bytes.saturating_add(value.len()) };
            bytes > STATEMENT_BYTES
        });
        for rows in portions.flat_map(|portion| portion.chunks(PARAMETERS / 2)) {
            let list = placeholders("(?, ?)", rows.len());
            // `OR REPLACE` would delete the row first, which touches more pages.
            let statement =
                format!("INSERT INTO {table} VALUES {list} ON CONFLICT (key) DO UPDATE SET value = excluded.value");
            statements.push((statement, rows.iter().flat_map(|&(key, value)| [key, value]).collect()));
        }
        statements
    }
}

impl<S: Sql> Store for SqlStore<S> {
    fn get(&self, key: &str) -> Result<Option<String>> {
        Ok(self.select(&format!("SELECT value FROM {} WHERE key = ?", self.table), &[key])?.pop())
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        let statement = format!(
            "SELECT key, value FROM {} WHERE key >= ?1 AND key < ?2 AND (?3 = '' OR instr(value, ?3)) \
             ORDER BY key {} LIMIT CAST(?4 AS INTEGER)",
            self.table,
            if scan.backwards { "DESC" } else { "ASC" },
        );
        let parameters = [&scan.range.start, &scan.range.end, scan.containing, &scan.limit.to_string()];
        let mut cells = self.select(&statement, &parameters)?.into_iter();
        Ok(std::iter::from_fn(|| cells.next().zip(cells.next())).collect())
    }

    fn commit(&mut self, batch: &Batch) -> Result<()> {
        let mut statements = self.statements_for(batch);
        if !self.has_table()? {
            if batch.puts.is_empty() {
                return Ok(());
            }
            let columns = "(key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID";
            statements.insert(0, (format!("CREATE TABLE IF NOT EXISTS {} {columns}", self.table), Vec::new()));
        }
        let mut put = |rows: &[(String, String)]| {
            let puts = rows.iter().map(|(key, value)| (&**key, &**value)).collect();
            self.run_all(&self.statements_for(&Batch { puts, ..Batch::default() }))
        };
        let mut run = || self.run_all(&statements).and_then(|()| batch.late_puts.map_or(Ok(()), |make| make(&mut put)));
        // One statement is all or nothing by itself.
        if statements.len() > 1 || batch.late_puts.is_some() { self.sql.transaction(&mut run) } else { run() }?;
        self.has_table.set(Some(true));
        Ok(())
    }

    fn destroy(&mut self) -> Result<()> {
        self.sql.delete_all()?;
        self.has_table.set(Some(false));
        Ok(())
    }
}
