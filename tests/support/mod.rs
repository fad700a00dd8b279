//! A tenant on virtual time, driven through the same entry points as the hosts.

mod store;

use std::rc::Rc;

use rails_sandbox::assets::Assets;
use rails_sandbox::routing;
use rails_sandbox::rpc::{Body, Head, Method, Reply};
use rails_sandbox::settings::Settings;
use rails_sandbox::tenant::{Allowance, Armed, Outcome, Stores, Tenant, Ticket, method_named};
use rails_sandbox::webhooks::PostResult;
use rails_sandbox::world::{MemoryStore, Random, Time};
use serde_json::{Value, json};
use store::WatchedStore;

pub type Pair = (&'static str, &'static str);
pub const REPAIRER: Pair = ("Bearer partly_demo_repairer_3f8a1c0d9e2b4a67b1c2", "0c000000-0000-4000-8000-000000000001");
pub const SUPPLIER: Pair = ("Bearer partly_demo_supplier_8b4e2f1a6c0d3e9f7a25", "0c000000-0000-4000-8000-000000000002");
pub const TOYOTA: &str = "0a000000-0000-4000-8000-000000000002";

pub fn seeded_job() -> Value {
    json!({ "external": "CCC-2026-04817" })
}

/// The seeded job's parts. Christchurch Toyota offers the first two.
pub const BUMPER: &str = "0e000000-0000-4000-8000-000000000001";
pub const HEADLAMP: &str = "0e000000-0000-4000-8000-000000000002";
pub const GRILLE: &str = "0e000000-0000-4000-8000-000000000003";

pub const CONSUMER: &str = "http://localhost:3000/hooks";

pub fn demo_install() -> Value {
    json!({ "client_id": "partly_client_demo", "client_secret": "secret_demo_8f3a", "access_code": "ac_demo_valid_15m" })
}

pub fn body_of(reply: &Reply) -> Value {
    serde_json::from_str(&reply.body).unwrap()
}

/// The checked-in assets, with an empty file in place of each that the build makes. The wire tests have those.
pub fn assets() -> Assets {
    Assets::new(|name| match name.rsplit_once('.')?.1 {
        "html" => Some(String::new()),
        _ => std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).ok(),
    })
}

pub fn settings_from(variables: &[(&str, &str)]) -> Rc<Settings> {
    let variable = |name: &str| {
        let mut known = variables.iter().chain(&[("SANDBOX_MODE", "local")]);
        known.find(|(known, _)| *known == name).map(|(_, value)| (*value).to_string())
    };
    routing::read_settings(&variable, assets()).unwrap()
}

fn stores(world: &WatchedStore, journal: &WatchedStore, damage_note: &WatchedStore) -> Stores {
    Stores {
        world: Box::new(world.clone()),
        journal: Box::new(journal.clone()),
        damage_note: Box::new(damage_note.clone()),
    }
}

