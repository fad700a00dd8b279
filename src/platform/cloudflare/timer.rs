//! The object's one timer. While a timer is pending the object can't sleep, and is billed.

use std::cell::RefCell;
use std::time::Duration;

use futures_util::future::{AbortHandle, abortable};
use worker::Delay;
use worker::wasm_bindgen_futures::spawn_local;

use super::now;
use crate::world::Time;

fn until(time: Time) -> Duration {
    Duration::from_millis(time.millis_since(now()).max(1).unsigned_abs())
}

#[derive(Default)]
pub struct Timer(RefCell<Option<(Time, AbortHandle)>>);

impl Timer {
    /// Replaces the timer, unless it is already set for that time. Without a time it is only cancelled.
    pub fn set(&self, time: Option<Time>, ring: impl FnOnce() + 'static) {
        if self.0.borrow().as_ref().map(|(set_for, _)| *set_for) == time {
            return;
        }
        self.cancel();
        let Some(time) = time else { return };
        let (delay, handle) = abortable(Delay::from(until(time)));
        self.0.replace(Some((time, handle)));
        spawn_local(async move {
            if delay.await.is_ok() {
                ring();
            }
        });
    }

    pub fn cancel(&self) {
        self.0.take().inspect(|(_, handle)| handle.abort());
    }
}
