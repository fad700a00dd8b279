//! Drives the sandbox and a plain ledger through the same moves, and compares them after each.

mod model;
mod moves;
mod shop;

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use serde_json::{Value, json};

use self::model::{Answer, Books, Move, Step, gst_in};
use self::shop::{SUPPLIERS, Shop, dollars};
use crate::support::REPAIRER;

thread_local! {
    /// Each kind of move that was made, with whether it was allowed and whether it completed a job.
    static SEEN: RefCell<BTreeSet<(String, &'static str)>> = RefCell::default();
}

/// The values at these places of each item.
fn columns(items: &Value, pointers: &[&str]) -> Value {
    let row = |item: &Value| pointers.iter().map(|it| item.pointer(it).cloned().unwrap_or_default()).collect::<Value>();
    items.as_array().unwrap().iter().map(row).collect()
}

impl Shop {
    fn compare_parts(&mut self, books: &Books, job: usize) {
        let this_job = json!({ "identity": { "id": self.jobs[job] } });
        let (mut parts, mut offers, mut keys) = (Vec::new(), Vec::new(), Vec::new());
        for part in books.parts_of(job) {
            let status = if books.still_to_order(part) > 0 { "estimated" } else { "ordered" };
            parts.push(json!([self.parts[part], books.parts[part].quantity, status]));
            for (supplier, id) in SUPPLIERS.into_iter().enumerate() {
                let Some((count, cents)) = books.offer(part, supplier) else { continue };
                offers.push(json!([self.parts[part], id, books.number_of(part), count, dollars(cents)]));
                keys.push((part, supplier, books.number_of(part)));
            }
        }
        let listed = self.sandbox.ok("repairer.jobs.parts.list", this_job.clone());
        assert_eq!(columns(&listed["items"], &["/id", "/quantity", "/status/type"]), json!(parts));
        let offered = &self.sandbox.ok("repairer.jobs.baskets.latest.get", this_job)["offers"];
        let fields = ["/part_id", "/supplier_id", "/part_number", "/quantity", "/unit_price"];
        assert_eq!(columns(offered, &fields), json!(offers));
        self.offers.extend(keys.into_iter().zip(offered.as_array().unwrap().iter().map(|it| it["id"].clone())));
    }

    fn compare_costs(&mut self, books: &Books, job: usize) {
        let sum = |of: fn(&(u64, u64)) -> u64| books.postings(job).iter().map(of).sum::<u64>();
        let (invoiced, credited) = (sum(|it| it.0), sum(|it| it.1));
        let tax = sum(|(total, credits)| gst_in(*total) - gst_in(*credits));
        let waiting = books.orders.iter().filter(|it| it.job == job && it.step == Step::Requested);
        let on_order = waiting.map(model::Order::total).sum();
        let expected = [invoiced, credited, invoiced - credited, tax, on_order];
        let costs =
            json!([self.sandbox.ok("repairer.jobs.costs.get", json!({ "identity": { "id": self.jobs[job] } }))]);
        let fields = ["/invoiced", "/credited", "/total", "/tax", "/on_order"];
        assert_eq!(columns(&costs, &fields), json!([expected.map(dollars)]));
    }

    /// One supplier's orders and returns in one state, as its lists have them.
    fn compare_lists(&mut self, books: &Books, supplier: usize, state: usize) {
        let state_of = |step| [Step::Requested, Step::Cancelled].iter().position(|it| *it == step).unwrap_or(2);
        let orders = books.orders.iter().zip(&self.orders);
        let orders = orders.filter(|(it, _)| it.supplier == supplier && state_of(it.step) == state);
        let orders: Value = orders.map(|(_, id)| json!([id])).collect();
        let status = ["order_requested", "cancelled", "order_confirmed"][state];
        let listed = self.as_supplier(supplier, "supplier.procurements.list", &json!({ "status": status }));
        assert_eq!(columns(&listed["items"], &["/id"]), orders, "{status}");

        let returns =
            books.returns.iter().zip(&self.returns).filter(|(it, _)| books.orders[it.order].supplier == supplier);
        let row = |(it, id): (&model::Return, &Value)| match (it.answer, state) {
            (Answer::None, 0) | (Answer::Rejected, 1) => Some(json!([id, null])),
            (Answer::Credited(cents), 2) => Some(json!([id, dollars(cents)])),
            _ => None,
        };
        let (returns, status) =
            (returns.filter_map(row).collect::<Value>(), ["requested", "rejected", "accepted"][state]);
        let listed = self.as_supplier(supplier, "supplier.returns.list", &json!({ "status": status }));
        assert_eq!(columns(&listed["items"], &["/id", "/credit/total"]), returns, "{status}");
    }

    fn compare(&mut self, books: &Books) {
        let jobs: Value = self.jobs.iter().enumerate().map(|(job, id)| json!([id, books.status(job)])).collect();
        assert_eq!(columns(&self.sandbox.ok("repairer.jobs.list", json!({}))["items"], &["/id", "/status/type"]), jobs);
        for job in 0..books.jobs.len() {
            self.compare_parts(books, job);
            self.compare_costs(books, job);
        }
        let lacks_offers =
            |part: usize| books.still_to_order(part) > 0 && (0..2).all(|it| books.offer(part, it).is_none());
        let lacking = (0..books.jobs.len()).rev().filter(|job| books.parts_of(*job).into_iter().any(lacks_offers));
        let found = self.sandbox.ok("desk.jobs.search", json!({ "attention": ["no_offer"] }));
        assert_eq!(
            columns(&found["items"], &["/job/id"]),
            lacking.map(|job| json!([self.jobs[job]])).collect::<Value>()
        );
    }

    /// The newest events, which must begin no sooner than the ledger's.
    fn compare_events(&mut self, books: &Books, count: usize) {
        let filter = json!({ "integration_id": REPAIRER.1, "latest": count, "page": { "limit": count } });
        let expected: Value = books.events.iter().rev().take(count).rev().map(|kind| json!([kind])).collect();
        assert_eq!(columns(&self.sandbox.ok("events.list", filter)["items"], &["/event_type"]), expected);
    }
}

impl StateMachineTest for Shop {
    /// With the count of events before the next move.
    type SystemUnderTest = (Self, usize);
    type Reference = Books;

    fn init_test(_: &Books) -> (Self, usize) {
        (Self::new(), 0)
    }

    fn apply((mut shop, earlier): (Self, usize), books: &Books, next: Move) -> (Self, usize) {
        shop.make(books, &next);
        let outcome = match books.was_last_move_allowed {
            true if books.events.len() > earlier && books.events.ends_with(&["job.completed"]) => "completes",
            true => "allowed",
            false => "refused",
        };
        let kind = format!("{next:?}").split(' ').next().unwrap().to_string();
        SEEN.with_borrow_mut(|seen| seen.insert((kind, outcome)));
        if books.was_last_move_allowed {
            shop.compare(books);
            shop.compare_events(books, 5);
        }
        (shop, books.events.len())
    }

    fn teardown(mut tested: (Self, usize), mut books: Books) {
        for (supplier, state) in (0..2).flat_map(|supplier| (0..3).map(move |state| (supplier, state))) {
            tested.0.compare_lists(&books, supplier, state);
        }
        for job in 0..books.jobs.len() {
            while let Some(next) = moves::finishing_move(&books, job) {
                books = books.after(&next);
                assert!(books.was_last_move_allowed, "a job is stuck at {next:?}");
                tested = Self::apply(tested, &books, next);
            }
            assert!(books.status(job) == "completed" || books.parts_of(job).is_empty());
        }
        tested.0.compare_events(&books, 200);
        tested.0.make(&books, &Move::Import);
    }
}

#[test]
fn the_sandbox_keeps_the_same_books_as_a_plain_ledger() {
    let mut runner = crate::properties::runner(80);
    let config = runner.config().clone();
    let result = runner.run(&Books::sequential_strategy(20..70), |(books, moves, counter)| {
        Shop::test_sequential(config.clone(), books, moves, counter);
        Ok(())
    });
    result.unwrap();
    let kinds = |outcome| SEEN.with_borrow(|seen| seen.iter().filter(|(_, it)| *it == outcome).count());
    // A change to the moves' weights must not leave part of the rules untried.
    assert_eq!(["allowed", "refused", "completes"].map(kinds), [21, 13, 6], "{SEEN:?}", SEEN = SEEN.take());
}

#[test]
fn a_job_completes_with_its_event_when_a_needless_replacement_comes_to_nothing() {
    let endings = [
        Move::Cancel { order: 1, by_supplier: false },
        Move::Cancel { order: 1, by_supplier: true },
        Move::DropLine { order: 1, part: 0 },
    ];
    for ending in endings {
        let moves = [
            Move::OpenJob,
            Move::AddPart { job: 0, article: 2, quantity: 2 },
            Move::Order { parts: vec![0], supplier: 0 },
            Move::Confirm { order: 0 },
            Move::Return { order: 0, part: 0, quantity: 1, replace: true },
            Move::Credit { sent_back: 0, fee: 0 },
            Move::Order { parts: vec![0], supplier: 0 },
            Move::Amend { order: 0, part: 0, quantity: 3, cents: 35, freight: 0 },
            Move::Accept { order: 0, total: 105, revision: 2 },
            ending,
        ];
        let (mut books, mut tested) = (Books::default(), (Shop::new(), 0));
        for next in moves {
            books = books.after(&next);
            tested = Shop::apply(tested, &books, next);
        }
        assert!(books.events.ends_with(&["procurement.cancelled", "job.completed"]), "{:?}", books.events);
    }
}
