//! A document's long lists, held as text.
//!
//! Parsed, a record can take eight times the room of its JSON, and wasm never gives memory back. So a whole world is
//! never parsed at once: its records are taken out one at a time.

use std::marker::PhantomData;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::{Indexed, World, parse_row};
use crate::problem::{Problem, Result};

/// To a reader or a writer of JSON, it is just a `T`.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent, bound = "")]
pub struct Packed<T> {
    text: Box<RawValue>,
    #[serde(skip)]
    kind: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Packed<T> {
    fn of(record: &T) -> serde_json::Result<Self> {
        Ok(Self { text: to_raw_value(record)?, kind: PhantomData })
    }

    pub fn unpack(&self) -> Result<T> {
        parse_row(self.text.get())
    }
}

/// It is read as a `T` first, so that a wrong or an unknown field is named with its path.
impl<'de, T: Serialize + DeserializeOwned> Deserialize<'de> for Packed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::of(&T::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

impl World<'_> {
    /// Each is parsed on the way, since a row of an earlier format lacks the later fields.
    pub(super) fn all_packed<T: Indexed>(&self) -> Result<Vec<Packed<T>>> {
        let mut records = Vec::with_capacity(self.tally::<T>().count);
        self.each_text::<T>(&mut |text| {
            records.push(Packed::of(&parse_row(text)?).map_err(Problem::internal)?);
            Ok(())
        })?;
        Ok(records)
    }
}
