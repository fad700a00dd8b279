//! Plays the other party, through the same handlers as any caller.

mod luck;
mod repairer;
mod supplier;

use serde_json::Value;

use super::Tenant;
use crate::methods::completion;
use crate::problem::Result;
use crate::rpc::{Call, Method};
use crate::world::{Autopilot, Move, RepairerPilot, Time};

/// The next move, worked out again only after a change.
#[derive(Default)]
pub(super) struct Schedule {
    pub is_current: bool,
    pub next: Option<(Time, Move)>,
}

fn invoke(call: &mut Call, method: &Method, request: &Value) -> Result<()> {
    method.handler.run(call, &request.to_string()).map(drop)
}

impl Tenant {
    /// Makes every move that has fallen due, in order, each dated when it was due.
    pub(super) fn run_autopilot(&mut self, now: Time) {
        while let Some((due, next)) = self.next_move(now) {
            let Err(problem) = self.make_move(due, next, now) else { continue };
            let stopped =
                Autopilot { stopped_because: problem.hint().to_string().try_into().ok(), ..Autopilot::default() };
            if self.transact(now, |world| world.set_autopilot(stopped)).is_err() {
                // The storage is failing. The next call or wake-up looks again.
                self.schedule = Schedule::default();
                return;
            }
        }
    }

    fn next_move(&mut self, now: Time) -> Option<(Time, Move)> {
        let world_now = self.live_header(now)?.clock.reading(now);
        if !self.schedule.is_current {
            // If the read fails, a move that is already made must not keep asking for a wake-up.
            self.schedule.next = None;
            self.schedule = Schedule { next: self.database.begin(now).next_move().ok()?, is_current: true };
        }
        self.schedule.next.filter(|(due, _)| *due <= world_now)
    }

    fn make_move(&mut self, due: Time, next: Move, now: Time) -> Result<bool> {
        let mut call = Call::new(self.database.begin(now), &self.settings, &self.journal);
        call.world.backdated_ms = call.world.now().millis_since(due);
        match next {
            Move::AnswerOrder { id, supplier_id } => {
                call.business = supplier_id;
                supplier::answer_order(&mut call, id)?;
            }
            Move::AnswerReturn { id, supplier_id } => {
                call.business = supplier_id;
                supplier::answer_return(&mut call, id)?;
            }
            Move::Order => {
                repairer::open_job_and_order(&mut call)?;
                let autopilot = &mut call.world.header_mut().autopilot;
                autopilot.repairer = autopilot.repairer.and_then(RepairerPilot::after_ordering);
            }
        }
        let changes = completion::finish(call.world)?;
        self.commit(changes, now)
    }
}
