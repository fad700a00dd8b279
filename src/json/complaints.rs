//! Turns the parser's errors into sentences that a person can act on.

use crate::problem::{Code, Problem};

pub(super) fn joined(parent: &str, field: &str) -> String {
    if parent.is_empty() { field.into() } else { format!("{parent}.{field}") }
}

fn without_place(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(text.as_str(), |(message, _)| message).into()
}

pub(super) fn of_syntax(text: &str, error: &serde_json::Error) -> Problem {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    // The parser counts bytes, and an editor counts characters.
    let read = line.get(..line.ceil_char_boundary(error.column())).unwrap_or_default();
    let (column, last) = (read.chars().count(), read.chars().next_back());
    let earlier_lines = text.split('\n').take(error.line().saturating_sub(1)).flat_map(str::chars);
    let previous = earlier_lines.chain(read.chars().take(column.saturating_sub(1)));
    let after_comma = previous.filter(|c| !c.is_whitespace()).last() == Some(',');
    let message = without_place(error);
    let cause = match last {
        _ if error.is_eof() => "it ends too early; close every string, array and object".into(),
        _ if message.starts_with("control character") => {
            "a string holds a raw line break or tab; write \\n or \\t".into()
        }
        _ if message.contains("escape") => "a backslash starts no valid escape; write \\\\ for a backslash".into(),
        Some('}' | ']') if after_comma => "a trailing comma; remove it".into(),
        Some('\'') => "single quotes; use straight double quotes".into(),
        Some('\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}') => "curly quotes; use straight double quotes".into(),
        Some('/' | '#') => "a comment; remove it".into(),
        Some(c) if !c.is_ascii() => format!("the character U+{:04X} outside a string; remove it", u32::from(c)),
        _ => format!("{message}; correct it there"),
    };
    Code::BadRequest.because(format!("the body is not JSON at line {} column {column}: {cause}", error.line()))
}

/// Serde's name for a type, in JSON's words. It drops the value, which may be a secret.
fn in_json_words(description: &str) -> &str {
    match description.trim_start_matches("a ").split(' ').next().unwrap_or_default() {
        "sequence" => "an array",
        "map" | "struct" | "internally" => "an object",
        "string" | "variant" => "a string",
        "boolean" => "true or false",
        "integer" | "floating" | "f64" => "a number",
        "u16" | "u32" | "u64" | "i64" | "usize" => "a whole number in range",
        "unit" | "null" => "null",
        _ => description,
    }
}

pub(super) fn of_shape(error: &serde_path_to_error::Error<serde_json::Error>) -> Problem {
    let path = if error.path().iter().next().is_some() { error.path().to_string() } else { String::new() };
    let message = without_place(error.inner());
    let field_after = |prefix: &str| message.strip_prefix(prefix).map(|field| joined(&path, field.trim_matches('`')));
    if let Some(path) = field_after("missing field ") {
        return Problem::in_field(path, "is missing; add it");
    }
    if let Some(path) = field_after("duplicate field ") {
        return Problem::in_field(path, "is given twice; keep one");
    }
    let complaint = match message.rsplit_once(", expected ") {
        Some((found, expected)) => match found.strip_prefix("invalid type: ") {
            Some(found) if found.starts_with("floating") && expected.starts_with(['u', 'i']) => {
                "must be a whole number, written without a decimal point".into()
            }
            Some(found) => format!("must be {}, not {}", in_json_words(expected), in_json_words(found)),
            None => format!("must be {}", in_json_words(expected).replace('`', "\"")),
        },
        None if message == "expected value" => "must be a string".into(),
        None => message,
    };
    if path.is_empty() {
        Code::BadRequest.because(format!("the body {complaint}"))
    } else {
        Problem::in_field(path, complaint)
    }
}
