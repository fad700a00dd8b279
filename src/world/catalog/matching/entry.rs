//! How one catalogue part compares with a name.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::reading::{Reading, Words};
use crate::world::{Area, CatalogPart};

/// A catalogue's parts share this many names that are read word by word. Any further alias matches only as it is written.
const NAMES_READ: usize = 20_000;

pub(super) struct Entry<'a> {
    pub part: &'a CatalogPart,
    names_read: usize,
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

fn contradicts(asked: &Words, own: &Words) -> bool {
    !own.is_empty() && !asked.is_subset(own)
}

impl<'a> Entry<'a> {
    pub fn new(part: &'a CatalogPart, parts_in_all: usize) -> Self {
        Self { part, names_read: NAMES_READ.checked_div(parts_in_all).unwrap_or_default(), readings: OnceCell::new() }
    }

    /// Its name first, then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [&self.part.name].into_iter().chain(&self.part.aliases).map(|name| &**name)
    }

    pub fn readings(&self) -> &[Reading] {
        self.readings.get_or_init(|| self.names().take(self.names_read).map(Reading::of).collect())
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
        let qualifiers_differ = || own.options != asked.options || own.noise != asked.noise;
        own.kind == asked.kind
            && !(own.kind.is_empty() && (qualifiers_differ() || own.options.is_empty()))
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
        self.readings().iter().any(|own| own.kind == asked.kind)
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
}
