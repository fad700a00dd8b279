use super::inputs::{Identity, JobRef, Patch, SEEDED_JOB};
use super::views;
use crate::rpc::prelude::*;
use crate::world::{Job, JobKey, Part, PartStage, Quantity, Time};

pub const INSERT: Method = Method {
    name: "repairer.jobs.parts.insert",
    about: "Add parts to a job. Unlike any other method, this one sends its own errors as bare JSON strings, such \
            as `\"not_found\"`. It is not safe to repeat: each call adds its parts again.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Writes,
    errors: Bare(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(
        r#"{"identity": {"external": "CCC-2026-04817"}, "parts": [{"name": "LH fog light"}, {"name": "Radiator"}]}"#,
    ),
    handler: &Typed(insert),
};

/// Needs a name, a part number or both.
#[derive(Deserialize, JsonSchema)]
pub struct NewPart {
    /// As the estimator wrote it, such as `LH headlight`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    name: Option<Name>,
    /// The maker's number. One that the catalogue knows decides the match.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    part_number: Option<Name>,
    /// How many the job needs. 1 if left out.
    quantity: Option<Quantity>,
}

#[derive(Deserialize, JsonSchema)]
pub struct NewParts {
    identity: Identity,
    /// The estimate's lines. A job holds at most 200.
    #[schemars(length(min = 1))]
    parts: Vec<Object<NewPart>>,
}

impl NewPart {
    pub fn into_part(self, id: Id, asked_at: Option<Time>) -> Part {
        Part::new(id, self.name, self.part_number, self.quantity.unwrap_or_default(), asked_at)
    }
}

pub fn check_new(parts: &[Object<NewPart>]) -> Result<()> {
    if parts.is_empty() {
        return Err(Problem::in_field("parts", "must hold at least one part"));
    }
    match parts.iter().position(|part| part.name.is_none() && part.part_number.is_none()) {
        Some(index) => Err(Problem::in_field(format!("parts[{index}]"), "needs a name or a part_number")),
        None => Ok(()),
    }
}

fn insert(call: &mut Call, request: NewParts) -> Result<Items<views::Part>> {
    check_new(&request.parts)?;
    let job = call.world.job(call.business, &request.identity.0)?;
    Job::check_part_count(job.parts.len().saturating_add(request.parts.len()))?;
    let mut added = Vec::new();
    for Object(part) in request.parts {
        added.push(part.into_part(call.world.new_id()?, call.world.asking_time()));
    }
    call.world.edit_parts(&job, |parts| parts.extend_from_slice(&added))?;
    Ok(added.iter().map(views::Part::from).collect())
}

pub const LIST: Method = Method {
    name: "repairer.jobs.parts.list",
    about: "List a job's parts.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: SEEDED_JOB,
    handler: &Typed(list),
};

fn list(call: &mut Call, request: JobRef) -> Result<Items<views::Part>> {
    Ok(call.world.job(call.business, &request.identity.0)?.parts.iter().map(views::Part::from).collect())
}

fn part_of(job: &Job, part_id: Id) -> Result<&Part> {
    job.parts.iter().find(|part| part.id == part_id).ok_or_else(|| {
        Code::NotFound.because(format!("this job has no part {part_id}")).so(Remedy::LookUp { missing: Missing::Part })
    })
}

fn estimated_part<'a>(call: &Call, job: &'a Job, part_id: Id) -> Result<&'a Part> {
    let part = part_of(job, part_id)?;
    if part.stage == PartStage::Estimated {
        return Ok(part);
    }
    let orders = call.world.orders_of(job.id)?;
    let order = orders.iter().rfind(|order| order.is_live() && order.line_of(part_id).is_some());
    let order = order.ok_or_else(|| Problem::internal("an ordered part has no order"))?;
    let cause =
        format!("the part {} is on the procurement {}, and only an estimated part can change", part.label(), order.id);
    let part = part.short_name();
    let remedy = if order.invoice.is_none() { Remedy::CancelOrder { part } } else { Remedy::ReturnPart { part } };
    Err(Code::Unprocessable.because(cause).so(remedy))
}

