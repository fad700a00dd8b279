//! Hides secrets in a body. It works on text, since a body may be cut, broken, or not JSON at all.

const MASK: &str = "***";

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}

/// The shapes of the secrets that the sandbox hands out.
fn looks_secret(word: &str) -> bool {
    let has_prefix = ["partly_", "pwh_", "ac_", "secret_"].iter().any(|prefix| word.starts_with(prefix));
    word.len() >= 12 && has_prefix && !word.starts_with("partly_client_")
}

/// In any spelling, such as `clientSecret` and `API-KEY`.
fn names_secret(word: &str) -> bool {
    let letters = || word.bytes().rev().filter(u8::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    let endings = ["secret", "accesscode", "apikey", "token", "password", "authorization"];
    endings.iter().any(|ending| letters().take(ending.len()).eq(ending.bytes().rev()))
}

const QUOTES: [char; 4] = ['"', '\'', '\u{201c}', '\u{201d}'];

/// Given the text after a field's name, the part before its value and the part after.
fn around_value(text: &str) -> Option<(&str, &str)> {
    let value = text.trim_start_matches(QUOTES).trim_start().strip_prefix([':', '='])?.trim_start();
    let Some(quote) = value.chars().next().filter(|c| QUOTES.contains(c)) else {
        let rest = value.trim_start_matches(|c: char| !c.is_whitespace() && !",&}]{[".contains(c));
        // An error's message starts with the field's name, a colon and prose.
        let is_prose = value.starts_with("is ") || value.starts_with("must ");
        let is_secret = rest.len() < value.len() && !value.starts_with("null") && !is_prose;
        return is_secret.then_some((text.strip_suffix(value)?, rest));
    };
    let inner = value.strip_prefix(quote)?;
    let closing = if quote.is_ascii() { quote } else { '\u{201d}' };
    let mut escaped = false;
    let end = inner.find(|c| {
        let closes = c == closing && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    });
    Some((text.strip_suffix(inner)?, inner.get(end.unwrap_or(inner.len())..)?))
}

pub fn mask(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((gap, from_word)) = rest.find(is_word).and_then(|start| rest.split_at_checked(start)) {
        let end = from_word.find(|c| !is_word(c));
        let (word, after) = end.and_then(|end| from_word.split_at_checked(end)).unwrap_or((from_word, ""));
        masked.extend([gap, if looks_secret(word) { MASK } else { word }]);
        rest = after;
        if let Some((before, beyond)) = names_secret(word).then(|| around_value(after)).flatten() {
            masked.extend([before, MASK]);
            rest = beyond;
        }
    }
    masked + rest
}
