//! The records of a document or a page, held as text.
//!
//! Parsed, a record can take ten times the room of its JSON, and wasm never gives memory back. So a whole world is
//! never parsed at once: its records are taken out one at a time.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{DeserializeOwned, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::{Indexed, World, parse_row};
use crate::limits;
use crate::problem::{Problem, Result};

/// To a reader or a writer of JSON, it is just a `T`.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent, bound = "")]
pub struct Packed<T> {
    text: Box<RawValue>,
    #[serde(skip)]
    kind: PhantomData<T>,
}

impl<T> Packed<T> {
    pub fn text(&self) -> &str {
        self.text.get()
    }

    /// With a comma for each.
    pub fn size_of(list: &[Self]) -> usize {
        list.iter().map(|it| it.text().len().saturating_add(1)).sum()
    }
}

impl<T: Serialize> Packed<T> {
    pub fn of(record: &T) -> serde_json::Result<Self> {
        Ok(Self { text: to_raw_value(record)?, kind: PhantomData })
    }
}

impl<T: Serialize + DeserializeOwned> Packed<T> {
    pub fn unpack(&self) -> Result<T> {
        parse_row(self.text())
    }

    /// Reads a list, but keeps no more once it is too large for a world. The document's check then refuses it.
    pub fn until_too_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Self>, D::Error> {
        deserializer.deserialize_seq(ListReader(PhantomData))
    }
}

struct ListReader<T>(PhantomData<T>);

impl<'de, T: Serialize + DeserializeOwned> Visitor<'de> for ListReader<T> {
    type Value = Vec<Packed<T>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let (mut kept, mut bytes) = (Vec::new(), 0_usize);
        while let Some(record) = items.next_element::<Packed<T>>()? {
            if bytes <= limits::IMPORT_BYTES {
                bytes = bytes.saturating_add(Packed::size_of(std::slice::from_ref(&record)));
                kept.push(record);
            }
        }
        Ok(kept)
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