/// Refuses a change that would lose track of the units that a part already has.
fn already_bought(part: &Part, becomes_other: bool) -> Problem {
    let (bought, change) = (part.kept, if becomes_other { "become another part" } else { "be deleted" });
    let cause = format!(
        "the part {} already has {bought} of its {} bought or ordered, so it can't {change}",
        part.label(),
        part.quantity.get()
    );
    let remedy = Remedy::KeepWhatIsBought { part: part.short_name(), bought, adds_other: becomes_other };
    Code::Unprocessable.because(cause).so(remedy)
}

pub const UPDATE: Method = Method {
    name: "repairer.jobs.parts.update",
    about: "Change the name, number or quantity of a part that is still `estimated`. A field that is absent stays as \
            it is, and null clears it. A number decides the match, so change or clear it along with the name. A \
            part of which some are already bought can't become another one.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(
        r#"{"identity": {"external": "CCC-2026-04817"}, "part_id": "0e000000-0000-4000-8000-000000000002",
            "name": "RH headlight", "part_number": null}"#,
    ),
    handler: &Typed(update),
};

#[derive(Deserialize, JsonSchema)]
struct PartUpdate {
    identity: Identity,
    /// The part's `id`, from `repairer.jobs.parts.list`.
    part_id: Id,
    /// The new name.
    #[serde(default, deserialize_with = "Patch::clear_if_blank")]
    name: Patch<Name>,
    /// The new number. A part must keep a name or a number.
    #[serde(default, deserialize_with = "Patch::clear_if_blank")]
    part_number: Patch<Name>,
    /// How many the job needs. Null is 1.
    #[serde(default)]
    quantity: Patch<Quantity>,
}

fn update(call: &mut Call, request: PartUpdate) -> Result<views::Part> {
    let job = call.world.job(call.business, &request.identity.0)?;
    let before = estimated_part(call, &job, request.part_id)?;
    let mut part = before.clone();
    request.name.apply_to(&mut part.name);
    request.part_number.apply_to(&mut part.number);
    part.quantity = request.quantity.change().map_or(part.quantity, Option::unwrap_or_default);
    if part.name.is_none() && part.number.is_none() {
        return Err(Problem::in_field("name", "a part needs a name or a part_number; keep one, or delete the part"));
    }
    if (&part.name, &part.number) != (&before.name, &before.number) {
        if part.kept > 0 && !call.world.are_same_part(&job, before, &part)? {
            return Err(already_bought(before, true));
        }
        part.asked_at = call.world.asking_time();
    }
    call.world.edit_parts(&job, |parts| {
        if let Some(place) = parts.iter_mut().find(|it| it.id == part.id) {
            *place = part;
        }
    })?;
    Ok(part_of(&*call.world.job(call.business, &JobKey::Id(job.id))?, request.part_id)?.into())
}

pub const DELETE: Method = Method {
    name: "repairer.jobs.parts.delete",
    about: "Remove a part that is still `estimated` from a job, unless some of it is held or on order. The \
            response is the part as it was.",
    example: Example::of(
        r#"{"identity": {"external": "CCC-2026-04817"}, "part_id": "0e000000-0000-4000-8000-000000000003"}"#,
    ),
    handler: &Typed(delete),
    ..UPDATE
};

#[derive(Deserialize, JsonSchema)]
struct PartRef {
    identity: Identity,
    /// The part's `id`, from `repairer.jobs.parts.list`.
    part_id: Id,
}

fn delete(call: &mut Call, request: PartRef) -> Result<views::Part> {
    let job = call.world.job(call.business, &request.identity.0)?;
    let part = estimated_part(call, &job, request.part_id)?;
    if call.world.account_of(&job, part.id)?.has_units() {
        return Err(already_bought(part, false));
    }
    call.world.edit_parts(&job, |parts| parts.retain(|it| it.id != part.id))?;
    Ok(part.into())
}