pub struct Sandbox {
    pub tenant: Tenant,
    pub now: Time,
    pub settings: Rc<Settings>,
    pub world: WatchedStore,
    pub journal: WatchedStore,
    pub damage_note: WatchedStore,
    /// What the consumer answers. Without it, it hangs.
    pub consumer_status: Option<u16>,
    pub received: Vec<(Time, Value)>,
    pub allowance: Allowance,
    /// When each alarm went off.
    pub wakes: Vec<Time>,
    /// With it, a step only brings the alarm forward, as on a host. Without it, the alarm is just when the step asks.
    pub armed: Option<Armed>,
    alarm_at: Option<Time>,
    timer_at: Option<Time>,
    replies: Vec<(Ticket, Reply)>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self::with(Random::new("tests"), &[])
    }

    pub fn with(entropy: Random, variables: &[(&str, &str)]) -> Self {
        let settings = settings_from(variables);
        let (world, journal, damage_note) = Default::default();
        let tenant = Tenant::open(stores(&world, &journal, &damage_note), entropy, settings.clone()).unwrap();
        Self {
            tenant,
            now: Time::parse("2026-03-02T09:00:00Z").unwrap(),
            settings,
            world,
            journal,
            damage_note,
            consumer_status: Some(200),
            received: Vec::new(),
            allowance: Allowance::UNLIMITED,
            wakes: Vec::new(),
            armed: None,
            alarm_at: None,
            timer_at: None,
            replies: Vec::new(),
        }
    }

    pub fn rows(&self) -> MemoryStore {
        self.world.rows()
    }

    /// Loses everything but the stored rows. An idle object has flushed its journal by then.
    pub fn evict(&mut self) {
        self.tenant.journal.flush().unwrap();
        self.armed = self.armed.map(|_| Armed::default());
        let entropy = Random::new(self.tenant.new_request_id());
        self.tenant =
            Tenant::open(stores(&self.world, &self.journal, &self.damage_note), entropy, self.settings.clone())
                .unwrap();
    }

    /// Lets real time pass, with the alarm going off as it would.
    pub fn wait_millis(&mut self, millis: i64) {
        let end = self.now.plus_millis(millis);
        self.step();
        while let Some(wake) = self.alarm_at.into_iter().chain(self.timer_at).min().filter(|wake| *wake <= end) {
            self.now = wake.max(self.now);
            if self.alarm_at == Some(wake) {
                self.ring();
            }
            self.step();
        }
        self.now = end;
    }

    /// Lets the time pass until the alarm has gone off. Like a stored one, it outlasts an eviction.
    pub fn wait_for_alarm(&mut self) {
        self.now = self.alarm_at.unwrap().max(self.now);
        self.ring();
        self.step();
    }

    fn ring(&mut self) {
        (self.alarm_at, self.armed) = (None, self.armed.map(|_| Armed::default()));
        self.wakes.push(self.now);
        assert!(self.wakes.len() < 100_000, "the alarm spins");
        let woken = self.tenant.wake(self.now);
        assert!(woken.err().is_none_or(|problem| problem.is_damage() || self.world.has_failed.get()));
    }

    pub fn post(&mut self, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        self.serve(&Head::new("POST", &format!("http://localhost:8787{path}"), headers), body)
    }

    /// Time passes while the reply is held.
    pub fn serve(&mut self, head: &Head, body: &[u8]) -> Reply {
        let outcome = routing::serve(&mut self.tenant, head, Body::Bytes(body), self.now);
        self.step();
        match outcome {
            Outcome::Reply(reply)
            | Outcome::HangUp(reply)
            | Outcome::Fork { reply, .. }
            | Outcome::Watch { reply, .. } => reply,
            Outcome::Held(ticket) => loop {
                if let Some((_, reply)) = self.replies.pop_if(|(released, _)| *released == ticket) {
                    break reply;
                }
                let next = self.alarm_at.into_iter().chain(self.timer_at).min().unwrap();
                self.wait_millis(next.millis_since(self.now).max(0));
            },
        }
    }

    /// Plays the host, the network and the consumer.
    fn step(&mut self) {
        loop {
            let step = self.tenant.step(self.allowance, self.now);
            self.timer_at = step.timer_at;
            self.alarm_at = match &mut self.armed {
                Some(armed) => armed.bring_forward(step.alarm_at, self.now).or(self.alarm_at),
                None => step.alarm_at,
            };
            self.replies.extend(step.replies);
            if step.posts.is_empty() {
                return;
            }
            for outgoing in step.posts {
                self.received.push((self.now, serde_json::from_str(&outgoing.post.message.body).unwrap()));
                if let Some(status) = self.consumer_status {
                    let ended = self.tenant.end_post(outgoing.ticket, PostResult::Answered(status), self.now);
                    assert!(ended.is_ok() || self.world.has_failed.get());
                }
            }
        }
    }

    pub fn call_as(&mut self, (key, id): (&str, &str), method: &str, body: &[u8]) -> Reply {
        let headers = [("authorization", key), ("partly-integration-id", id), ("content-type", "application/json")];
        let path = method_named(method).map_or_else(|_| format!("/api/2026-01/{method}"), Method::path);
        self.post(&path, &headers, body)
    }

    /// Calls with the seeded credential that the method needs.
    pub fn call(&mut self, method: &str, body: Value) -> Reply {
        let pair = if method.starts_with("supplier.") { SUPPLIER } else { REPAIRER };
        self.call_as(pair, method, body.to_string().as_bytes())
    }

    #[track_caller]
    pub fn ok(&mut self, method: &str, body: Value) -> Value {
        let reply = self.call(method, body);
        assert_eq!(reply.status, 200, "{method}: {:?}", reply.header("x-partifact-hint"));
        body_of(&reply)
    }

    /// The hint of a call that must fail with this status, and change nothing.
    #[track_caller]
    pub fn refused(&mut self, method: &str, body: Value, status: u16) -> String {
        let before = self.rows();
        let reply = self.call(method, body);
        assert_eq!(reply.status, status, "{method}: {}", reply.body);
        assert_eq!(self.rows(), before);
        reply.header("x-partifact-hint").unwrap().into()
    }

    /// A read about the seeded job.
    pub fn read(&mut self, method: &str) -> Value {
        self.ok(method, json!({ "identity": seeded_job() }))
    }

    pub fn basket(&mut self) -> Value {
        self.read("repairer.jobs.baskets.latest.get")
    }

    pub fn job_status(&mut self) -> Value {
        self.read("repairer.jobs.get")["status"]["type"].clone()
    }

    /// Leaves the seeded job with the two parts that Christchurch Toyota offers.
    pub fn keep_toyota_parts(&mut self) {
        for part in self.read("repairer.jobs.parts.list")["items"].as_array().unwrap().iter().skip(2) {
            self.ok("repairer.jobs.parts.delete", json!({ "identity": seeded_job(), "part_id": part["id"] }));
        }
    }

    /// The types of the seeded repairer's events, oldest first.
    pub fn event_types(&mut self) -> Vec<String> {
        let own = self.all("events.list").into_iter().filter(|event| event["integration_id"] == REPAIRER.1);
        own.map(|event| event["event_type"].as_str().unwrap().into()).collect()
    }

    /// A fault with these other fields.
    pub fn fault(&mut self, effect: &str, mut fields: Value) {
        fields["effect"]["type"] = json!(effect);
        self.ok("faults.insert", fields);
    }

    pub fn subscribe(&mut self, (_, integration_id): Pair, url: &str) {
        self.ok("webhooks.subscribe", json!({ "integration_id": integration_id, "url": url }));
    }

    pub fn open_job(&mut self, reference: impl ToString) -> Value {
        self.ok("repairer.jobs.insert", json!({ "identity": { "external": reference.to_string() } }))
    }

    /// Every item of a paged list.
    pub fn all(&mut self, method: &str) -> Vec<Value> {
        let (mut items, mut cursor) = (Vec::new(), Value::Null);
        loop {
            let page = self.ok(method, json!({ "page": { "cursor": cursor, "limit": 200 } }));
            items.extend(page["items"].as_array().unwrap().iter().cloned());
            cursor = page["pagination"]["next_cursor"].clone();
            if cursor.is_null() {
                return items;
            }
        }
    }

    /// Orders all that Christchurch Toyota offers for a job.
    pub fn order_from_toyota(&mut self, identity: Value) -> Value {
        let basket = self.ok("repairer.jobs.baskets.latest.get", json!({ "identity": identity }));
        let offers = basket["offers"].as_array().unwrap().iter().filter(|offer| offer["supplier_id"] == TOYOTA);
        let offer_ids: Vec<_> = offers.map(|offer| &offer["id"]).collect();
        self.ok("repairer.procurements.insert", json!({ "identity": identity, "offer_ids": offer_ids }))
    }

    /// Takes the seeded job's Toyota parts to a reconciled invoice, and returns that.
    pub fn run_lifecycle(&mut self) -> Value {
        let id = self.order_from_toyota(seeded_job())["id"].clone();
        self.ok("supplier.procurements.confirm", json!({ "id": id }));
        self.ok("repairer.invoices.reconcile", json!({ "procurement_id": id }))
    }
}
