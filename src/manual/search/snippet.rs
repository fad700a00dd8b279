//! The few lines that a result shows.

use super::matcher::Matcher;
use super::sections::Passage;
use super::terms::Term;
use crate::manual::plain::plain;

const MOST_BYTES: usize = 320;

/// A long passage is shown from the first sentence that has a term.
pub fn snippet(passage: &Passage, terms: &[Term]) -> String {
    let text = if passage.is_code { passage.markdown.trim().into() } else { plain(passage.markdown) };
    if text.len() <= MOST_BYTES {
        return text;
    }
    let mut matcher = Matcher::new(terms);
    let sentences = || text.split_inclusive(". ");
    let skipped = sentences().position(|sentence| !matcher.read(sentence).matches.is_empty()).unwrap_or_default();
    let mut shown = String::from(if skipped > 0 { "… " } else { "" });
    for word in sentences().skip(skipped).flat_map(|sentence| sentence.split_inclusive(' ')) {
        if shown.len().saturating_add(word.len()) > MOST_BYTES {
            return shown + "…";
        }
        shown.push_str(word);
    }
    shown
}
