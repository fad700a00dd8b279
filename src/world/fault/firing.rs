//! Which fault fires on a call or an event.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fault, FaultEffect, FaultType, Meets, Times};
use crate::problem::Result;
use crate::world::{Id, Time, World};

/// What faults tell one call from another by.
#[derive(Clone, Copy, Debug, Default)]
pub struct CallTraits<'a> {
    pub method: &'a str,
    pub is_read: bool,
    pub integration_id: Option<Id>,
    /// Equal for the same call made again.
    pub fingerprint: u32,
    /// What an earlier release would have stored in its place.
    pub earlier_fingerprint: u32,
    /// Equal for calls that name a job by the same reference.
    pub job: Option<u32>,
}

/// The first call that a fault met, while the fault goes on to meet later ones.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "FaultOnset")]
pub struct Onset {
    /// On the world's clock.
    at: Time,
    /// When it began, in real time.
    real_at: Time,
    /// Whose call began it.
    integration_id: Option<Id>,
    /// A hash by which the same call is known again.
    fingerprint: u32,
    /// A hash of the job's reference, if the call named one.
    job: Option<u32>,
}

/// A fault as it meets one call.
#[derive(Clone, Copy, Debug)]
pub struct Firing {
    pub effect: FaultEffect,
    /// How long ago it met its first call, unless this is that call.
    pub millis_since_onset: Option<i64>,
}

impl Onset {
    /// On whichever clock has gone further, so that a frozen one can't keep an outage going.
    fn age_millis(self, world: &World) -> i64 {
        world.now().millis_since(self.at).max(world.real_now.millis_since(self.real_at))
    }
}

impl Fault {
    fn is_for(&self, integration_id: Option<Id>) -> bool {
        self.integration_id.is_none_or(|id| Some(id) == integration_id)
    }

    fn is_aimed_at(&self, call: &CallTraits) -> bool {
        let fits = match self.effect.kind.meets() {
            Meets::Writes => !call.is_read,
            Meets::Only(methods) => methods.contains(&call.method),
            _ => !self.meets_events(),
        };
        fits && self.is_for(call.integration_id) && self.method.is_pattern_of(call.method)
    }

    fn goes_on_with(&self, onset: Onset, call: &CallTraits) -> bool {
        let is_same_caller = onset.integration_id == call.integration_id;
        // Another worker's call for another job must not take the fault away from this one.
        let may_be_same_job = onset.job.zip(call.job).is_none_or(|(first, later)| first == later);
        match self.effect.kind {
            FaultType::RepeatedError => [call.fingerprint, call.earlier_fingerprint].contains(&onset.fingerprint),
            FaultType::FailedRecovery => call.is_read && is_same_caller && may_be_same_job,
            FaultType::RevokedKey => is_same_caller,
            FaultType::LateQuotes => may_be_same_job && self.is_aimed_at(call),
            _ => self.is_for(call.integration_id),
        }
    }

    /// How much longer it lasts, if it is under way and ends with time.
    pub fn millis_left(&self, world: &World) -> Option<i64> {
        let onset = self.onset.filter(|_| self.effect.kind.lasts_a_while())?;
        Some(i64::from(self.effect.millis()).saturating_sub(onset.age_millis(world)))
    }

    /// What is left of it after it has fired once more.
    fn used_once(self) -> Option<Self> {
        let left = self.times.map(|times| times.get().saturating_sub(1));
        (left != Some(0)).then(|| Self { times: left.map(Times::clamped), onset: None, ..self })
    }
}

impl World<'_> {
    /// From 0 up to 1, and the same in every run if the world has a seed.
    fn roll(&mut self) -> f64 {
        let drawn = self.draw().as_bytes().first_chunk().copied().map_or(0, u32::from_le_bytes);
        f64::from(drawn) / (f64::from(u32::MAX) + 1.0)
    }

    /// Those that can still fire, oldest first.
    pub fn live_faults(&self) -> Result<Vec<Fault>> {
        let end_if_over = |fault: &Fault| match fault.millis_left(self) {
            Some(..=0) => fault.clone().used_once(),
            _ => Some(fault.clone()),
        };
        Ok(self.single::<Vec<Fault>>()?.iter().filter_map(end_if_over).collect())
    }

    /// Lets `edit` change the faults. One that fires on every call costs no write.
    fn edit_faults<T>(&mut self, edit: impl FnOnce(&mut Self, &mut Vec<Fault>) -> T) -> Result<T> {
        let state =
            |fault: &Fault| (fault.id, fault.skip, fault.times.map(Times::get), fault.onset.map(|it| it.real_at));
        let mut faults = self.live_faults()?;
        let value = edit(self, &mut faults);
        if !faults.iter().map(state).eq(self.single::<Vec<Fault>>()?.iter().map(state)) {
            self.set_single(&faults)?;
        }
        Ok(value)
    }

    /// The place of the oldest fault that fires. Each older one that `meets` allows uses up one of its skips.
    fn first_to_fire(&mut self, faults: &mut [Fault], meets: impl Fn(&Fault) -> bool) -> Option<usize> {
        faults.iter_mut().position(|fault| {
            if !meets(fault) {
                return false;
            }
            let skips = fault.skip > 0;
            fault.skip = fault.skip.saturating_sub(1);
            !skips && fault.probability.is_none_or(|chance| self.roll() < chance)
        })
    }

    /// A fault that is under way comes before the oldest other one that fires on this call.
    pub fn take_call_fault(&mut self, call: &CallTraits) -> Result<Option<Firing>> {
        self.edit_faults(|world, faults| {
            let under_way = faults.iter().position(|it| it.onset.is_some_and(|onset| it.goes_on_with(onset, call)));
            let place =
                under_way.or_else(|| world.first_to_fire(faults, |it| it.onset.is_none() && it.is_aimed_at(call)))?;
            let fault = faults.get_mut(place)?;
            let firing =
                Firing { effect: fault.effect, millis_since_onset: fault.onset.map(|it| it.age_millis(world)) };
            let kind = fault.effect.kind;
            if kind.goes_on() && fault.onset.is_none() {
                let CallTraits { integration_id, fingerprint, job, .. } = *call;
                fault.onset =
                    Some(Onset { at: world.now(), real_at: world.real_now, integration_id, fingerprint, job });
            } else if !kind.lasts_a_while() && kind != FaultType::RevokedKey {
                use_once(faults, place);
            }
            Some(firing)
        })
    }

    /// The oldest fault that fires on this event, among the kinds that `fits` allows.
    pub fn take_event_fault(
        &mut self,
        event_type: &str,
        integration_id: Id,
        fits: &dyn Fn(FaultType) -> bool,
    ) -> Result<Option<FaultEffect>> {
        self.edit_faults(|world, faults| {
            let place = world.first_to_fire(faults, |it| {
                it.meets_events()
                    && fits(it.effect.kind)
                    && it.is_for(Some(integration_id))
                    && it.event_type.as_ref().is_none_or(|pattern| pattern.is_pattern_of(event_type))
            })?;
            let effect = faults.get(place)?.effect;
            use_once(faults, place);
            Some(effect)
        })
    }

    /// True if a fault of this type meets the call that is being answered.
    pub fn is_met_by(&self, kind: FaultType) -> bool {
        self.firing.is_some_and(|it| it.effect.kind == kind)
    }
}

fn use_once(faults: &mut Vec<Fault>, place: usize) {
    let left = faults.get(place).cloned().and_then(Fault::used_once);
    faults.splice(place..=place, left);
}
