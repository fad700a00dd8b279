//! Decides when the object's alarm must be set. `alarm.js` sets it, and outlasts a trap.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use worker::State;

use crate::tenant::Armed;
use crate::world::Time;

#[wasm_bindgen]
extern "C" {
    type Keeper;

    /// `entry.js` adds it to the object's storage.
    #[wasm_bindgen(method, js_name = wakeAt)]
    fn wake_at(this: &Keeper, time: f64);
}

#[derive(Clone, Default)]
pub struct Alarm(Rc<RefCell<Armed>>);

impl Alarm {
    #[expect(clippy::cast_precision_loss, reason = "times are far below 2^53")]
    pub fn bring_forward(&self, state: &State, wanted: Option<Time>, now: Time) {
        let earlier = self.0.borrow_mut().bring_forward(wanted, now);
        if let Some(at) = earlier {
            state.storage().as_raw().unchecked_ref::<Keeper>().wake_at(at.millis() as f64);
        }
    }

    pub fn is_set(&self) -> bool {
        self.0.borrow().is_set()
    }

    /// It has gone off, or was deleted with the storage.
    pub fn forget(&self) {
        self.0.take();
    }
}
