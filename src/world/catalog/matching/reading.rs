//! Splits a name into side, position, part and qualifiers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::tokens::{Gap, Token, singular, tokens_of};
use super::vocabulary::{KnownPart, VOCABULARY};

pub(super) type Words = BTreeSet<String>;

/// What the vocabulary makes of "R/R", which is "right rear" or "remove and replace".
const RIGHT_REAR_OR_OPERATION: &str = "r/r";

#[derive(Default)]
pub(super) struct Reading {
    /// "left", "right", both or neither.
    pub sides: Words,
    /// "front", "rear", both or neither.
    pub positions: Words,
    /// The words that name the part, unknown ones included.
    pub words: Words,
    /// The same in alphabetical order with spaces between, under the part's usual name if the vocabulary knows it.
    pub kind: String,
    /// Where such a part always is.
    pub usual_position: Option<&'static str>,
    /// What tells one variant of a part from another.
    pub options: Words,
    pub noise: Words,
}

/// Each way of naming a known part, by its words.
static FORMS: LazyLock<BTreeMap<Words, Vec<(Reading, &KnownPart)>>> = LazyLock::new(|| {
    let mut forms = BTreeMap::<_, Vec<_>>::new();
    for part in &VOCABULARY.parts {
        for name in [&part.name].into_iter().chain(&part.also) {
            let form = Reading::word_by_word(name);
            forms.entry(form.words.clone()).or_default().push((form, part));
        }
    }
    forms
});

pub(super) fn is_side(word: &str) -> bool {
    matches!(word, "left" | "right")
}

fn is_position(word: &str) -> bool {
    matches!(word, "front" | "rear")
}

/// A line number, year, price, quantity, engine size, paint or model code. Not "H4" or "55W", which suggest a bulb.
fn is_figure(word: &str) -> bool {
    let letters: String = word.chars().filter(|c| !c.is_ascii_digit()).collect();
    let digits = word.len().saturating_sub(letters.len());
    let is_unit = matches!(letters.as_str(), "" | "x" | "s" | "e" | "l" | "d" | "dr" | "wd" | "my" | "pc" | "ea");
    let is_paint_code = matches!(word.as_bytes(), [b'0'..=b'9', _, b'0'..=b'9']);
    is_paint_code || (digits > 0 && is_unit) || (digits > 2 && letters.len() < 5)
}

/// The vocabulary's usual words for a name, in clauses. "With" and "without" start one, as punctuation does.
fn clauses_of(mut rest: &[Token]) -> Vec<Vec<&str>> {
    let (mut clauses, mut clause) = (Vec::new(), Vec::new());
    while let Some(first) = rest.first() {
        let (length, meaning) = match VOCABULARY.phrases_at(rest).next() {
            Some(phrase) => (phrase.tokens.len(), phrase.meaning.iter().map(String::as_str).collect()),
            None => (1, vec![singular(&first.text)]),
        };
        if first.gap == Gap::Break || matches!(meaning.as_slice(), ["with" | "without"]) {
            clauses.push(std::mem::take(&mut clause));
        }
        clause.extend(meaning);
        rest = rest.get(length..).unwrap_or_default();
    }
    clauses.push(clause);
    clauses
}

impl Reading {
    pub fn of(name: &str) -> Self {
        Self::word_by_word(name).with_kind()
    }

    /// Each stretch of a name between punctuation, "and" and figures, as if it were a name by itself.
    pub fn of_stretches(name: &str) -> Vec<Self> {
        let tokens = tokens_of(name);
        let clauses = clauses_of(&tokens);
        let naming = clauses.iter().filter(|clause| !matches!(clause.first(), Some(&("with" | "without"))));
        let stretches = naming.flat_map(|clause| clause.split(|word| *word == "and" || is_figure(word)));
        let read = |words: &[&str]| {
            let mut reading = Self::default();
            for word in words {
                reading.add(word);
            }
            reading.with_kind()
        };
        stretches.filter(|words| !words.is_empty()).map(read).collect()
    }

    fn with_kind(mut self) -> Self {
        // "Bar clip" is the clip of whatever "bar" is.
        let (fittings, owner): (Words, Words) =
            self.words.iter().cloned().partition(|word| VOCABULARY.fittings.contains(word));
        let known = self.known_as(&self.words).map(|part| (part, Words::new()));
        let words = match known.or_else(|| self.known_as(&owner).map(|part| (part, fittings))) {
            Some((known, fittings)) => {
                self.usual_position = known.position.as_deref().filter(|_| fittings.is_empty());
                known.name.split(' ').map(String::from).chain(fittings).collect()
            }
            None => self.words.clone(),
        };
        self.kind = Vec::from_iter(words).join(" ");
        self
    }

    fn known_as(&self, words: &Words) -> Option<&'static KnownPart> {
        let said = |form: &Self| form.positions.is_subset(&self.positions) && form.noise.is_subset(&self.noise);
        FORMS.get(words)?.iter().find(|(form, _)| said(form)).map(|(_, part)| *part)
    }

    fn word_by_word(name: &str) -> Self {
        let tokens = tokens_of(name);
        let mut reading = Self::default();
        for clause in clauses_of(&tokens) {
            match clause.as_slice() {
                ["with", equipment @ ..] => reading.add_equipment("", equipment),
                ["without", equipment @ ..] => reading.add_equipment("without ", equipment),
                words => words.iter().for_each(|word| reading.add(word)),
            }
        }
        let written = |word: &String| tokens.iter().any(|token| singular(&token.text) == word);
        for (meaning, groups) in &VOCABULARY.together {
            if groups.iter().any(|group| group.iter().all(written)) {
                reading.add(meaning);
            }
        }
        if reading.words.remove(RIGHT_REAR_OR_OPERATION) && reading.sides.is_empty() && reading.positions.is_empty() {
            reading.add("right");
            reading.add("rear");
        }
        reading
    }

    fn add(&mut self, word: &str) {
        let set = match word {
            _ if is_side(word) => &mut self.sides,
            _ if is_position(word) => &mut self.positions,
            _ if VOCABULARY.noise.contains(word) => &mut self.noise,
            _ if VOCABULARY.options.contains(word) || is_figure(word) => &mut self.options,
            _ => &mut self.words,
        };
        set.insert(word.into());
    }

    /// What follows "w/" or "w/o" describes the car, whatever parts it names: "w/o fog lamps".
    fn add_equipment(&mut self, prefix: &str, mut equipment: &[&str]) {
        while let [before @ .., last] = equipment {
            // In "w/o heater glass" the glass may be what is wanted.
            let may_be_the_part = VOCABULARY.fittings.contains(*last) && before.last().is_some_and(|it| *it != "and");
            if !(is_side(last) || is_position(last) || may_be_the_part) {
                break;
            }
            self.add(last);
            equipment = before;
        }
        for word in equipment {
            if is_side(word) {
                self.add(word);
            } else {
                self.options.insert(format!("{prefix}{word}"));
            }
        }
    }
}
