//! Finds what a hand-edited document gets wrong: duplicates, dangling ids and impossible states.

use std::collections::{BTreeMap, BTreeSet};

use super::catalog::plain_code;
use super::{
    CatalogVehicle, Directory, Document, Id, InvoiceStatus, Job, Order, OrderStatus, Packed, Return, ReturnStatus, Role,
};
use crate::limits;
use crate::problem::{Problem, Result};

fn ensure(holds: bool, path: impl FnOnce() -> String, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Problem::in_field(path(), complaint)) }
}

/// The keys of a list's items so far, each with its item's index.
struct Seen<'a, K> {
    list: &'a str,
    field: &'a str,
    indexes: BTreeMap<K, usize>,
}

impl<'a, K: Ord> Seen<'a, K> {
    fn new(list: &'a str, field: &'a str) -> Self {
        Self { list, field, indexes: BTreeMap::new() }
    }

    /// Refuses a key that an earlier item has. An item without a key is passed over.
    fn add(&mut self, index: usize, key: Option<K>) -> Result<()> {
        let Some(first) = key.and_then(|key| self.indexes.insert(key, index)) else { return Ok(()) };
        let Self { list, field, .. } = self;
        let complaint = format!("is a duplicate of {list}[{first}].{field}; change or remove one of them");
        Err(Problem::in_field(format!("{list}[{index}].{field}"), complaint))
    }
}

fn unique<T, K: Ord>(items: &[T], list: &str, field: &str, key: impl Fn(&T) -> Option<K>) -> Result<()> {
    let mut seen = Seen::new(list, field);
    items.iter().enumerate().try_for_each(|(index, item)| seen.add(index, key(item)))
}

/// What the check of the orders needs to know of the jobs.
#[derive(Default)]
struct JobFacts {
    /// Each job's index and repairer.
    jobs: BTreeMap<Id, (usize, Id)>,
    /// The index of each part's job, and its quantity.
    parts: BTreeMap<Id, (usize, u32)>,
}

pub(super) fn check(document: &Document, directory: &Directory) -> Result<()> {
    check_size(document)?;
    let seed_fits = document.random.as_ref().is_none_or(|random| random.seed.len() <= limits::NAME_CHARS);
    ensure(seed_fits, || "random.seed".into(), "must be at most 1000 bytes")?;
    limits::at_most(limits::FAULTS, document.faults.len(), "faults a world", "remove some")?;
    unique(&document.faults, "faults", "id", |it| Some(it.id))?;
    for (index, fault) in document.faults.iter().enumerate() {
        fault.check(&format!("faults[{index}]."))?;
    }
    // The releases that wrote formats 1 and 2 imported any number of clients, and their exports must still open.
    if document.format > 2 {
        limits::at_most(limits::CLIENTS, directory.clients.len(), "clients a world", "remove some")?;
    }
    check_directory(directory)?;
    check_access(document, directory)?;
    check_vehicles(&document.vehicles, directory)?;
    let order_indexes = check_orders(document, &check_jobs(&document.jobs, directory)?, directory)?;
    check_returns(document, &order_indexes)
}

/// Refuses at once what is far too large, since the other checks take memory for each record.
fn check_size(Document { vehicles, jobs, procurements, returns, .. }: &Document) -> Result<()> {
    Job::check_count(jobs.len())?;
    let sizes =
        [Packed::size_of(vehicles), Packed::size_of(jobs), Packed::size_of(procurements), Packed::size_of(returns)];
    if sizes.into_iter().sum::<usize>() > limits::IMPORT_BYTES { Err(limits::world_too_large()) } else { Ok(()) }
}

