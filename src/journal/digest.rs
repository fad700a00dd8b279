//! A hash of what a JSON text says, however it is written. It is made while reading, with no tree.

use std::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// The order of keys, white space, escapes and a number's notation make no difference to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digest(u64);

impl Digest {
    pub fn of(text: &str) -> Self {
        Self::read(text, None)
    }

    /// As if the outermost object lacked this member.
    pub fn without(member: &str, text: &str) -> Self {
        Self::read(text, Some(Self::of_string(member)))
    }

    /// For a body that can't be read, and so equals only itself.
    pub fn of_bytes(bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let last = rest.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
        let start = Kind::Bytes.with(bytes.len() as u64);
        words.iter().fold(start, |digest, word| digest.then(u64::from_le_bytes(*word))).then(last)
    }

    fn of_string(text: &str) -> Self {
        Kind::String.with(Self::of_bytes(text.as_bytes()).0)
    }

    fn read(text: &str, left_out: Option<Self>) -> Self {
        // The API reads no body as an empty object.
        let mut reader = serde_json::Deserializer::from_str(if text.trim().is_empty() { "{}" } else { text });
        let digest = reader.deserialize_any(Reader { left_out }).ok().filter(|_| reader.end().is_ok());
        digest.unwrap_or_else(|| Self::of_bytes(text.as_bytes()))
    }

    /// A step of `SplitMix64`. Every call pays for this, and the standard hasher is slow to start for each small value.
    fn then(self, word: u64) -> Self {
        let mixed = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(mixed ^ mixed >> 31)
    }
}

enum Kind {
    Bytes,
    Null,
    Boolean,
    Whole,
    OtherNumber,
    String,
    Array,
    Object,
}

impl Kind {
    fn with(self, word: u64) -> Digest {
        Digest(0).then(self as u64).then(word)
    }
}

struct Reader {
    left_out: Option<Digest>,
}

impl<'de> Visitor<'de> for Reader {
    type Value = Digest;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Digest, E> {
        Ok(Kind::Null.with(0))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Digest, E> {
        Ok(Kind::Boolean.with(value.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Digest, E> {
        Ok(Kind::Whole.with(number))
    }

    #[expect(clippy::cast_precision_loss, reason = "the API reads a negative number as an f64 too")]
    fn visit_i64<E>(self, number: i64) -> Result<Digest, E> {
        Ok(Kind::OtherNumber.with((number as f64).to_bits()))
    }

    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "the range is checked first")]
    fn visit_f64<E>(self, number: f64) -> Result<Digest, E> {
        let is_whole = number.fract() == 0.0 && (0.0..1e19).contains(&number);
        Ok(if is_whole { Kind::Whole.with(number as u64) } else { Kind::OtherNumber.with(number.to_bits()) })
    }

    fn visit_str<E>(self, text: &str) -> Result<Digest, E> {
        Ok(Digest::of_string(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Digest, A::Error> {
        let mut digest = Kind::Array.with(0);
        while let Some(Digest(item)) = items.next_element()? {
            digest = digest.then(item);
        }
        Ok(digest)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Digest, A::Error> {
        // A sum is the same in any order.
        let mut sum = 0_u64;
        while let Some((key, Digest(value))) = members.next_entry::<Digest, _>()? {
            if Some(key) != self.left_out {
                // The extra step keeps a key and its value from changing places unnoticed.
                sum = sum.wrapping_add(key.then(0).then(value).0);
            }
        }
        Ok(Kind::Object.with(sum))
    }
}

impl<'de> Deserialize<'de> for Digest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader { left_out: None })
    }
}
