use super::inputs::{Identity, JobRef, SEEDED_JOB};
use super::views;
use crate::rpc::prelude::*;
use crate::world::{Job, Part, PartStage, Quantity};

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
struct NewPart {
    #[serde(default, deserialize_with = "Name::unless_blank")]
    name: Option<Name>,
    #[serde(default, deserialize_with = "Name::unless_blank")]
    part_number: Option<Name>,
    /// 1 if left out.
    quantity: Option<Quantity>,
}

#[derive(Deserialize, JsonSchema)]
pub struct NewParts {
    identity: Identity,
    #[schemars(length(min = 1))]
    parts: Vec<Object<NewPart>>,
}

fn insert(call: &mut Call, request: NewParts) -> Result<Items<views::Part>> {
    if request.parts.is_empty() {
        return Err(Problem::in_field("parts", "must hold at least one part"));
    }
    if let Some(index) = request.parts.iter().position(|part| part.name.is_none() && part.part_number.is_none()) {
        return Err(Problem::in_field(format!("parts[{index}]"), "needs a name or a part_number"));
    }
    let mut job = Job::clone(&*call.world.job(call.business, &request.identity.0)?);
    let already = job.parts.len();
    for Object(NewPart { name, part_number, quantity }) in request.parts {
        let (id, quantity) = (call.world.new_id(), quantity.unwrap_or_default());
        job.parts.push(Part { id, name, number: part_number, quantity, stage: PartStage::Estimated });
        job.check_part_count()?;
    }
    job.updated_at = call.world.now();
    call.world.update(&job)?;
    Ok(job.parts.iter().skip(already).map(views::Part::from).collect())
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
