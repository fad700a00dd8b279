//! A query or a posted form. Its values stay bytes, so that a `state` goes back exactly as it came.

use percent_encoding::percent_decode;

use crate::problem::{Code, Result};

pub struct Form(Vec<(Vec<u8>, Vec<u8>)>);

fn decoded(encoded: &[u8]) -> Vec<u8> {
    let spaced: Vec<_> = encoded.iter().map(|byte| if *byte == b'+' { b' ' } else { *byte }).collect();
    percent_decode(&spaced).collect()
}

impl Form {
    pub fn parse(encoded: &[u8]) -> Self {
        let pairs = encoded.split(|byte| *byte == b'&').filter_map(|pair| {
            let mut halves = pair.splitn(2, |byte| *byte == b'=').map(decoded);
            Some((halves.next()?, halves.next().filter(|value| !value.is_empty())?))
        });
        Self(pairs.collect())
    }

    /// An empty value is none. Two that differ are refused, since each reader might take another.
    pub fn bytes(&self, name: &str) -> Result<Option<&[u8]>> {
        let mut values = self.0.iter().filter(|(known, _)| known == name.as_bytes()).map(|(_, value)| &**value);
        let first = values.next();
        if values.any(|other| Some(other) != first) {
            return Err(Code::BadRequest.because(format!("{name} is given twice; keep one")));
        }
        Ok(first)
    }

    pub fn text(&self, name: &str) -> Result<Option<String>> {
        Ok(self.bytes(name)?.map(|value| String::from_utf8_lossy(value).into()))
    }

    /// The words of a list, however a library writes one: as JSON, with commas or spaces, repeated, or as `name[0]`.
    pub fn words(&self, name: &str) -> Vec<String> {
        let is_listed = |known: &[u8]| known.split(|byte| *byte == b'[').next() == Some(name.as_bytes());
        let mut words = Vec::new();
        for (_, value) in self.0.iter().filter(|(known, _)| is_listed(known)) {
            let text = String::from_utf8_lossy(value);
            let pieces = text.split(|c: char| c.is_whitespace() || "[],\"'".contains(c));
            words.extend(pieces.filter(|word| !word.is_empty()).map(String::from));
        }
        words.dedup();
        words
    }
}
