//! Search as you type: looser than matching, since a person picks from the result.

use std::collections::BTreeSet;
use std::ops::Bound;

use super::entry::Entry;
use super::reading::{Reading, Words, is_side};
use super::tokens::{Token, plain_code, singular, tokens_of};
use super::vocabulary::{Phrase, VOCABULARY};

pub(super) struct Query {
    number: String,
    reading: Reading,
    /// A name must satisfy each, in one of its ways: by having a word that starts with each word of that way.
    terms: BTreeSet<Vec<Vec<String>>>,
}

/// Every phrase in the text and where it starts, overlapping ones too.
fn phrases_in(tokens: &[Token]) -> impl Iterator<Item = (usize, &Phrase)> {
    (0..tokens.len()).flat_map(|at| VOCABULARY.phrases_at(tokens.get(at..).unwrap_or_default()).map(move |it| (at, it)))
}

/// The words of a name, as written and as the vocabulary has them.
fn searchable_words(name: &str) -> Words {
    let tokens = tokens_of(name);
    let meanings = phrases_in(&tokens).flat_map(|(_, phrase)| &phrase.meaning);
    tokens.iter().map(|token| &token.text).chain(meanings).cloned().collect()
}

/// The first "l" is "left", and not the start of "lamp".
fn is_side_letter(tokens: &[Token], at: usize) -> bool {
    let Some([before @ .., token]) = tokens.get(..=at) else { return false };
    token.text.len() == 1
        && before.iter().all(|it| it.text != token.text)
        && VOCABULARY.phrases_at(std::slice::from_ref(token)).flat_map(|it| &it.meaning).any(|it| is_side(it))
}

impl Query {
    pub fn new(query: &str) -> Self {
        let mut tokens = tokens_of(query);
        tokens.retain(|token| token.text != "and");
        let as_written = |(at, it): (usize, &Token)| {
            Vec::from_iter((!is_side_letter(&tokens, at)).then(|| vec![singular(&it.text).into()]))
        };
        let mut terms: Vec<_> = tokens.iter().enumerate().map(as_written).collect();
        for (at, phrase) in phrases_in(&tokens) {
            let meaning: Vec<_> = phrase.meaning.iter().filter(|it| !VOCABULARY.noise.contains(*it)).cloned().collect();
            terms.iter_mut().skip(at).take(phrase.tokens.len()).for_each(|ways| ways.push(meaning.clone()));
        }
        Self { number: plain_code(query), reading: Reading::of(query), terms: terms.into_iter().collect() }
    }

    pub fn finds(&self, entry: &Entry) -> bool {
        plain_code(&entry.part.part_number).contains(&self.number)
            || entry.names().any(|name| self.starts_words_of(&searchable_words(name)))
            || entry.fit(&self.reading).is_some()
            || entry.awaits_side(&self.reading)
    }

    fn starts_words_of(&self, name: &Words) -> bool {
        let starts = |word: &String| {
            name.range::<String, _>((Bound::Included(word), Bound::Unbounded))
                .next()
                .is_some_and(|it| it.starts_with(word))
        };
        self.terms.iter().all(|ways| ways.iter().any(|words| words.iter().all(starts)))
    }
}
