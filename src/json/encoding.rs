//! From bytes to text, whatever the editor or shell that saved them.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::problem::{Code, Result, quoted};

fn declared_charset(content_type: &str) -> Option<&str> {
    let mut parameters = content_type.split(';').filter_map(|parameter| parameter.split_once('='));
    let (_, label) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))?;
    Some(label.trim().trim_matches(['"', '\'']))
}

/// The encoding, and the length of its byte-order mark. What the bytes show outranks what is declared.
fn detect(bytes: &[u8], content_type: Option<&str>) -> Result<(&'static Encoding, usize)> {
    let unmarked = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Code::BadRequest.because("the body is UTF-32; save it as UTF-8"));
        }
        [0x1f, 0x8b, ..] => {
            return Err(
                Code::BadRequest.because("the body is gzip data; send it with Content-Encoding: gzip, or unpack it")
            );
        }
        // JSON starts with an ASCII character.
        [0, 1..=0x7f, ..] => UTF_16BE,
        [1..=0x7f, 0, ..] => UTF_16LE,
        _ => match content_type.and_then(declared_charset) {
            Some(label) if !bytes.is_ascii() && Encoding::for_bom(bytes).is_none() => {
                Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                    Code::BadRequest.because(format!("the charset {} is not known; send UTF-8", quoted(label)))
                })?
            }
            // Seven-bit encodings such as ISO-2022-JP look like ASCII.
            Some(label) if bytes.contains(&0x1b) => {
                Encoding::for_label_no_replacement(label.as_bytes()).unwrap_or(UTF_8)
            }
            _ => UTF_8,
        },
    };
    Ok(Encoding::for_bom(bytes).unwrap_or((unmarked, 0)))
}

pub fn decode_text<'a>(bytes: &'a [u8], content_type: Option<&str>) -> Result<Cow<'a, str>> {
    let (encoding, mark_length) = detect(bytes, content_type)?;
    let unmarked = bytes.get(mark_length..).unwrap_or_default();
    if encoding == UTF_8
        && let Ok(text) = str::from_utf8(unmarked)
    {
        return Ok(text.into());
    }
    transcode(unmarked, encoding).map(Cow::Owned).map_err(|offset| {
        Code::BadRequest.because(format!(
            "the body is not valid {} at byte {}; save it as UTF-8, or declare its encoding, as in \
             Content-Type: application/json; charset=windows-1252",
            encoding.name(),
            offset.saturating_add(mark_length)
        ))
    })
}

/// The error is the offset of the first bad byte. The library would set aside room for the worst case, which is three
/// times an import's size.
fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, usize> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut done) = (String::new(), 0_usize);
    loop {
        let rest = bytes.get(done..).unwrap_or_default();
        // JSON is mostly ASCII.
        let as_ascii = if [UTF_16BE, UTF_16LE].contains(&encoding) { rest.len() / 2 } else { rest.len() };
        text.reserve_exact(as_ascii.saturating_add(as_ascii / 16).saturating_add(16));
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        done = done.saturating_add(read);
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(bad, after) => return Err(done.saturating_sub(bad.saturating_add(after).into())),
        }
    }
}
