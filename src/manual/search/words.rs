//! What counts as a word, in a question and in the manual.

use frostem::{Algorithm, Stemmer};

/// Runs of letters and digits, so that `repairer.jobs.get` is three words. A link's address has none.
///
/// A search spends most of its time here, so this walks the bytes itself.
pub fn words_of(markdown: &str) -> impl Iterator<Item = &str> {
    let mut rest = markdown.as_bytes();
    std::iter::from_fn(move || {
        let start = loop {
            rest = match rest {
                [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => break markdown.len().saturating_sub(rest.len()),
                [b']', b'(', address @ ..] => address.get(address.iter().position(|byte| *byte == b')')?..)?,
                [_, later @ ..] => later,
                [] => return None,
            };
        };
        while let [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', later @ ..] = rest {
            rest = later;
        }
        markdown.get(start..markdown.len().saturating_sub(rest.len()))
    })
}

/// What "retries", "retried" and "Retry" have in common.
pub fn stem(word: &str) -> String {
    Stemmer::new(Algorithm::English).stem(&word.to_ascii_lowercase()).into()
}
