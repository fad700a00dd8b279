//! What decides whether a supplier's habit strikes an order or a return.

use std::ops::RangeInclusive;

use crate::problem::Result;
use crate::world::{Chance, Id, Line, Order, Record, Return, World, derived_id, is_default, roll_for};

/// The same luck always gives the same answer to a question.
#[derive(Clone, Copy)]
pub(super) struct Luck {
    key: Id,
    /// False if the luck comes from what was ordered, and no id may sway it.
    follows_ids: bool,
}

/// A record that a supplier answers.
pub(super) trait Asking: Record {
    fn id(&self) -> Id;
    /// Who is asked for what. It has no id that differs between runs, and the supplier's answer doesn't change it.
    fn content(&self) -> (Id, Vec<String>);
}

fn sorted(lines: impl Iterator<Item = String>) -> Vec<String> {
    lines.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

impl Asking for Order {
    fn id(&self) -> Id {
        self.id
    }

    fn content(&self) -> (Id, Vec<String>) {
        (self.supplier_id, sorted(self.lines.iter().chain(&self.dropped_lines).map(|line| line.name.to_string())))
    }
}

impl Asking for Return {
    fn id(&self) -> Id {
        self.id
    }

    fn content(&self) -> (Id, Vec<String>) {
        (self.supplier_id, sorted(self.lines.iter().map(|line| line.name.to_string())))
    }
}

impl Luck {
    /// It comes from the record's id. Under the setting `CHANCE_SEED` it comes from the record's content and from how
    /// many like it were answered before, so that runs with other ids, and with orders in another order, meet the same habits.
    pub fn of<T: Asking>(world: &mut World, record: &T) -> Result<Self> {
        // With no habit nothing hangs on the luck, so there is nothing to count.
        let has_habits = world.header().autopilot.supplier.is_some_and(|pilot| !is_default(&pilot.habits));
        let Some(seed) = world.chance_seed().filter(|_| has_habits) else {
            return Ok(Self { key: record.id(), follows_ids: true });
        };
        let (supplier_id, names) = record.content();
        let content = [seed.as_bytes(), supplier_id.as_bytes(), names.join("\n").as_bytes()].concat();
        let alike = world.count_up(&format!("{}:{}", T::KIND, derived_id(&[&content])))?;
        let key = derived_id(&[&content, alike.to_string().as_bytes()]);
        Ok(Self { key, follows_ids: false })
    }

    pub fn meets(self, chance: Chance, habit: &str) -> bool {
        chance.is_met_by(roll_for(self.key, habit))
    }

    pub fn within(self, range: RangeInclusive<u32>, question: &str) -> u32 {
        let choices = range.end().saturating_sub(*range.start()).saturating_add(1);
        range.start().saturating_add(roll_for(self.key, question).checked_rem(choices).unwrap_or_default())
    }

    /// The line that a habit would strike.
    pub fn pick(self, lines: Vec<Line>, habit: &str) -> Option<Line> {
        let key_of = |line: &Line| {
            if self.follows_ids { line.part_id } else { derived_id(&[self.key.as_bytes(), line.name.as_bytes()]) }
        };
        lines.into_iter().min_by_key(|line| roll_for(key_of(line), habit))
    }
}
