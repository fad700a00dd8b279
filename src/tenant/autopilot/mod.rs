//! Plays the other party, through the same handlers as any caller.

mod luck;
mod repairer;
mod supplier;

use serde_json::Value;

use super::{Backoff, Tenant};
use crate::methods::completion;
use crate::problem::{Problem, Result};
use crate::rpc::{Call, Method};
use crate::world::{Autopilot, Clock, Move, RepairerPilot, Time};

/// The next move, worked out again only after a change.
#[derive(Default)]
pub(super) struct Schedule {
    pub is_current: bool,
    next: Option<(Time, Move)>,
    /// True if the next move could not be worked out.
    is_lost: bool,
    pub backoff: Backoff,
}

impl Schedule {
    /// In real time.
    pub fn due(&self, clock: Clock) -> Option<Time> {
        if self.is_lost { Some(Time::default()) } else { clock.real_time_of(self.next?.0) }
    }
}

fn invoke(call: &mut Call, method: &Method, request: &Value) -> Result<()> {
    method.handler.run(call, &request.to_string()).map(drop)
}

impl Tenant {
    /// Makes every move that has fallen due, in order, each dated when it was due. A passing failure only pauses it.
    pub(super) fn run_autopilot(&mut self, now: Time) {
        let mut moved = self.make_due_moves(now);
        if let Err(problem @ Problem { is_passing: false, .. }) = &moved {
            moved = self.stop_autopilot(problem, now);
        }
        match moved {
            Ok(()) => self.schedule.backoff = Backoff::default(),
            Err(_) => _ = self.schedule.backoff.note_failure(now),
        }
    }

    fn make_due_moves(&mut self, now: Time) -> Result<()> {
        while let Some(header) = self.live_header(now).filter(|_| !self.is_damaged) {
            let world_now = header.clock.reading(now);
            self.plan_next_move(now)?;
            let Some((due, next)) = self.schedule.next.filter(|(due, _)| *due <= world_now) else { break };
            self.make_move(due, next, now)?;
        }
        Ok(())
    }

    fn stop_autopilot(&mut self, problem: &Problem, now: Time) -> Result<()> {
        let stopped = Autopilot { stopped_because: problem.hint().to_string().try_into().ok(), ..Autopilot::default() };
        self.transact(now, |world| world.set_autopilot(stopped))?;
        self.plan_next_move(now)
    }

    pub(super) fn plan_next_move(&mut self, now: Time) -> Result<()> {
        if !self.schedule.is_current {
            self.schedule.is_lost = true;
            self.schedule.next = self.database.begin(now).next_move()?;
            (self.schedule.is_current, self.schedule.is_lost) = (true, false);
        }
        Ok(())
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
        self.commit(&changes, now)
    }
}
