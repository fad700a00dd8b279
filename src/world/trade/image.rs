//! A job's image, in either of the forms that a client may send.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Image {
    /// Stored as given, and never fetched.
    pub url: String,
}

/// A URL as a string, which is the vendor's form, or our own `{url}`. It comes back in the form it was sent in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum JobImage {
    Text(String),
    Object(Image),
}

struct EitherForm;

impl<'de> Visitor<'de> for EitherForm {
    type Value = JobImage;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: Error>(self, url: &str) -> Result<JobImage, E> {
        Ok(JobImage::Text(url.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<JobImage, A::Error> {
        Image::deserialize(MapAccessDeserializer::new(map)).map(JobImage::Object)
    }
}

// A derived `untagged` would lose the cause and the path of a fault.
impl<'de> Deserialize<'de> for JobImage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm)
    }
}
