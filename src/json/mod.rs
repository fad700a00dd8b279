//! The one place where a user's bytes become a typed value, or a complaint that names the cause and the place.

mod complaints;
mod encoding;

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_ignored::Path;

use crate::limits;
use crate::problem::{Code, Result};
pub use encoding::decode_text;

const UNKNOWN_FIELDS_NOTED: usize = 20;

/// Reads a JSON object. The paths of fields that `T` doesn't have are added to `unknown_fields`.
pub fn parse<T: DeserializeOwned>(text: &str, unknown_fields: &mut Vec<String>) -> Result<T> {
    let text = if text.trim().is_empty() { "{}" } else { text };
    check_depth(text)?;
    // A closure has another type for each `T`, so every field's reader would be compiled again for each request.
    let mut note: &mut dyn FnMut(Path) = &mut |path| {
        if unknown_fields.len() < UNKNOWN_FIELDS_NOTED {
            unknown_fields.push(dotted(&path).chars().take(200).collect());
        }
    };
    let mut reader = serde_json::Deserializer::from_str(text);
    match serde_path_to_error::deserialize(serde_ignored::Deserializer::new(&mut reader, &mut note)) {
        Ok(Object(value)) => reader.end().map(|()| value).map_err(|error| complaints::of_syntax(text, &error)),
        // Broken JSON further on matters more than a wrong field before it.
        Err(error) => Err(check_syntax(text).err().unwrap_or_else(|| complaints::of_shape(&error))),
    }
}

/// Reads JSON of any shape.
pub fn parse_any(text: &str) -> Result<serde_json::Value> {
    check_depth(text)?;
    serde_json::from_str(text).map_err(|error| complaints::of_syntax(text, &error))
}

fn check_syntax(text: &str) -> Result<()> {
    serde_json::from_str::<IgnoredAny>(text).map(drop).map_err(|error| complaints::of_syntax(text, &error))
}

fn check_depth(text: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth = depth.saturating_add(1),
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::JSON_DEPTH {
            let limit = limits::JSON_DEPTH;
            return Err(
                Code::BadRequest.because(format!("the JSON is nested over {limit} deep at byte {offset}; flatten it"))
            );
        }
    }
    Ok(())
}

fn dotted(path: &Path) -> String {
    match path {
        Path::Root => String::new(),
        Path::Seq { parent, index } => format!("{}[{index}]", dotted(parent)),
        Path::Map { parent, key } => complaints::joined(&dotted(parent), key),
        Path::Some { parent } | Path::NewtypeStruct { parent } | Path::NewtypeVariant { parent } => dotted(parent),
    }
}

/// A struct that must be written as a JSON object. Serde alone would also fill it from an array.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object<T>(pub T);

/// The very schema of `T`, name included.
impl<T: JsonSchema> JsonSchema for Object<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn schema_id() -> Cow<'static, str> {
        format!("Object<{}>", T::schema_id()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<T>()
    }
}

impl<T> Deref for Object<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData)).map(Self)
    }
}
