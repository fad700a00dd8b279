//! Refuses a document with a record that is far too large, before that is parsed. Parsing it could take ten times the
//! size of its text.

use std::cell::Cell;
use std::fmt;

use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::limits;
use crate::problem::Result;

/// Each of their items is a row. Any other field of a document is within one row.
const LISTS_OF_RECORDS: [&str; 4] = ["vehicles", "jobs", "procurements", "returns"];
/// An id may be written longer than it is stored, so this leaves room above the limit.
const FAR_TOO_LARGE: usize = 2 * limits::MIB;

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Document,
    Records,
    Within,
}

/// Adds up the least that a row's values take when they are stored. White space and unknown fields count for nothing.
#[derive(Clone, Copy)]
struct Scales<'a> {
    known_fields: &'a [&'a str],
    row_bytes: &'a Cell<usize>,
    level: Level,
}

impl Scales<'_> {
    fn add<E: Error>(self, bytes: usize) -> Result<(), E> {
        self.row_bytes.update(|sum| sum.saturating_add(bytes));
        if self.row_bytes.get() > FAR_TOO_LARGE { Err(E::custom("too large")) } else { Ok(()) }
    }

    /// For a member of this value.
    fn inner(self, is_list_of_records: bool) -> Self {
        if self.level != Level::Within {
            self.row_bytes.set(0);
        }
        let level = if self.level == Level::Document && is_list_of_records { Level::Records } else { Level::Within };
        Self { level, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Scales<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Scales<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E: Error>(self, _: bool) -> Result<(), E> {
        Ok(())
    }

    fn visit_u64<E: Error>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_i64<E: Error>(self, _: i64) -> Result<(), E> {
        Ok(())
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.add(text.trim().len().saturating_add(r#""","#.len()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self.inner(false))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<String>()? {
            if self.known_fields.binary_search(&&*name).is_ok() {
                fields.next_value_seed(self.inner(LISTS_OF_RECORDS.contains(&&*name)))?;
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

/// `known_fields` has the name of each field at any depth, sorted.
pub fn weigh_records(text: &str, known_fields: &[&str]) -> Result<()> {
    let row_bytes = Cell::new(0);
    let scales = Scales { known_fields, row_bytes: &row_bytes, level: Level::Document };
    // Broken JSON is left to the real parser, which explains it.
    let _ = scales.deserialize(&mut serde_json::Deserializer::from_str(text));
    limits::record_fits(row_bytes.get(), FAR_TOO_LARGE)
}
