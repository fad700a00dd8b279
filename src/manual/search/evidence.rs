//! Where a section has a question's terms.

use std::iter::once;

use super::matcher::{Match, Matcher};
use super::real;
use super::sections::{Passage, Section};
use super::terms::{MOST_TERMS, is_filler};
use super::words::words_of;
use crate::manual::plain::cells;

/// A number for each term.
#[derive(Clone, Copy, Default)]
pub struct PerTerm([f64; MOST_TERMS]);

impl PerTerm {
    pub fn of(&self, term: usize) -> f64 {
        self.0.get(term).copied().unwrap_or_default()
    }

    fn combine<'a>(&mut self, matches: impl IntoIterator<Item = &'a Match>, with: fn(f64, f64) -> f64) {
        for found in matches {
            if let Some(value) = self.0.get_mut(found.term) {
                *value = with(*value, found.worth);
            }
        }
    }

    /// The worth of each term's best match.
    fn best<'a>(matches: impl IntoIterator<Item = &'a Match>) -> Self {
        let mut best = Self::default();
        best.combine(matches, f64::max);
        best
    }
}

pub struct InTitle {
    pub has: PerTerm,
    /// How much of the title the question has, from 0 to 1.
    pub share: f64,
}

pub struct InPassage<'a> {
    pub passage: &'a Passage<'a>,
    pub has: PerTerm,
    /// A row's first cell is like a title.
    pub first_cell: InTitle,
}

#[derive(Default)]
pub struct Evidence<'a> {
    /// The titles and the passages that have any term.
    pub titles: Vec<InTitle>,
    pub passages: Vec<InPassage<'a>>,
    pub in_heading: PerTerm,
    pub in_any_title: PerTerm,
    /// In the page's subject, or the heading above.
    pub in_context: PerTerm,
    pub names_subject: bool,
    pub uses: PerTerm,
    pub words: f64,
}

impl InTitle {
    fn new(title: &str, matches: &[Match]) -> Self {
        let places = || words_of(title).enumerate().filter(|(_, word)| !is_filler(word)).map(|(place, _)| place);
        let asked = places().filter(|place| matches.iter().any(|it| it.places.contains(place))).count();
        Self { has: PerTerm::best(matches), share: real(asked) / real(places().count().max(1)) }
    }
}

impl<'a> InPassage<'a> {
    fn new(passage: &'a Passage, matches: &[Match]) -> Self {
        let first_cell = cells(passage.markdown).and_then(|mut cells| cells.next()).unwrap_or_default();
        let length = words_of(first_cell).count();
        let (in_cell, _) = matches.split_at(matches.partition_point(|it| it.places.start < length));
        Self { passage, has: PerTerm::best(matches), first_cell: InTitle::new(first_cell, in_cell) }
    }
}

impl<'a> Evidence<'a> {
    pub fn gather(section: &'a Section, matcher: &mut Matcher<'a>) -> Self {
        let mut evidence =
            Self { in_heading: PerTerm::best(&matcher.read(section.heading).matches), ..Self::default() };
        for title in once(section.heading).chain(section.other_titles.split(';')) {
            let line = matcher.read(title);
            evidence.in_any_title.combine(&line.matches, f64::max);
            evidence.titles.extend((!line.matches.is_empty()).then(|| InTitle::new(title, &line.matches)));
        }
        let in_subject = matcher.read(section.subject()).matches;
        evidence.names_subject = !in_subject.is_empty();
        evidence.in_context = PerTerm::best(in_subject.iter().chain(&matcher.read(section.parent).matches));
        for passage in &section.passages {
            let line = matcher.read(passage.markdown);
            evidence.words += real(line.words);
            evidence.uses.combine(&line.matches, |sum, worth| sum + worth);
            evidence.passages.extend((!line.matches.is_empty()).then(|| InPassage::new(passage, &line.matches)));
        }
        evidence
    }

    /// From 0, if the section lacks the term, to 1.
    pub fn has(&self, term: usize) -> f64 {
        self.in_any_title.of(term).max(self.in_context.of(term)).max(self.uses.of(term)).min(1.0)
    }
}
