//! How well a section answers a question: BM25 for its text, and more for a title or one passage that has the terms.
//!
//! The numbers here are fitted on questions such as those in `tests/rules/search/tuned.json`. Never tune on those in
//! `held-out.json`: they measure the result.

use super::evidence::{Evidence, InPassage, InTitle};
use super::real;
use super::sections::{Kind, Passage};

/// In a section of the usual length, this many uses of a term earn half of what its text can.
const HALF_USES: f64 = 1.2;
const USUAL_WORDS: f64 = 150.0;

pub struct Ranking {
    /// One for each term. They add up to 1.
    weights: Vec<f64>,
    /// Such as `--jobs` and `idle_seconds`, whose words alone are common.
    names: Vec<String>,
}

/// A guide is the better answer, unless the question asks for the other kind of page.
fn standing(kind: Kind, is_asked_for: bool) -> f64 {
    match kind {
        Kind::Guide => 1.0,
        Kind::Type if is_asked_for => 1.3,
        Kind::Background if is_asked_for => 0.95,
        Kind::Method => 0.9,
        Kind::Background => 0.7,
        Kind::Type => 0.5,
    }
}

impl Ranking {
    pub fn new(all: &[Evidence], terms: usize, names: Vec<String>) -> Self {
        let weight = |term| {
            let holders: f64 = all.iter().map(|it| it.has(term)).sum();
            let rarity = if holders > 0.0 { (1.0 + real(all.len()) / (holders + 4.0)).ln() } else { 0.0 };
            // A word that no title has is seldom what the question is about, however rare it is.
            if all.iter().any(|it| it.in_any_title.of(term) > 0.0) { rarity } else { 0.7 * rarity }
        };
        let weights: Vec<_> = (0..terms).map(weight).collect();
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Self { weights: weights.iter().map(|weight| weight / total).collect(), names }
    }

    fn mean(&self, of_term: &dyn Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(term, weight)| weight * of_term(term)).sum()
    }

    fn of_text(&self, section: &Evidence) -> f64 {
        let half_uses = HALF_USES * f64::midpoint(1.0, section.words / USUAL_WORDS);
        self.mean(&|term| section.uses.of(term) / (section.uses.of(term) + half_uses))
    }

    fn of_title(&self, title: &InTitle, section: &Evidence) -> f64 {
        self.mean(&|term| title.has.of(term).max(0.7 * section.in_context.of(term))) * (0.4 + title.share * title.share)
    }

    /// So a row can win for its long table.
    fn of_passage(&self, found: &InPassage) -> f64 {
        let InPassage { passage, has, first_cell } = found;
        let worth = self.mean(&|term| 0.5 * has.of(term) + 0.5 * first_cell.share * first_cell.has.of(term));
        let has_name = |name: &String| passage.markdown.to_ascii_lowercase().contains(name);
        let worth = if self.names.iter().any(has_name) { 2.0 + 2.0 * worth } else { worth };
        if passage.is_code { 0.5 * worth } else { worth }
    }

    /// The best one, of those that add a term to the heading's.
    pub fn passage_to_show<'a>(&self, section: &Evidence<'a>) -> Option<&'a Passage<'a>> {
        let adds = |it: &&InPassage| (0..self.weights.len()).any(|term| it.has.of(term) > section.in_heading.of(term));
        let telling = section.passages.iter().rev().filter(adds);
        Some(telling.max_by(|a, b| self.of_passage(a).total_cmp(&self.of_passage(b)))?.passage)
    }

    pub fn of_section(&self, section: &Evidence, kind: Kind) -> f64 {
        let headings = self.mean(&|term| section.in_any_title.of(term).max(0.4 * section.in_context.of(term)));
        let best_title = section.titles.iter().map(|it| self.of_title(it, section)).fold(0.0, f64::max);
        let best_passage = section.passages.iter().map(|it| self.of_passage(it)).fold(0.0, f64::max);
        standing(kind, section.names_subject) * (self.of_text(section) + headings + best_title + best_passage)
    }
}
