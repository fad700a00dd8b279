//! The [`Store`] over a Durable Object's SQLite database.

use wasm_bindgen::prelude::*;

use crate::problem::{Problem, Result};
use crate::world::{Batch, Scan, Store};

#[wasm_bindgen(raw_module = "#platform/sqlite.js")]
extern "C" {
    type Rows;

    #[wasm_bindgen(constructor)]
    fn new(storage: &JsValue, table: &str) -> Rows;

    #[wasm_bindgen(method, catch)]
    fn get(this: &Rows, key: &str) -> Result<Option<String>, JsValue>;

    #[wasm_bindgen(method, catch)]
    fn scan(
        this: &Rows,
        start: &str,
        end: &str,
        containing: &str,
        backwards: bool,
        limit: usize,
    ) -> Result<String, JsValue>;

    #[wasm_bindgen(method, catch)]
    fn commit(this: &Rows, ranges: &str, keys: &str, puts: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(method, catch)]
    fn together(this: &Rows, commits: &mut dyn FnMut() -> Result<(), JsValue>) -> Result<(), JsValue>;

    #[wasm_bindgen(method, catch)]
    fn destroy(this: &Rows) -> Result<(), JsValue>;
}

/// An import crosses in portions, since each crossing makes two copies.
const PORTION_BYTES: usize = 256 * 1024;

pub struct SqliteStore(Rows);

fn failed(error: JsValue) -> Problem {
    super::glue::log_error("storage", &error);
    Problem::internal("its storage did not answer")
}

fn lines<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> String {
    let parts = texts.flat_map(|text| [text, "\n"]);
    let mut text = String::with_capacity(parts.clone().map(str::len).sum());
    text.extend(parts);
    text
}

impl SqliteStore {
    pub fn open(storage: &JsValue, table: &'static str) -> Self {
        Self(Rows::new(storage, table))
    }
}

impl Store for SqliteStore {
    fn get(&self, key: &str) -> Result<Option<String>> {
        self.0.get(key).map_err(failed)
    }

    fn scan(&self, scan: &Scan) -> Result<Vec<(String, String)>> {
        let text = self.0.scan(&scan.range.start, &scan.range.end, scan.containing, scan.backwards, scan.limit);
        let text = text.map_err(failed)?;
        let mut lines = text.split('\n');
        Ok(std::iter::from_fn(|| Some((lines.next()?.into(), lines.next()?.into()))).collect())
    }

    fn commit(&mut self, batch: &Batch) -> Result<()> {
        let ranges = lines(batch.cleared.iter().flat_map(|range| [range.start.as_str(), range.end.as_str()]));
        let keys = lines(batch.removed.iter().copied());
        let mut bytes = 0_usize;
        let mut portions = batch.puts.split_inclusive(|(_, value)| {
            bytes = if bytes > PORTION_BYTES { value.len() } else { bytes.saturating_add(value.len()) };
            bytes > PORTION_BYTES
        });
        let text_of = |puts: &[(&str, &str)]| lines(puts.iter().flat_map(|&(key, value)| [key, value]));
        let first = portions.next().unwrap_or_default();
        let mut commit_all = || {
            self.0.commit(&ranges, &keys, &text_of(first))?;
            portions.try_for_each(|puts| self.0.commit("", "", &text_of(puts)))
        };
        if first.len() == batch.puts.len() { commit_all() } else { self.0.together(&mut commit_all) }.map_err(failed)
    }

    fn destroy(&mut self) -> Result<()> {
        self.0.destroy().map_err(failed)
    }
}
