//! Finds a count that is written into a name, as in "2 x Grille".

use super::tokens::{plain_text, singular};
use super::vocabulary::VOCABULARY;

const SPELT: [&str; 10] = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
const LABELS: [&str; 3] = ["qty", "qnty", "quantity"];
const UNITS: [&str; 8] = ["pc", "pcs", "pce", "pieces", "ea", "each", "off", "units"];
const CELL_ENDS: [char; 9] = ['\t', '\n', ',', ';', '|', '(', ')', '[', ']'];

/// A whole number that is no year, and has no leading zero as a paint code does.
fn count_in(word: &str) -> Option<u32> {
    let digits = word.strip_suffix(".00").or(word.strip_suffix(".0")).unwrap_or(word);
    let number = digits.parse().ok().filter(|_| digits.starts_with(|c| matches!(c, '1'..='9')));
    let spelt = || SPELT.into_iter().zip(1..).find(|(spelt, _)| *spelt == word).map(|(_, number)| number);
    number.filter(|number| matches!(number, 1..1900 | 2100..10_000)).or_else(spelt)
}

/// With decimals it may be a price.
fn plain_count_in(word: &str) -> Option<u32> {
    count_in(word).filter(|_| !word.contains('.'))
}

/// One that stands with no sign of being a count must be too small for a price or a code.
fn small_count_in(word: &str) -> Option<u32> {
    plain_count_in(word).filter(|count| *count < 100)
}

/// Parts "2x", "x2", "qty2" and "2pcs" into their two words.
fn unglued(word: &str) -> [&str; 2] {
    let digits = word.find(|c: char| !c.is_ascii_digit()).unwrap_or(word.len());
    let letters = word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len());
    match word.split_at_checked(digits.max(letters)) {
        Some((number, unit)) if digits > 0 && (unit == "x" || UNITS.contains(&unit)) => [number, unit],
        Some((label, number)) if label == "x" || LABELS.contains(&label) => [label, number],
        _ => [word, ""],
    }
}

/// "6 x 20mm" and "M6 x 20" are sizes, but "2 x 2019 Corolla" and "2 x 45.00" are not.
fn is_size(before: &str, after: &str) -> bool {
    let digits = after.chars().take_while(char::is_ascii_digit).count();
    small_count_in(before.trim_start_matches('m')).is_some() && (1..4).contains(&digits) && !after.contains('.')
}

fn count_at(before: &str, word: &str, after: &str) -> Option<u32> {
    match word {
        "pair" => Some(2),
        "x" if is_size(before, after) => None,
        "x" => plain_count_in(after).or_else(|| count_in(before)),
        _ if LABELS.contains(&word) => count_in(after).or_else(|| count_in(before)),
        _ if UNITS.contains(&word) && after != "side" => plain_count_in(before),
        _ => None,
    }
}

/// A number in front is a line's number, unless the part is in the plural: "2 Grilles".
fn leading_count(words: &[&str]) -> Option<u32> {
    let is_known = |word: &str| VOCABULARY.noise.contains(word) || VOCABULARY.options.contains(word);
    let is_plural = |word: &&str| singular(word) != *word && !is_known(word) && !is_known(singular(word));
    let [number, rest @ ..] = words else { return None };
    let mut own_words = rest.iter().take_while(|word| !word.starts_with("w/") && !word.starts_with("with"));
    small_count_in(number).filter(|_| !rest.first().is_some_and(|it| is_known(it)) && own_words.any(is_plural))
}

/// The counts that a name states. `model` is the vehicle's, whose words are none, as the "X5" of a BMW.
pub(super) fn counts_in(name: &str, model: &str) -> Vec<u32> {
    let (name, model) = (plain_text(name).replace('×', " x "), plain_text(model));
    let written = name.split(|c: char| c.is_whitespace() || CELL_ENDS.contains(&c) || ":=".contains(c));
    let trimmed = written.map(|word| word.trim_matches(['.', '-', '*']));
    let own = trimmed.filter(|word| model.split(' ').all(|it| it != *word) || count_in(word).is_some());
    let words: Vec<_> = own.flat_map(unglued).filter(|word| !word.is_empty()).collect();
    let padded = [&[""], words.as_slice(), &[""]].concat();
    let marked = padded.windows(3).filter_map(|it| count_at(it.first()?, it.get(1)?, it.get(2)?));
    let mut counts: Vec<_> = marked.collect();
    if counts.is_empty() {
        // After the name, a small number by itself in a cell or in brackets.
        let mut later_cells = name.split(CELL_ENDS).skip_while(|cell| !cell.contains(char::is_alphabetic));
        counts.extend(later_cells.find_map(|cell| small_count_in(cell.trim())).or_else(|| leading_count(&words)));
    }
    counts
}
