//! Unpacks a compressed request body.

use std::io::Read;

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::{Body, Head};
use crate::json;
use crate::problem::quoted;

const MOST_CODINGS: usize = 3;

/// What became of a body that names a content coding.
pub enum Unpacked {
    Bytes(Vec<u8>),
    Over(usize),
    Unreadable(String),
}

impl Unpacked {
    pub fn body(&self) -> Body<'_> {
        match self {
            Self::Bytes(bytes) => Body::Bytes(bytes),
            Self::Over(limit) => Body::Over(*limit),
            Self::Unreadable(cause) => Body::Unreadable(cause),
        }
    }
}

/// It stops at the limit, so a small body can't fill the memory.
fn read(decoder: impl Read, coding: &str, limit: usize) -> Unpacked {
    let mut bytes = Vec::new();
    match decoder.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes) {
        Ok(length) if length > limit => Unpacked::Over(limit),
        Ok(_) => Unpacked::Bytes(bytes),
        Err(_) => Unpacked::Unreadable(format!(
            "the body is not whole {coding} data, as its Content-Encoding says; compress it again, or send plain JSON \
             without that header"
        )),
    }
}

fn undo(coding: &str, bytes: &[u8], limit: usize) -> Unpacked {
    match coding {
        "gzip" | "x-gzip" => read(MultiGzDecoder::new(bytes), coding, limit),
        // HTTP means zlib's format, but some clients send the bare stream.
        "deflate" => match read(ZlibDecoder::new(bytes), coding, limit) {
            Unpacked::Unreadable(_) => read(DeflateDecoder::new(bytes), coding, limit),
            unpacked => unpacked,
        },
        _ => Unpacked::Unreadable(format!(
            "the Content-Encoding {} is not supported; use gzip or deflate, or send plain JSON without that header",
            quoted(coding)
        )),
    }
}

/// Clients do send `Content-Encoding: utf-8`, or leave the header on a body that a proxy has unpacked.
fn is_plain_json(head: &Head, bytes: &[u8]) -> bool {
    let text = json::decode_text(bytes, head.header("content-type"));
    text.is_ok_and(|text| matches!(text.trim_start().chars().next(), None | Some('{' | '[')))
}

/// Nothing if the body is to be read as it came.
pub fn unpack(head: &Head, body: Body, limit: impl FnOnce() -> usize) -> Option<Unpacked> {
    let (Body::Bytes(sent), header) = (body, head.header("content-encoding")?.to_ascii_lowercase()) else {
        return None;
    };
    let mut codings = header.rsplit(',').map(str::trim).filter(|coding| !["", "identity"].contains(coding));
    let limit = limit();
    let mut unpacked = undo(codings.next()?, sent, limit);
    for coding in codings.take(MOST_CODINGS - 1) {
        if let Unpacked::Bytes(bytes) = &unpacked {
            unpacked = undo(coding, bytes, limit);
        }
    }
    (!matches!(unpacked, Unpacked::Unreadable(_)) || !is_plain_json(head, sent)).then_some(unpacked)
}
