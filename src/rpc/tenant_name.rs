//! The name that picks a world.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::limits;
use crate::problem::{Code, Problem, Result};

const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// Empty for the shared base world.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TenantName(String);

fn refuse(why: &str) -> Problem {
    Code::BadRequest.because(format!("the tenant name {why}"))
}

fn not_utf8() -> Problem {
    refuse("is not valid UTF-8; send UTF-8, or percent-encode it in the path prefix /t/<name>")
}

impl TenantName {
    pub fn new(name: &str) -> Result<Self> {
        if name.len() > limits::TENANT_NAME_BYTES {
            return Err(refuse(&format!("is {} bytes long; use at most {}", name.len(), limits::TENANT_NAME_BYTES)));
        }
        if name == "." || name == ".." {
            return Err(refuse("can't be . or .., which URL parsers swallow; choose another"));
        }
        Ok(Self(name.into()))
    }

    /// The runtime puts U+FFFD for bytes that aren't UTF-8, which would fold different names into one.
    pub fn from_header(value: &str) -> Result<Self> {
        if value.contains(char::REPLACEMENT_CHARACTER) { Err(not_utf8()) } else { Self::new(value) }
    }

    pub fn from_path_segment(segment: &str) -> Result<Self> {
        Self::new(&percent_decode_str(segment).decode_utf8().map_err(|_| not_utf8())?)
    }

    pub fn is_base(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Safe in a URL, a shell command and a page alike.
    pub fn path_segment(&self) -> String {
        self.escaped().collect()
    }

    fn escaped(&self) -> impl Iterator<Item = &str> {
        utf8_percent_encode(&self.0, ESCAPED_IN_PATH)
    }

    /// Stored worlds are found by this name, so it must never change.
    pub fn object_name(&self) -> String {
        if self.is_base() { "base".into() } else { ["tenant/"].into_iter().chain(self.escaped()).collect() }
    }
}