fn check_directory(directory: &Directory) -> Result<()> {
    limits::at_most(limits::BUSINESSES, directory.businesses.len(), "businesses a world", "remove some")?;
    unique(&directory.businesses, "businesses", "id", |it| Some(it.id))?;
    for (index, business) in directory.businesses.iter().enumerate() {
        unique(&business.sites, &format!("businesses[{index}].sites"), "id", |it| Some(it.id))?;
    }
    unique(&directory.work_providers, "work_providers", "id", |it| Some(it.id))?;
    unique(&directory.clients, "clients", "client_id", |it| Some(it.id.to_string()))?;
    for (index, client) in directory.clients.iter().enumerate() {
        let known = directory.business(client.business_id).is_some();
        ensure(known, || format!("clients[{index}].business_id"), "is not the id of any of the businesses")?;
        client.check_redirect_urls(&format!("clients[{index}]."))?;
    }
    Ok(())
}

fn check_access(document: &Document, directory: &Directory) -> Result<()> {
    limits::at_most(limits::ACCESS_CODES, document.access_codes.len(), "access codes a world", "remove some")?;
    unique(&document.access_codes, "access_codes", "access_code", |it| Some(it.code.to_string()))?;
    for (index, code) in document.access_codes.iter().enumerate() {
        let known = directory.client(&code.client_id).is_some();
        ensure(known, || format!("access_codes[{index}].client_id"), "is not the id of any of the clients")?;
        let known = code.business_id.is_none_or(|id| directory.business(id).is_some());
        ensure(known, || format!("access_codes[{index}].business_id"), "is not the id of any of the businesses")?;
    }
    limits::at_most(limits::CREDENTIALS, document.credentials.len(), "credentials a world", "remove some")?;
    unique(&document.credentials, "credentials", "integration_id", |it| Some(it.integration_id))?;
    unique(&document.credentials, "credentials", "api_key", |it| Some(it.api_key.to_string()))?;
    for (index, credential) in document.credentials.iter().enumerate() {
        let path = |field: &str| format!("credentials[{index}].{field}");
        let kind = directory.business(credential.business_id).map(|business| business.kind);
        ensure(kind.is_some(), || path("business_id"), "is not the id of any of the businesses")?;
        ensure(kind == Some(credential.scope), || path("scope"), "must be the kind of its business")?;
        let fits_header = credential.api_key.bytes().all(|byte| byte.is_ascii_graphic());
        ensure(fits_header, || path("api_key"), "must be ASCII without spaces, since it travels in a header")?;
    }
    Ok(())
}

fn check_vehicles(vehicles: &[Packed<CatalogVehicle>], directory: &Directory) -> Result<()> {
    let (mut chassis_numbers, mut plates) = (Seen::new("vehicles", "chassis_number"), Seen::new("vehicles", "plate"));
    for (index, vehicle) in vehicles.iter().enumerate() {
        let vehicle = vehicle.unpack()?;
        chassis_numbers.add(index, Some(plain_code(&vehicle.chassis_number)))?;
        plates.add(index, vehicle.plate.as_deref().map(plain_code))?;
        limits::at_most(limits::PARTS_PER_VEHICLE, vehicle.parts.len(), "catalogue parts a vehicle", "remove some")?;
        let parts = format!("vehicles[{index}].parts");
        unique(&vehicle.parts, &parts, "part_number", |it| Some(plain_code(&it.part_number)))?;
        for (index, part) in vehicle.parts.iter().enumerate() {
            limits::at_most(limits::OFFERS_PER_PART, part.offers.len(), "offers a catalogue part", "remove some")?;
            let offers = format!("{parts}[{index}].offers");
            unique(&part.offers, &offers, "supplier_id", |it| Some((it.supplier_id, it.condition)))?;
            for (index, listing) in part.offers.iter().enumerate() {
                let known = directory.business_in_role(listing.supplier_id, Role::Supplier).is_some();
                ensure(
                    known,
                    || format!("{offers}[{index}].supplier_id"),
                    "is not the id of a supplier in businesses",
                )?;
            }
        }
    }
    Ok(())
}

