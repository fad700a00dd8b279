//! All of an engine's tenants.
//!
//! A trap can't unwind, so whatever was borrowed stays borrowed. A tenant is therefore taken out of its slot while it
//! works, and nothing shared is held meanwhile. After a trap only that one is missing, and it is opened again.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::host::{Databases, Host};
use super::storage::{FileSql, SharedRows, file_name};
use crate::limits;
use crate::platform::new_entropy;
use crate::problem::{Code, Problem, Result};
use crate::rpc::Reply;
use crate::settings::Settings;
use crate::tenant::{Allowance, Armed, Backoff, Step, Stores, Tenant, Ticket};
use crate::world::Time;

/// About what a tenant takes besides its rows.
const TENANT_BYTES: usize = 16 * 1024;

#[derive(Default)]
pub struct Slot {
    tenant: Cell<Option<Box<Tenant>>>,
    world: RefCell<SharedRows>,
    journal: RefCell<SharedRows>,
    pub watchers: Cell<usize>,
    /// The host's number for each call whose reply is held.
    pub held: RefCell<BTreeMap<Ticket, f64>>,
    timer: RefCell<Armed>,
    /// For failures after which no step says when to wake the tenant.
    backoff: Cell<Backoff>,
    counted_bytes: Cell<usize>,
}

pub struct Tenants {
    pub host: Host,
    pub settings: Rc<Settings>,
    databases: Option<Databases>,
    slots: RefCell<BTreeMap<Rc<str>, Rc<Slot>>>,
    at_work: Cell<Option<Rc<str>>>,
    bytes: Cell<usize>,
    /// How many stored worlds had already expired when they were opened.
    pub found_expired: Cell<usize>,
}

impl Tenants {
    pub fn new(host: Host, databases: Option<Databases>, settings: Rc<Settings>) -> Self {
        let (slots, at_work, bytes, found_expired) = Default::default();
        Self { host, settings, databases, slots, at_work, bytes, found_expired }
    }

    /// What the host knows a tenant by.
    pub fn key_of(&self, object_name: String) -> Result<String> {
        if self.databases.is_some() { file_name(&object_name) } else { Ok(object_name) }
    }

    pub fn keys(&self) -> Vec<Rc<str>> {
        self.slots.borrow().keys().cloned().collect()
    }

    pub fn is_full(&self) -> bool {
        self.bytes.get() / limits::MIB >= self.settings.memory_limit_mib
    }

    pub fn refusal_when_full(&self) -> Problem {
        Code::QuotaExceeded.because(format!(
            "the limit is {} MB for all tenants together; reuse a tenant with world.reset, let some expire, or raise \
             the setting MEMORY_LIMIT_MB",
            self.settings.memory_limit_mib
        ))
    }

    fn slot(&self, key: &str) -> (Rc<str>, Rc<Slot>) {
        let known = self.slots.borrow().get_key_value(key).map(|(key, slot)| (key.clone(), slot.clone()));
        known.unwrap_or_else(|| {
            let (key, slot) = (Rc::<str>::from(key), Rc::<Slot>::default());
            self.slots.borrow_mut().insert(key.clone(), slot.clone());
            (key, slot)
        })
    }

    fn file_of(&self, databases: &Databases, key: &str) -> FileSql {
        FileSql { host: self.host.clone(), databases: databases.clone(), tenant: key.into() }
    }

    fn open(&self, key: &str, slot: &Slot, now: Time) -> Result<Box<Tenant>> {
        let stores = match &self.databases {
            Some(databases) => Stores::in_sql(|| self.file_of(databases, key)),
            None => Stores {
                world: Box::new(slot.world.borrow().clone()),
                journal: Box::new(slot.journal.borrow().clone()),
                ..Stores::in_memory()
            },
        };
        let tenant = new_entropy().and_then(|entropy| Tenant::open(stores, entropy, self.settings.clone()));
        let tenant = tenant.inspect_err(|problem| {
            if problem.is_passing {
                self.wake_after_pause(key, slot, now);
            }
        })?;
        self.found_expired.update(|count| count.saturating_add(tenant.has_expired(now).into()));
        Ok(Box::new(tenant))
    }

