//! Hides secrets in a body. It works on text, since a body may be cut, broken, or not JSON at all.

pub(super) const MASK: &str = "***";

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

/// The first word and all that follows it.
fn next_word(text: &str) -> Option<(&str, &str)> {
    let from_word = text.get(text.bytes().position(is_word)?..)?;
    from_word.split_at_checked(from_word.bytes().position(|byte| !is_word(byte)).unwrap_or(from_word.len()))
}

/// The shapes of the secrets that the sandbox hands out.
fn looks_secret(word: &str) -> bool {
    let has_prefix = ["partly_", "pwh_", "ac_", "secret_"].iter().any(|prefix| word.starts_with(prefix));
    word.len() >= 12 && has_prefix && !word.starts_with("partly_client_")
}

/// In any spelling, such as `clientSecret` and `API-KEY`.
fn names_secret(word: &str) -> bool {
    let letters = || word.bytes().rev().filter(u8::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    let last = letters().next();
    let endings = ["secret", "accesscode", "apikey", "token", "password", "authorization"];
    let mut likely = endings.iter().filter(|ending| ending.bytes().next_back() == last);
    likely.any(|ending| letters().take(ending.len()).eq(ending.bytes().rev()))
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
    let (mut uncopied, mut rest) = (text, text);
    // Hides from this many bytes before the end of the text up to `beyond`. The rest is copied in long runs.
    let mut hide = |from_length: usize, beyond| {
        masked.extend([uncopied.get(..uncopied.len().saturating_sub(from_length)).unwrap_or_default(), MASK]);
        uncopied = beyond;
    };
    while let Some((word, after)) = next_word(rest) {
        rest = after;
        if looks_secret(word) {
            hide(word.len().saturating_add(after.len()), after);
        }
        if let Some((before, beyond)) = names_secret(word).then(|| around_value(after)).flatten() {
            hide(after.len().saturating_sub(before.len()), beyond);
            rest = beyond;
        }
    }
    masked + uncopied
}
