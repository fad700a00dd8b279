//! What a word that the manual lacks was meant to be.

use std::cmp::Reverse;
use std::collections::HashMap;

use strsim::osa_distance;

use super::words::words_of;

/// The commonest of the nearest words in `lines`. An unfinished word is one slip, as the box searches while you type.
pub fn meant_by(typed: &str, lines: &mut dyn Iterator<Item = &str>) -> Option<String> {
    // One digit turns a status into another.
    if typed.len() < 3 || typed.contains(|it: char| it.is_ascii_digit()) {
        return None;
    }
    let slips_allowed = match typed.len() {
        3 => 0,
        4..8 => 1,
        _ => 2,
    };
    // People seldom get the first letter wrong, and this leaves few words to compare.
    let first_letter = |word: &str| word.bytes().next().map(|letter| letter.to_ascii_lowercase());
    let mut uses = HashMap::<String, usize>::new();
    for word in lines.flat_map(words_of).filter(|word| first_letter(word) == first_letter(typed)) {
        let count = uses.entry(word.to_ascii_lowercase()).or_default();
        *count = count.saturating_add(1);
    }
    let slips = |word: &str| {
        let is_near = |slips: &usize| *slips <= slips_allowed;
        let in_whole = || Some(word.len().abs_diff(typed.len())).filter(is_near).map(|_| osa_distance(typed, word));
        if word.starts_with(typed) { Some(1) } else { in_whole().filter(is_near) }
    };
    // A letter is more often left out than replaced, so "limt" is "limit" before it is "list".
    let strangers = |word: &str| typed.chars().filter(|letter| !word.contains(*letter)).count();
    let rank = |(word, count): (String, usize)| Some((slips(&word)?, strangers(&word), Reverse(count), word));
    uses.into_iter().filter_map(rank).min().map(|(.., word)| word)
}
