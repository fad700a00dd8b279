//! The repairer's move: a new job, and an order for its parts.

use serde_json::json;

use super::invoke;
use crate::methods::{jobs, parts, procurements};
use crate::problem::{Code, Result};
use crate::rpc::Call;
use crate::world::{
    CatalogPart, CatalogVehicle, Credential, Directory, FaultType, Firing, Id, JobKey, Part, Role, shared_vehicles,
};

/// It takes turns among the first vehicles only, so that a seeded run stays the same as the catalogue grows.
const SHARED_VEHICLES: usize = 6;

fn in_turn<T>(items: &[T], turn: usize) -> Option<&T> {
    items.get(turn.checked_rem(items.len())?)
}

/// The repairer, and the supplier whose turn it is.
fn parties(call: &Call, turn: usize) -> Result<(Id, Id)> {
    let (directory, credentials) = (call.world.single::<Directory>()?, call.world.single::<Vec<Credential>>()?);
    let in_role = |role| directory.businesses.iter().filter(move |it| it.kind == role).map(|it| it.id);
    let can_confirm = |id: &Id| credentials.iter().any(|credential| credential.business_id == *id);
    let suppliers: Vec<_> = in_role(Role::Supplier).filter(can_confirm).collect();
    let found = in_role(Role::Repairer).next().zip(in_turn(&suppliers, turn).copied());
    found.ok_or_else(|| Code::Unprocessable.because("ordering needs a repairer, and a supplier with a credential"))
}

pub(super) fn open_job_and_order(call: &mut Call) -> Result<()> {
    let turn = call.world.header().tallies.jobs.count;
    let (repairer, supplier) = parties(call, turn)?;
    call.business = repairer;
    // It meets no other fault, but a supplier has no other way to get odd prices from it.
    let odd_cents = call.world.live_faults()?.into_iter().find(|it| it.effect.kind == FaultType::OddCents);
    call.world.firing = odd_cents.map(|it| Firing { effect: it.effect, millis_since_onset: None });

    let sells = |part: &&CatalogPart| part.offers.iter().any(|it| it.supplier_id == supplier);
    let mut shared = shared_vehicles()?;
    shared.truncate(SHARED_VEHICLES);
    shared.retain(|vehicle| vehicle.parts.iter().any(|part| sells(&part)));
    let imported = call.world.vehicles_of_seller(supplier)?;
    let place = turn.checked_rem(shared.len().saturating_add(imported.len())).unwrap_or_default();
    let vehicle = match place.checked_sub(shared.len()).and_then(|place| imported.get(place)) {
        Some(number) => call.world.numbered::<CatalogVehicle>(*number)?,
        None => shared.get(place).cloned(),
    };
    let vehicle = vehicle.ok_or_else(|| Code::Unprocessable.because("the supplier sells no parts"))?;
    let stock: Vec<_> = vehicle.parts.iter().filter(sells).collect();
    let wanted = stock.iter().cycle().skip(turn.checked_rem(stock.len()).unwrap_or_default()).take(stock.len().min(2));
    let wanted: Vec<_> = wanted.map(|part| json!({ "name": part.name, "part_number": part.part_number })).collect();

    let reference = call.world.unused_reference(repairer, "AUTO")?;
    let identity = json!({ "external": reference });
    let job = json!({ "identity": identity, "vehicle": { "chassis_number": vehicle.chassis_number } });
    invoke(call, &jobs::INSERT, &job)?;
    invoke(call, &parts::INSERT, &json!({ "identity": identity, "parts": wanted }))?;

    // It doesn't wait for a supplier that quotes late.
    let job = call.world.job(repairer, &JobKey::External(reference))?;
    call.world.edit_parts(&job, |parts| parts.iter_mut().for_each(Part::skip_quoting))?;
    let mut offers = call.world.basket(&*call.world.job(repairer, &JobKey::Id(job.id))?)?.offers;
    offers.retain(|offer| offer.supplier_id == supplier);
    offers.dedup_by_key(|offer| offer.part_id);
    let offer_ids: Vec<_> = offers.iter().map(|offer| offer.id).collect();
    invoke(call, &procurements::INSERT, &json!({ "identity": identity, "offer_ids": offer_ids }))
}
