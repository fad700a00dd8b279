//! Fires `job.completed`, whichever call brings that about.

use super::views;
use crate::rpc::prelude::*;
use crate::webhooks::outbox;
use crate::world::{JobKey, JobStatus};

/// Runs `work`. If that completes the job, its event follows those of `work`.
pub fn watching<T>(call: &mut Call, owner: Id, job_id: Id, work: impl FnOnce(&mut Call) -> Result<T>) -> Result<T> {
    let before = call.world.job(owner, &JobKey::Id(job_id))?.status();
    let response = work(call)?;
    let job = call.world.job(owner, &JobKey::Id(job_id))?;
    if before != JobStatus::Completed && job.status() == JobStatus::Completed {
        outbox::emit_aside(&mut call.world, EventType::JobCompleted, owner, job_id, &views::Job::from(&*job))?;
    }
    Ok(response)
}
