//! Makes the ledger's moves through the API.

use std::collections::{BTreeMap, BTreeSet};

use rails_sandbox::world::Random;
use serde_json::{Value, json};

use super::model::{ARTICLES, Books, Move};
use crate::support::{REPAIRER, SUPPLIER, Sandbox, TOYOTA, body_of};

pub const SUPPLIERS: [&str; 2] = [TOYOTA, "0a000000-0000-4000-8000-000000000003"];
const PAIRS: [(&str, &str); 2] = [SUPPLIER, ("Bearer kea", "0c000000-0000-4000-8000-000000000003")];
const PLATES: [&str; 2] = ["VAN", "UTE"];

pub fn dollars(cents: u64) -> String {
    let mut digits = format!("{cents:03}");
    digits.insert(digits.len() - 2, '.');
    digits
}

/// A world with no jobs, the ledger's articles, and a credential for each of two suppliers.
fn bare_world() -> Value {
    let mut world: Value = serde_json::from_str(include_str!("../../../seed/scenarios/empty.json")).unwrap();
    let vehicle = |(place, plate): (usize, &str)| {
        let parts = ARTICLES.map(|article| {
            let offers = [0, 1].map(|supplier| {
                let price = dollars(article.cents[supplier]);
                json!({ "supplier_id": SUPPLIERS[supplier], "condition": "oem", "unit_price": price, "lead_time_days": 1 })
            });
            json!({ "name": article.name, "part_number": article.numbers[place], "offers": offers })
        });
        json!({ "chassis_number": plate, "plate": plate, "make": "Trekka", "model": plate, "year": 1968, "parts": parts })
    };
    world["vehicles"] = PLATES.into_iter().enumerate().map(vehicle).collect();
    let kea = json!({ "integration_id": PAIRS[1].1, "business_id": SUPPLIERS[1], "scope": "supplier",
        "api_key": "kea", "webhook_secret": "kea" });
    world["credentials"].as_array_mut().unwrap().push(kea);
    world
}

fn started_from(world: &Value) -> Sandbox {
    let mut sandbox = Sandbox::with(Random::new("ledger"), &[("SEED_WORLD", &world.to_string())]);
    sandbox.ok("world.reset", json!({ "random_seed": 42 }));
    sandbox
}

/// An article is named as an estimate would: by its number only where the name is not enough.
fn described(article: usize, quantity: usize) -> Value {
    let (name, number) = (ARTICLES[article].name, ARTICLES[article].numbers[0]);
    json!({ "name": name, "part_number": (name == "Clip").then_some(number), "quantity": quantity })
}

/// A sandbox, and the ids of what the books have at each place.
pub struct Shop {
    pub sandbox: Sandbox,
    pub jobs: Vec<Value>,
    pub parts: Vec<Value>,
    pub orders: Vec<Value>,
    pub returns: Vec<Value>,
    /// Every offer that was ever seen, by its part, supplier and number, so that a withdrawn one can be tried.
    pub offers: BTreeMap<(usize, usize, &'static str), Value>,
    given_ids: BTreeSet<String>,
}

impl Shop {
    pub fn new() -> Self {
        let (sandbox, (jobs, parts, orders, returns)) = (started_from(&bare_world()), Default::default());
        Self { sandbox, jobs, parts, orders, returns, offers: BTreeMap::new(), given_ids: BTreeSet::new() }
    }

    pub fn as_supplier(&mut self, supplier: usize, method: &str, body: &Value) -> Value {
        body_of(&self.sandbox.call_as(PAIRS[supplier], method, body.to_string().as_bytes()))
    }