fn check_jobs(jobs: &[Packed<Job>], directory: &Directory) -> Result<JobFacts> {
    let (mut ids, mut references) = (Seen::new("jobs", "id"), Seen::new("jobs", "external_id"));
    let mut facts = JobFacts::default();
    for (index, job) in jobs.iter().enumerate() {
        let job = job.unpack()?;
        ids.add(index, Some(job.id))?;
        references.add(index, Some((job.business_id, job.external_id.to_string())))?;
        facts.jobs.insert(job.id, (index, job.business_id));
        let path = |field: &str| format!("jobs[{index}].{field}");
        let known = directory.business_in_role(job.business_id, Role::Repairer).is_some();
        ensure(known, || path("business_id"), "is not the id of a repairer in businesses")?;
        if let Some((field, complaint)) = job.dangling_reference(directory) {
            return Err(Problem::in_field(path(field), complaint));
        }
        Job::check_part_count(job.parts.len())?;
        for (place, part) in job.parts.iter().enumerate() {
            let is_new = facts.parts.insert(part.id, (index, part.quantity.get())).is_none();
            ensure(is_new, || path(&format!("parts[{place}].id")), "is a duplicate of an earlier part's id")?;
            let is_named = part.name.is_some() || part.number.is_some();
            ensure(is_named, || path(&format!("parts[{place}]")), "needs a name or a part_number")?;
        }
    }
    Ok(facts)
}

/// The parts that were left with units to order, though an order of theirs is live.
fn reopened_parts(document: &Document, facts: &JobFacts) -> Result<BTreeSet<Id>> {
    let mut reopened = BTreeSet::new();
    for sent_back in &document.returns {
        let sent_back = sent_back.unpack()?;
        if sent_back.replace && sent_back.status == ReturnStatus::Accepted {
            reopened.extend(sent_back.lines.iter().map(|line| line.part_id));
        }
    }
    for order in &document.procurements {
        let Some(order) = Some(order.unpack()?).filter(Order::is_live) else { continue };
        let settled = order.invoice.as_ref().filter(|_| order.is_reconciled());
        for (ordered, came) in order.lines.iter().zip(settled.map_or(&order.lines, |invoice| &invoice.lines)) {
            let wanted = facts.parts.get(&ordered.part_id).map_or(0, |(_, quantity)| *quantity);
            reopened.extend((came.quantity.get() < wanted.max(ordered.quantity.get())).then_some(ordered.part_id));
        }
    }
    Ok(reopened)
}

/// Returns each order's index.
fn check_orders(document: &Document, facts: &JobFacts, directory: &Directory) -> Result<BTreeMap<Id, usize>> {
    let (mut ids, mut invoice_ids) = (Seen::new("procurements", "id"), Seen::new("procurements", "invoice.id"));
    let mut on_live_orders = BTreeSet::new();
    let reopened_parts = reopened_parts(document, facts)?;
    for (index, order) in document.procurements.iter().enumerate() {
        let order = order.unpack()?;
        ids.add(index, Some(order.id))?;
        invoice_ids.add(index, order.invoice.as_ref().map(|invoice| invoice.id))?;
        let path = |field: &str| format!("procurements[{index}].{field}");
        let job = facts.jobs.get(&order.job_id);
        let (job_index, repairer_id) =
            job.ok_or_else(|| Problem::in_field(path("job_id"), "is not the id of any of the jobs"))?;
        ensure(*repairer_id == order.repairer_id, || path("repairer_id"), "must be the business_id of its job")?;
        let known = directory.business_in_role(order.supplier_id, Role::Supplier).is_some();
        ensure(known, || path("supplier_id"), "is not the id of a supplier in businesses")?;
        let is_emptied = !order.is_live() && !order.dropped_lines.is_empty();
        ensure(!order.lines.is_empty() || is_emptied, || path("lines"), "must hold at least one line")?;
        unique(&order.lines, &path("lines"), "part_id", |it| Some(it.part_id))?;
        for (index, line) in order.lines.iter().enumerate() {
            let part_path = || path(&format!("lines[{index}].part_id"));
            // Its part was estimated again, and may since have been deleted or ordered anew.
            if (!order.is_live() && document.format > 1) || reopened_parts.contains(&line.part_id) {
                continue;
            }
            let is_known = facts.parts.get(&line.part_id).is_some_and(|(of_job, _)| of_job == job_index);
            ensure(is_known, part_path, "is not a part of the order's job")?;
            let is_free = !order.is_live() || on_live_orders.insert(line.part_id);
            ensure(is_free, part_path, "is already on another order that is not cancelled")?;
        }
        check_invoice(&order, &path)?;
    }
    Ok(ids.indexes)
}

