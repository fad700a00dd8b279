//! How one catalogue part compares with a name.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::reading::{Reading, Words};
use super::tokens::plain_code;
use crate::world::{Area, CatalogPart};

pub(super) struct Entry<'a> {
    pub part: &'a CatalogPart,
    pub number: String,
    /// Read only when needed: a part asked for by its exact name needs none.
    readings: OnceCell<Vec<Reading>>,
}

/// Decides between parts that all fit. Greater is better, and an earlier field outweighs a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    options: usize,
    same_position: bool,
    same_words: bool,
    noise_differences: Reverse<usize>,
}

/// The same word, or a likely slip of the fingers.
fn resembles(one: &str, other: &str) -> bool {
    one == other
        || (one.len().min(other.len()) > 4
            && one.len().abs_diff(other.len()) < 3
            && one.chars().take(3).eq(other.chars().take(3)))
}

fn contradicts(asked: &Words, own: &Words) -> bool {
    !own.is_empty() && !asked.is_subset(own)
}

impl<'a> Entry<'a> {
    pub fn new(part: &'a CatalogPart) -> Self {
        Self { part, number: plain_code(&part.part_number), readings: OnceCell::new() }
    }

    /// Its name first, then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [&self.part.name].into_iter().chain(&self.part.aliases).map(|name| &**name)
    }

    fn readings(&self) -> &[Reading] {
        self.readings.get_or_init(|| self.names().map(Reading::of).collect())
    }

    /// A name may leave the position out, or add one that is true of the part.
    fn is_placed(&self, own: &Reading, asked: &Reading) -> bool {
        let area = match self.part.area {
            Some(Area::Front) => Some("front"),
            Some(Area::Rear) => Some("rear"),
            _ => own.usual_position,
        };
        asked.positions.difference(&own.positions).all(|added| own.positions.is_empty() && area == Some(added))
    }

    fn fits_but_for_side(&self, own: &Reading, asked: &Reading) -> bool {
        let qualifiers_differ = own.options != asked.options || own.noise != asked.noise;
        own.part == asked.part
            && !(own.part.is_empty() && (qualifiers_differ || own.options.is_empty()))
            && own.options.is_subset(&asked.options)
            && self.is_placed(own, asked)
    }

    pub fn fit(&self, asked: &Reading) -> Option<Fit> {
        let fitting =
            self.readings().iter().filter(|own| own.sides == asked.sides && self.fits_but_for_side(own, asked));
        let fits = fitting.map(|own| Fit {
            options: own.options.len(),
            same_position: own.positions == asked.positions,
            same_words: own.words == asked.words,
            noise_differences: Reverse(own.noise.symmetric_difference(&asked.noise).count()),
        });
        fits.max().filter(|_| !self.is_elsewhere(asked))
    }

    /// Whether it would fit if the name chose one side.
    pub fn awaits_side(&self, asked: &Reading) -> bool {
        asked.sides.len() != 1 && self.readings().iter().any(|own| self.fits_but_for_side(own, asked))
    }

    /// Whether the name is of this kind of part, on whichever side or end.
    pub fn is_kind(&self, asked: &Reading) -> bool {
        !asked.part.is_empty() && self.readings().iter().any(|own| own.part == asked.part)
    }

    /// Whether the name says another side or position than the part's own.
    pub fn is_elsewhere(&self, asked: &Reading) -> bool {
        let Some(own) = self.readings().first() else { return false };
        let mut positions = own.positions.clone();
        if positions.is_empty() {
            positions.extend(own.usual_position.map(String::from));
        }
        let other_end = contradicts(&asked.positions, &positions) && asked.positions.is_disjoint(&positions);
        contradicts(&asked.sides, &own.sides) || (other_end && !self.is_placed(own, asked))
    }

    /// Greater is nearer. Nothing unless the name has at least half of the words of one of the part's names.
    pub fn nearness(&self, asked: &Reading) -> Option<impl Ord + use<>> {
        let said = |word: &&String| asked.words.iter().chain(&asked.part).any(|it| resembles(it, word));
        let overlaps = self.readings().iter().filter_map(|own| {
            let shared = own.words.iter().filter(said).count();
            let missing = own.words.len().saturating_sub(shared);
            (shared > 0 && shared >= missing).then_some((missing == 0, shared))
        });
        let (whole, shared) = overlaps.max()?;
        Some((self.is_kind(asked), whole, !self.is_elsewhere(asked), shared))
    }
}
