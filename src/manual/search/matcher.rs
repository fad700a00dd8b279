//! Finds a question's terms in a line. The manual is read anew for each question, since stemming all of it for an
//! index would take a new isolate longer than Cloudflare's free plan allows.

use std::collections::HashMap;
use std::ops::Range;

use super::terms::Term;
use super::words::{stem, words_of};

const STARTS: usize = 1 << 10;

pub struct Match {
    pub term: usize,
    /// Counted in words.
    pub places: Range<usize>,
    pub worth: f64,
}

pub struct Line {
    pub matches: Vec<Match>,
    pub words: usize,
}

/// A term's form, with its stems as numbers.
struct Pattern {
    term: usize,
    stems: Vec<usize>,
    worth: f64,
}

pub struct Matcher<'a> {
    stems: Vec<String>,
    /// Term by term, each with its best form first.
    patterns: Vec<Pattern>,
    /// Whether a wanted stem starts like this. Only the words that do are stemmed.
    starts: [bool; STARTS],
    numbers: HashMap<&'a str, Option<usize>>,
}

/// A word's first two letters, in either case, as a number below `STARTS`.
fn start_of(word: &str) -> usize {
    match word.as_bytes() {
        [first, second, ..] => usize::from(first & 31) << 5 | usize::from(second & 31),
        _ => 0,
    }
}

impl<'a> Matcher<'a> {
    pub fn new(terms: &[Term]) -> Self {
        let mut matcher =
            Self { stems: Vec::new(), patterns: Vec::new(), starts: [false; STARTS], numbers: HashMap::new() };
        for (term, Term { forms, .. }) in terms.iter().enumerate() {
            for form in forms {
                let stems = words_of(&form.phrase).map(|word| matcher.want(word)).collect();
                matcher.patterns.push(Pattern { term, stems, worth: form.worth });
            }
        }
        matcher
    }

    /// Returns the number of the word's stem.
    fn want(&mut self, word: &str) -> usize {
        let (stem, count) = (stem(word), self.stems.len());
        for start in [start_of(word), start_of(&stem)] {
            self.starts.get_mut(start).into_iter().for_each(|is_wanted| *is_wanted = true);
        }
        self.stems.iter().position(|known| *known == stem).unwrap_or_else(|| {
            self.stems.push(stem);
            count
        })
    }

    fn number_of(&mut self, word: &'a str) -> Option<usize> {
        *self.numbers.entry(word).or_insert_with(|| {
            let stem = stem(word);
            self.stems.iter().position(|wanted| *wanted == stem)
        })
    }

    pub fn read(&mut self, markdown: &'a str) -> Line {
        let (mut wanted, mut words) = (Vec::new(), 0_usize);
        for word in words_of(markdown) {
            if self.starts.get(start_of(word)) == Some(&true) {
                wanted.extend(self.number_of(word).map(|stem| (words, stem)));
            }
            words = words.saturating_add(1);
        }
        let mut matches = Vec::<Match>::new();
        let mut rest = wanted.as_slice();
        while let [(place, first), later @ ..] = rest {
            for Pattern { term, stems, worth } in self.patterns.iter().filter(|it| it.stems.first() == Some(first)) {
                let is_whole = (*place..).zip(stems.iter().copied()).eq(rest.iter().copied().take(stems.len()));
                if is_whole && matches.last().is_none_or(|last| (last.term, last.places.start) != (*term, *place)) {
                    matches.push(Match {
                        term: *term,
                        places: *place..place.saturating_add(stems.len()),
                        worth: *worth,
                    });
                }
            }
            rest = later;
        }
        Line { matches, words }
    }
}
