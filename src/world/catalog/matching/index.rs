//! A catalogue by the words of its names, so that a name is compared only with the parts that share some.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::reading::Reading;

/// Longer words are alike if they start alike and are about as long, which allows for a slip of the fingers.
const SHORT_WORD: usize = 4;
const SLIP: usize = 2;

/// What counts of a word: all of a short one, or else its first three letters, and its length.
type WordKey = (String, usize);

fn start_of(word: &str) -> String {
    word.chars().take(if word.len() > SHORT_WORD { 3 } else { SHORT_WORD }).collect()
}

fn keys_alike(word: &str) -> impl Iterator<Item = WordKey> {
    let length = word.len();
    let lengths = match length {
        0..=SHORT_WORD => length..=length,
        _ => length.saturating_sub(SLIP).max(SHORT_WORD + 1)..=length.saturating_add(SLIP),
    };
    lengths.map(|length| (start_of(word), length))
}

/// Entries and names go by their places.
#[derive(Default)]
pub(super) struct WordIndex {
    entries_by_kind: BTreeMap<String, Vec<usize>>,
    /// For each name of each entry, the entry and how many words name the part.
    names: Vec<(usize, usize)>,
    names_by_word: BTreeMap<WordKey, Vec<usize>>,
}

impl WordIndex {
    pub fn new(entries: &[Entry]) -> Self {
        let mut index = Self::default();
        for (place, entry) in entries.iter().enumerate() {
            for own in entry.readings() {
                let of_kind = index.entries_by_kind.entry(own.kind.clone()).or_default();
                of_kind.extend((of_kind.last() != Some(&place)).then_some(place));
                for word in &own.words {
                    index.names_by_word.entry((start_of(word), word.len())).or_default().push(index.names.len());
                }
                index.names.push((place, own.words.len()));
            }
        }
        index
    }

    pub fn of_kind(&self, asked: &Reading) -> &[usize] {
        self.entries_by_kind.get(&asked.kind).map_or(&[], Vec::as_slice)
    }

    /// The entries that have a name of which at least half of the words were said. With each: whether all were, and
    /// how many.
    pub fn overlapping(&self, asked: &Reading) -> Vec<(usize, (bool, usize))> {
        let said = asked.words.iter().map(String::as_str).chain(asked.kind.split(' '));
        let keys: BTreeSet<_> = said.flat_map(keys_alike).collect();
        let mut shared = vec![0_usize; self.names.len()];
        for name in keys.iter().filter_map(|key| self.names_by_word.get(key)).flatten() {
            if let Some(count) = shared.get_mut(*name) {
                *count = count.saturating_add(1);
            }
        }
        let mut best: Vec<(usize, (bool, usize))> = Vec::new();
        for (&(entry, words), shared) in self.names.iter().zip(shared).filter(|(_, shared)| *shared > 0) {
            let overlap = (shared == words, shared);
            match best.last_mut() {
                _ if shared < words.saturating_sub(shared) => {}
                Some((last, most)) if *last == entry => *most = overlap.max(*most),
                _ => best.push((entry, overlap)),
            }
        }
        best
    }
}
