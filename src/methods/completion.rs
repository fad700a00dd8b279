//! Fires `job.completed`. The world notes where a job's status changes, so no method has to think of it.

use super::views;
use crate::problem::Result;
use crate::webhooks::{EventType, outbox};
use crate::world::{Changes, World};

/// Ends a piece of work. The event of each job that it completed follows its own events.
pub fn finish(mut world: World) -> Result<Changes> {
    for job in std::mem::take(&mut world.completed_jobs) {
        outbox::emit_aside(&mut world, EventType::JobCompleted, job.business_id, job.id, &views::Job::from(&job))?;
    }
    world.finish()
}
