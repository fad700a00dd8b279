//! A Durable Object's SQLite database.

use wasm_bindgen::prelude::*;
use worker::{SqlStorage, SqlStorageValue, State, Storage};

use super::alarm::Alarm;
use super::errors::of_storage as failed;
use crate::problem::Result;
use crate::world::Sql;

// The `worker` crate lacks this method.
#[wasm_bindgen]
extern "C" {
    type Transactional;

    #[wasm_bindgen(method, catch, js_name = transactionSync)]
    fn transaction_sync(this: &Transactional, work: &mut dyn FnMut() -> Result<(), JsValue>) -> Result<(), JsValue>;
}

pub struct ObjectSql {
    storage: Storage,
    sql: SqlStorage,
    alarm: Alarm,
}

impl ObjectSql {
    pub fn of(state: &State, alarm: &Alarm) -> Self {
        let storage = state.storage();
        Self { sql: storage.sql(), storage, alarm: alarm.clone() }
    }
}

impl Sql for ObjectSql {
    fn execute(&self, statement: &str, parameters: &[&str]) -> Result<Vec<String>> {
        let parameters: Vec<_> = parameters.iter().copied().map(JsValue::from_str).collect();
        let mut cells = Vec::new();
        for row in self.sql.exec_raw(statement, parameters).map_err(failed)?.raw() {
            cells.extend(row.map_err(failed)?.into_iter().map(|cell| match cell {
                SqlStorageValue::String(text) => text,
                _ => String::new(),
            }));
        }
        Ok(cells)
    }

    fn transaction(&self, statements: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        let mut result = Ok(());
        let committed = self.storage.as_raw().unchecked_ref::<Transactional>().transaction_sync(&mut || {
            result = statements();
            // Only an exception rolls it back.
            if result.is_ok() { Ok(()) } else { Err(JsError::new("rolled back").into()) }
        });
        result.and_then(|()| committed.map_err(failed))
    }

    /// It takes effect at once, and the runtime holds back every response until it is stored.
    fn delete_all(&self) -> Result<()> {
        self.alarm.forget();
        self.storage.as_raw().delete_all().map(drop).map_err(failed)
    }
}
