//! The trade's words, from `seed/part-vocabulary.json`. `docs/part-names.md` explains its sections.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::Deserialize;

use super::tokens::{Gap, Token, singular, tokens_of};

const FORMAT: u32 = 1;

#[derive(Default, Deserialize)]
pub(super) struct Vocabulary {
    format: u32,
    synonyms: BTreeMap<String, Vec<String>>,
    pub noise: BTreeSet<String>,
    pub options: BTreeSet<String>,
    pub fittings: BTreeSet<String>,
    pub together: BTreeMap<String, Vec<Vec<String>>>,
    pub parts: Vec<KnownPart>,
    /// By first word, the longest first.
    #[serde(skip)]
    phrases: BTreeMap<String, Vec<Phrase>>,
}

#[derive(Deserialize)]
pub(super) struct KnownPart {
    pub name: String,
    pub position: Option<String>,
    pub also: Vec<String>,
}

pub(super) struct Phrase {
    pub tokens: Vec<Token>,
    pub meaning: Vec<String>,
}

// The file is compiled in, so the tests of part names fail if it can't be read.
pub(super) static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let parsed = serde_json::from_str::<Vocabulary>(include_str!("../../../../seed/part-vocabulary.json"));
    parsed.ok().filter(|it| it.format == FORMAT).unwrap_or_default().indexed()
});

impl Phrase {
    fn starts(&self, text: &[Token]) -> bool {
        let same = |(own, given): (&Token, &Token)| singular(&own.text) == singular(&given.text);
        let joined = |(own, given): (&Token, &Token)| match own.gap {
            Gap::Space => given.gap != Gap::Break,
            exact => given.gap == exact,
        };
        let pairs = || self.tokens.iter().zip(text);
        self.tokens.len() <= text.len() && pairs().all(same) && pairs().skip(1).all(joined)
    }
}

impl Vocabulary {
    fn indexed(mut self) -> Self {
        let synonyms = self.synonyms.iter().flat_map(|(usual, others)| {
            others.iter().map(|other| (other, usual.split(' ').map(String::from).collect()))
        });
        let qualifiers = self.noise.iter().chain(&self.options).map(|phrase| (phrase, vec![phrase.clone()]));
        for (written, meaning) in synonyms.chain(qualifiers) {
            let tokens = tokens_of(written);
            let Some(first) = tokens.first() else { continue };
            self.phrases.entry(singular(&first.text).into()).or_default().push(Phrase { tokens, meaning });
        }
        for phrases in self.phrases.values_mut() {
            phrases.sort_by_key(|it| Reverse((it.tokens.len(), it.tokens.last().map(|last| last.gap))));
        }
        self
    }

    /// The phrases that the text starts with, the longest first.
    pub fn phrases_at(&self, text: &[Token]) -> impl Iterator<Item = &Phrase> {
        let alike = text.first().and_then(|first| self.phrases.get(singular(&first.text)));
        alike.into_iter().flatten().filter(|phrase| phrase.starts(text))
    }
}