    /// The method for a move, its body, and the order that it is about.
    fn call_for(&self, books: &Books, next: &Move) -> (&'static str, Value, Option<usize>) {
        let job_of = |part: usize| json!({ "id": self.jobs[books.parts[part].job] });
        let on_order = |method, order: usize, key: &str, mut body: Value| {
            body[key] = self.orders[order].clone();
            (method, body, Some(order))
        };
        let line = |part: usize, field: &str, value: Value| json!({ "lines": [{ "part_id": self.parts[part], field: value }] });
        let on_return = |method, place: usize, fee| {
            (
                method,
                json!({ "id": self.returns[place], "restocking_fee": dollars(fee) }),
                Some(books.returns[place].order),
            )
        };
        match *next {
            Move::OpenJob => {
                let identity = json!({ "external": self.jobs.len().to_string() });
                ("repairer.jobs.insert", json!({ "identity": identity, "vehicle": { "plate": PLATES[0] } }), None)
            }
            Move::ChangeVehicle { job } => {
                let (identity, vehicle) = (json!({ "id": self.jobs[job] }), books.jobs[job].vehicle);
                let data = json!({ "vehicle": { "plate": PLATES[vehicle] } });
                let method = ["repairer.jobs.insert", "repairer.jobs.update"][vehicle];
                (method, json!({ "identity": identity, "if": { "exists": "replace" }, "data": data }), None)
            }
            Move::AddPart { job, article, quantity } => {
                let body = json!({ "identity": { "id": self.jobs[job] }, "parts": [described(article, quantity)] });
                ("repairer.jobs.parts.insert", body, None)
            }
            Move::EditPart { part, article, quantity } => {
                let mut body = described(article, quantity);
                (body["identity"], body["part_id"]) = (job_of(part), self.parts[part].clone());
                ("repairer.jobs.parts.update", body, None)
            }
            Move::DeletePart { part } => {
                ("repairer.jobs.parts.delete", json!({ "identity": job_of(part), "part_id": self.parts[part] }), None)
            }
            Move::Order { ref parts, supplier } => {
                let seen = |part: &usize| self.offers.get(&(*part, supplier, books.number_of(*part))).cloned();
                let ids: Vec<_> = parts.iter().map(|part| seen(part).unwrap_or(json!(TOYOTA))).collect();
                ("repairer.procurements.insert", json!({ "identity": job_of(parts[0]), "offer_ids": ids }), None)
            }
            Move::Confirm { order } => on_order("supplier.procurements.confirm", order, "id", json!({})),
            Move::Cancel { order, by_supplier: true } => {
                on_order("supplier.procurements.decline", order, "id", json!({}))
            }
            Move::Cancel { order, .. } => on_order("repairer.procurements.cancel", order, "id", json!({})),
            Move::DropLine { order, part } => {
                on_order("supplier.procurements.update", order, "id", line(part, "available", json!(false)))
            }
            Move::BackOrder { order, part } => {
                let body = line(part, "expected_at", json!("2026-04-01T09:00:00+1300"));
                on_order("supplier.procurements.update", order, "id", body)
            }
            Move::Amend { order, part, quantity, cents, freight } => {
                let mut body = line(part, "quantity", json!(quantity));
                (body["lines"][0]["unit_price"], body["freight"]) = (json!(dollars(cents)), json!(dollars(freight)));
                on_order("supplier.invoices.update", order, "procurement_id", body)
            }
            Move::Reconcile { order } => on_order("repairer.invoices.reconcile", order, "procurement_id", json!({})),
            Move::Accept { order, total, revision } => {
                let body = json!({ "total": dollars(total), "revision": revision });
                on_order("repairer.invoices.accept", order, "procurement_id", body)
            }
            Move::Return { order, part, quantity, replace } => {
                let mut body = line(part, "quantity", json!(quantity));
                (body["reason"], body["replace"]) = (json!("damaged"), json!(replace));
                on_order("repairer.returns.insert", order, "procurement_id", body)
            }
            Move::Credit { sent_back, fee } => on_return("supplier.returns.accept", sent_back, fee),
            Move::Reject { sent_back } => on_return("supplier.returns.reject", sent_back, 0),
            _ => panic!("{next:?} is no single call"),
        }
    }

    #[track_caller]
    fn new_id(&mut self, id: &Value) -> Value {
        assert!(self.given_ids.insert(id.as_str().unwrap().into()), "the id {id} was given twice");
        id.clone()
    }

    fn export(&mut self) -> Value {
        self.sandbox.ok("world.export", json!({}))
    }

    fn install(&mut self) {
        let mut request = crate::support::demo_install();
        request["access_code"] = self.sandbox.ok("access-codes.insert", json!({}))["access_code"].clone();
        let installed = self.sandbox.ok("integrations.insert", request.clone());
        for given in [&request["access_code"], &installed["integration_id"], &installed["api_key"]] {
            self.new_id(given);
        }
    }

    /// `books` are those after the move.
    pub fn make(&mut self, books: &Books, next: &Move) {
        match next {
            Move::Install => self.install(),
            Move::Evict => self.sandbox.evict(),
            Move::Import => {
                let world = self.export();
                assert_eq!(self.sandbox.ok("world.import", world.clone())["warnings"], json!([]));
                assert_eq!(self.export(), world);
            }
            Move::ResetToExport => {
                let world = self.export();
                // A deleted part that no line names is gone from the world, and its id is free again.
                self.given_ids.retain(|id| world.to_string().contains(id));
                self.sandbox = started_from(&world);
            }
            Move::Reset => *self = Self::new(),
            _ => self.call(books, next),
        }
    }

    fn call(&mut self, books: &Books, next: &Move) {
        let (method, body, order) = self.call_for(books, next);
        let supplier = order.filter(|_| method.starts_with("supplier.")).map(|order| books.orders[order].supplier);
        let before = (!books.was_last_move_allowed).then(|| self.sandbox.rows());
        let reply =
            self.sandbox.call_as(supplier.map_or(REPAIRER, |it| PAIRS[it]), method, body.to_string().as_bytes());
        if let Some(before) = before {
            assert!([404, 409, 422].contains(&reply.status), "{next:?} must be refused: {}", reply.body);
            return assert!(self.sandbox.rows() == before, "{next:?} was refused, and changed the world");
        }
        assert_eq!(reply.status, 200, "{next:?}: {:?}", reply.header("x-partifact-hint"));
        let answer = body_of(&reply);
        let id = match next {
            Move::AddPart { .. } => self.new_id(&answer["items"][0]["id"]),
            Move::OpenJob | Move::Order { .. } | Move::Return { .. } => self.new_id(&answer["id"]),
            Move::Confirm { .. } => {
                let invoice = self.sandbox.ok("repairer.invoices.get", json!({ "procurement_id": answer["id"] }));
                self.new_id(&invoice["id"])
            }
            _ => return,
        };
        match next {
            Move::OpenJob => self.jobs.push(id),
            Move::AddPart { .. } => self.parts.push(id),
            Move::Order { .. } => self.orders.push(id),
            Move::Return { .. } => self.returns.push(id),
            _ => {}
        }
    }
}
