//! A world that is too damaged to open refuses every call, until it is replaced or its idle time is over.

use super::Tenant;
use crate::problem::{Code, Problem, Result};
use crate::world::{Batch, Changes, Header, KeyRange, Time, parse_row, to_json};

const FOUND_AT: &str = "found_at";

/// Deleting the storage was the last resort, so this advises no reset.
fn beyond_repair(problem: Problem) -> Problem {
    let cause = "this tenant's database is damaged, and can't be replaced; use another tenant";
    if problem.is_damage() { Code::Internal.because(cause) } else { problem }
}

impl Tenant {
    /// Reads a damaged world again, and fails unless it has become sound or its time is up.
    pub fn require_sound(&mut self, now: Time) -> Result<()> {
        if !self.is_damaged {
            return Ok(());
        }
        match self.load() {
            Err(problem) if problem.is_damage() => {
                if self.database.header().is_none() {
                    let found_at = self.damage_found_at(now);
                    let expires_at = *self.lease(found_at).end();
                    self.database.assume_header(Header { active_at: Some(found_at), expires_at, ..Header::default() });
                }
                if self.is_alive(now) { Err(problem) } else { Ok(()) }
            }
            loaded => loaded.map(|()| self.is_damaged = false),
        }
    }

    /// Without a header nothing says when the world was last used, so its idle time counts from here.
    fn damage_found_at(&mut self, now: Time) -> Time {
        let noted = self.damage_note.get(FOUND_AT).ok().flatten();
        noted.and_then(|text| parse_row(&text).ok()).unwrap_or_else(|| {
            // If the note can't be stored, the count starts again when the tenant is next opened.
            let _ = to_json(&now)
                .and_then(|text| self.damage_note.commit(&Batch { puts: vec![(FOUND_AT, &text)], ..Batch::default() }));
            now
        })
    }

    /// A note that outlasted its damage would cut short the idle time after the next.
    pub(super) fn drop_damage_note(&mut self) -> Result<()> {
        if self.database.header().is_none() || self.damage_note.get(FOUND_AT)?.is_none() {
            return Ok(());
        }
        self.damage_note.commit(&Batch { cleared: Some(KeyRange::everything()), ..Batch::default() })
    }

    /// Where damage keeps the old world's rows from being deleted one by one, the whole database goes.
    pub(super) fn replace_if_damaged(&mut self, problem: Problem, changes: &Changes) -> Result<()> {
        problem.unless_damage()?;
        self.erase().map_err(beyond_repair)?;
        self.database.commit(changes).map_err(beyond_repair)
    }
}
