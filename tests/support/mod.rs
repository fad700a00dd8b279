//! A tenant on virtual time, driven through the same entry points as the Worker.

mod store;

use std::rc::Rc;

use rails_sandbox::routing;
use rails_sandbox::rpc::{Body, Head, Method, Reply};
use rails_sandbox::settings::Settings;
use rails_sandbox::tenant::{Stores, Tenant, method_named};
use rails_sandbox::webhooks::Attempt;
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

pub fn demo_install() -> Value {
    json!({ "client_id": "partly_client_demo", "client_secret": "secret_demo_8f3a", "access_code": "ac_demo_valid_15m" })
}

pub fn body_of(reply: &Reply) -> Value {
    serde_json::from_str(&reply.body).unwrap()
}

fn stores(world: &WatchedStore, journal: &WatchedStore) -> Stores {
    Stores { world: Box::new(world.clone()), journal: Box::new(journal.clone()) }
}

pub struct Sandbox {
    pub tenant: Tenant,
    pub now: Time,
    pub settings: Rc<Settings>,
    pub world: WatchedStore,
    pub journal: WatchedStore,
    /// What the consumer answers. Without it, it hangs.
    pub consumer_status: Option<u16>,
    pub received: Vec<(Time, Value)>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self::with(Random::new("tests"), &[])
    }

    pub fn with(entropy: Random, variables: &[(&str, &str)]) -> Self {
        let variable = |name: &str| {
            let mut known = variables.iter().chain(&[("SANDBOX_MODE", "local")]);
            known.find(|(known, _)| *known == name).map(|(_, value)| (*value).to_string())
        };
        let settings = Rc::new(Settings::read(&variable).unwrap());
        let (world, journal) = Default::default();
        let tenant = Tenant::open(stores(&world, &journal), entropy, settings.clone()).unwrap();
        Self {
            tenant,
            now: Time::parse("2026-03-02T09:00:00Z").unwrap(),
            settings,
            world,
            journal,
            consumer_status: Some(200),
            received: Vec::new(),
        }
    }

    pub fn rows(&self) -> MemoryStore {
        self.world.rows()
    }

    /// Loses everything but the stored rows. An idle object has flushed its journal by then.
    pub fn evict(&mut self) {
        self.tenant.journal.flush().unwrap();
        let entropy = Random::new(self.tenant.new_request_id());
        self.tenant = Tenant::open(stores(&self.world, &self.journal), entropy, self.settings.clone()).unwrap();
    }

    /// Lets real time pass, with the alarm going off as it would.
    pub fn wait_millis(&mut self, millis: i64) {
        let end = self.now.plus_millis(millis);
        while let Some(wake) = self.tenant.next_wake().filter(|wake| *wake <= end) {
            self.now = wake.max(self.now);
            self.tenant.wake(self.now).unwrap();
            self.deliver();
        }
        self.now = end;
    }

    pub fn post(&mut self, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let head = Head::new("POST", &format!("http://localhost:8787{path}"), headers);
        let answer = routing::serve(&mut self.tenant, &head, Body::Bytes(body), self.now);
        self.deliver();
        answer.reply
    }

    /// Plays the network and the consumer.
    fn deliver(&mut self) {
        loop {
            let due = self.tenant.due_deliveries(self.now);
            if due.is_empty() {
                return;
            }
            for delivery in due {
                self.received.push((self.now, serde_json::from_str(&delivery.post.message.body).unwrap()));
                if let Some(status) = self.consumer_status {
                    self.tenant.end_delivery(&delivery, Attempt::answered(self.now, status), self.now).unwrap();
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