    /// Lets `work` use a tenant, and then does whatever that has made due.
    pub fn run<T>(&self, key: &str, now: Time, work: impl FnOnce(&mut Tenant, &Slot) -> Result<T>) -> Result<T> {
        let (key, slot) = self.slot(key);
        self.at_work.set(Some(key.clone()));
        let result = slot.tenant.take().map_or_else(|| self.open(&key, &slot, now), Ok).and_then(|mut tenant| {
            tenant.watchers = slot.watchers.get();
            let result = work(&mut tenant, &slot);
            tenant.watchers = slot.watchers.get();
            self.carry_out(&key, &slot, tenant.step(Allowance::UNLIMITED, now), now);
            slot.tenant.set(Some(tenant).filter(|tenant| !tenant.is_vacant()));
            result
        });
        self.at_work.set(None);
        self.account_for(&key, &slot, now);
        result
    }

    pub fn wake(&self, key: &str, now: Time) -> Result<()> {
        let (_, slot) = self.slot(key);
        slot.timer.take();
        let wake = |tenant: &mut Tenant, slot: &Slot| {
            let woken = tenant.wake(now);
            // Without a world, the step asks for no wake-up.
            if woken.is_err() && tenant.is_vacant() {
                self.wake_after_pause(key, slot, now);
            }
            woken
        };
        self.run(key, now, wake).inspect(|()| slot.backoff.set(Backoff::default()))
    }

    fn wake_after_pause(&self, key: &str, slot: &Slot, now: Time) {
        let mut backoff = slot.backoff.get();
        self.wake_by(key, slot, Some(backoff.note_failure(now)), now);
        slot.backoff.set(backoff);
    }

    #[expect(clippy::cast_precision_loss, reason = "times are far below 2^53")]
    fn wake_by(&self, key: &str, slot: &Slot, at: Option<Time>, now: Time) {
        let earlier = slot.timer.borrow_mut().bring_forward(at, now);
        if let Some(at) = earlier {
            self.host.wake_at(key, Some(at.millis() as f64));
        }
    }

    fn carry_out(&self, key: &str, slot: &Slot, Step { replies, posts, notices, timer_at, alarm_at }: Step, now: Time) {
        for (ticket, reply) in replies {
            let call = slot.held.borrow_mut().remove(&ticket);
            if let Some(call) = call {
                self.host.reply(call, reply);
            }
        }
        for outgoing in posts {
            self.host.send(key, outgoing);
        }
        if !notices.is_empty() {
            self.host.notify(key, notices);
        }
        self.wake_by(key, slot, timer_at.into_iter().chain(alarm_at).min(), now);
    }

    /// Brings the total up to date, and forgets a tenant that has nothing left.
    fn account_for(&self, key: &str, slot: &Slot, now: Time) {
        let tenant = slot.tenant.take();
        let rows = slot.world.borrow().bytes().saturating_add(slot.journal.borrow().bytes());
        let is_kept = tenant.is_some() || rows > 0 || slot.backoff.get().next_try.is_some_and(|at| now < at);
        slot.tenant.set(tenant);
        let bytes = if is_kept { rows.saturating_add(TENANT_BYTES) } else { 0 };
        self.bytes.set(self.bytes.get().saturating_sub(slot.counted_bytes.replace(bytes)).saturating_add(bytes));
        if !is_kept {
            self.slots.borrow_mut().remove(key);
            self.host.wake_at(key, None);
        }
    }

    /// Fails the held calls of the tenant that a trap has cut off. It is opened again when it is next used or woken.
    pub fn recover(&self, failure: &Problem, now: Time) {
        let Some(key) = self.at_work.take() else { return };
        let (_, slot) = self.slot(&key);
        self.databases.as_ref().inspect(|databases| self.file_of(databases, &key).roll_back());
        for rows in [&slot.world, &slot.journal].into_iter().filter(|rows| !rows.borrow().are_whole()) {
            rows.take();
        }
        for call in slot.held.take().into_values() {
            self.host.reply(call, Reply::refusal(failure));
        }
        slot.timer.take();
        self.wake_after_pause(&key, &slot, now);
    }
}