fn check_invoice(order: &Order, path: &dyn Fn(&str) -> String) -> Result<()> {
    let is_due = order.status == OrderStatus::OrderConfirmed;
    ensure(
        order.invoice.is_some() == is_due,
        || path("invoice"),
        "must be there exactly when status is order_confirmed",
    )?;
    let Some(invoice) = &order.invoice else { return Ok(()) };
    let same_parts = invoice.lines.iter().map(|line| line.part_id).eq(order.lines.iter().map(|line| line.part_id));
    ensure(same_parts, || path("invoice.lines"), "must have the parts of the order's lines, in the same order")?;
    let may_be_accepted = !invoice.accepted || order.is_reconciled();
    ensure(may_be_accepted, || path("invoice.accepted"), "can be true only if the invoice is reconciled")?;
    let fits = match invoice.status {
        InvoiceStatus::Issued => true,
        InvoiceStatus::Reconciled => invoice.accepted || order.discrepancies(invoice).is_empty(),
        InvoiceStatus::Disputed => !order.discrepancies(invoice).is_empty(),
    };
    ensure(fits, || path("invoice.status"), "contradicts how the invoice compares with the order; make it \"issued\"")
}

fn check_returns(document: &Document, order_indexes: &BTreeMap<Id, usize>) -> Result<()> {
    let order_at = |index: usize| document.procurements.get(index).map(Packed::unpack).transpose();
    let mut ids = Seen::new("returns", "id");
    let mut of_orders: BTreeMap<usize, Vec<&Packed<Return>>> = BTreeMap::new();
    for (index, packed) in document.returns.iter().enumerate() {
        let sent_back = packed.unpack()?;
        ids.add(index, Some(sent_back.id))?;
        let path = |field: &str| format!("returns[{index}].{field}");
        let unconfirmed = || Problem::in_field(path("procurement_id"), "is not the id of a confirmed procurement");
        let order_index = *order_indexes.get(&sent_back.procurement_id).ok_or_else(unconfirmed)?;
        let order = order_at(order_index)?.ok_or_else(unconfirmed)?;
        let invoice = order.invoice.as_ref().ok_or_else(unconfirmed)?;
        for (field, own, ordered) in [
            ("job_id", sent_back.job_id, order.job_id),
            ("repairer_id", sent_back.repairer_id, order.repairer_id),
            ("supplier_id", sent_back.supplier_id, order.supplier_id),
        ] {
            ensure(own == ordered, || path(field), "must be that of its procurement")?;
        }
        ensure(!sent_back.lines.is_empty(), || path("lines"), "must hold at least one line")?;
        unique(&sent_back.lines, &path("lines"), "part_id", |it| Some(it.part_id))?;
        for (index, line) in sent_back.lines.iter().enumerate() {
            let is_known = invoice.line_of(line.part_id).is_some();
            ensure(is_known, || path(&format!("lines[{index}].part_id")), "is not a part on its procurement")?;
        }
        let fee_fits = sent_back.restocking_fee <= sent_back.goods();
        ensure(fee_fits, || path("restocking_fee"), "must be at most what the lines come to")?;
        of_orders.entry(order_index).or_default().push(packed);
    }
    for (index, returns) in of_orders {
        let returns: Vec<_> = returns.into_iter().map(Packed::unpack).collect::<Result<_>>()?;
        if let Some(complaint) = order_at(index)?.and_then(|order| order.invoice?.conflict_with(&returns)) {
            return Err(Problem::in_field(format!("procurements[{index}].invoice.lines"), complaint));
        }
    }
    Ok(())
}
