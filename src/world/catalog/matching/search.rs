//! Search as you type: looser than matching, since a person picks from the result.

use super::entry::Entry;
use super::reading::{Reading, Words, is_side};
use super::tokens::{Token, plain_code, singular, tokens_of};
use super::vocabulary::{Phrase, VOCABULARY};

pub(super) struct Query {
    number: String,
    reading: Reading,
    tokens: Vec<Token>,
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

impl Query {
    pub fn new(query: &str) -> Self {
        let mut tokens = tokens_of(query);
        tokens.retain(|token| token.text != "and");
        Self { number: plain_code(query), reading: Reading::of(query), tokens }
    }

    pub fn finds(&self, entry: &Entry) -> bool {
        entry.number.contains(&self.number)
            || entry.names().any(|name| self.starts_words_of(&searchable_words(name)))
            || entry.fit(&self.reading).is_some()
            || entry.awaits_side(&self.reading)
    }

    fn starts_words_of(&self, name: &Words) -> bool {
        let starts = |word: &str| name.iter().any(|own| own.starts_with(word));
        let mut found: Vec<_> = self
            .tokens
            .iter()
            .enumerate()
            .map(|(at, it)| !self.is_side_letter(at) && starts(singular(&it.text)))
            .collect();
        for (at, phrase) in phrases_in(&self.tokens) {
            if phrase.meaning.iter().all(|word| starts(word) || VOCABULARY.noise.contains(word)) {
                found.iter_mut().skip(at).take(phrase.tokens.len()).for_each(|it| *it = true);
            }
        }
        found.into_iter().all(|it| it)
    }

    /// The first "l" is "left", and not the start of "lamp".
    fn is_side_letter(&self, at: usize) -> bool {
        let Some([before @ .., token]) = self.tokens.get(..=at) else { return false };
        token.text.len() == 1
            && before.iter().all(|it| it.text != token.text)
            && VOCABULARY.phrases_at(std::slice::from_ref(token)).flat_map(|it| &it.meaning).any(|it| is_side(it))
    }
}
