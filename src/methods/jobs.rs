use super::inputs::{Identity, JobRef, Patch, SEEDED_JOB};
use super::vehicles::VehicleIdentifier;
use super::views;
use crate::problem::{quoted, shortened};
use crate::rpc::prelude::*;
use crate::world::{Directory, Job, JobImage, JobKey, Vehicle};

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
struct JobData {
    /// The insurer's number for the claim. Any text.
    claim_number: Patch<String>,
    /// The repairer's own number for the job, apart from its reference. Any text.
    job_number: Patch<String>,
    /// One of your sites in `businesses.list`.
    site_id: Patch<Id>,
    /// From `repairer.work-providers.list`.
    work_provider_id: Patch<Id>,
    /// Set as a whole. A vehicle that the catalogue doesn't know is kept, but gets no offers.
    vehicle: Patch<Object<VehicleIdentifier>>,
    /// URLs, as strings. They are never fetched.
    images: Patch<Vec<JobImage>>,
}

impl JobData {
    fn apply(self, call: &Call, job: &mut Job) -> Result<()> {
        self.claim_number.apply_to(&mut job.claim_number);
        self.job_number.apply_to(&mut job.number);
        self.site_id.apply_to(&mut job.site_id);
        self.work_provider_id.apply_to(&mut job.work_provider_id);
        if let Some(given) = self.vehicle.change() {
            let given = given.map(|Object(given)| Vehicle::from(given)).filter(|given| *given != Vehicle::default());
            job.vehicle = given.map(|given| call.world.identify(given)).transpose()?;
        }
        if let Some(images) = self.images.change() {
            job.images = images.unwrap_or_default();
        }
        match job.dangling_reference(&*call.world.single::<Directory>()?) {
            Some((field, complaint)) => Err(Code::NotFound.because(format!("{field}: {complaint}"))),
            None => Ok(()),
        }
    }
}

pub const INSERT: Method = Method {
    name: "repairer.jobs.insert",
    about: "Open a repair job under your own reference. `if.exists` decides what happens when you already have one \
            by that reference, and `ignore` makes the call safe to repeat. The members of `data` may also stand at \
            the top level.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Writes,
    errors: Tagged(&[Code::Conflict, Code::NotFound, Code::Unprocessable]),
    example: Example::of(
        r#"{"identity": {"external": "CCC-2026-05001"}, "if": {"exists": "ignore"},
            "data": {"claim_number": "CLM-77120", "vehicle": {"plate": "MQD317"},
                     "images": ["https://images.example/CCC-2026-05001/front.jpg"]}}"#,
    ),
    handler: &Typed(insert),
};

#[derive(Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum IfExists {
    #[default]
    Abort,
    Ignore,
    Replace,
    Update,
}

#[derive(Deserialize, JsonSchema)]
struct Precondition {
    /// `abort` (the default) is a conflict, `ignore` returns the job as it is, `replace` overwrites its data, and
    /// `update` merges into it.
    exists: Option<IfExists>,
}

// The top-level members are spelled out because `flatten` would lose the path of a faulty field.
#[derive(Deserialize, JsonSchema)]
struct NewJob {
    /// Your own reference for the job, as `external`. An `id` can name only a job that exists.
    identity: Identity,
    /// What to do if you already have a job with this reference. Left out, that is a `conflict`.
    r#if: Option<Object<Precondition>>,
    /// The job's details.
    data: Option<Object<JobData>>,
    /// The insurer's number for the claim. The same as `data.claim_number`.
    #[serde(default)]
    claim_number: Patch<String>,
    /// Your own number for the job, apart from its reference. The same as `data.job_number`.
    #[serde(default)]
    job_number: Patch<String>,
    /// One of your sites in `businesses.list`. The same as `data.site_id`.
    #[serde(default)]
    site_id: Patch<Id>,
    /// The insurer, from `repairer.work-providers.list`. The same as `data.work_provider_id`.
    #[serde(default)]
    work_provider_id: Patch<Id>,
    /// The vehicle, by its plate or chassis number. The same as `data.vehicle`.
    #[serde(default)]
    vehicle: Patch<Object<VehicleIdentifier>>,
    /// URLs of photos, which are never fetched. The same as `data.images`.
    #[serde(default)]
    images: Patch<Vec<JobImage>>,
}

fn one_of<T: PartialEq>(field: &str, top: Patch<T>, nested: Patch<T>) -> Result<Patch<T>> {
    match (top, nested) {
        (Patch::Set(top), Patch::Set(nested)) if top != nested => {
            Err(Problem::in_field(field, format!("differs from data.{field}; give it in one place")))
        }
        (top @ Patch::Set(_), _) | (top, Patch::Keep) => Ok(top),
        (_, nested) => Ok(nested),
    }
}

fn insert(call: &mut Call, request: NewJob) -> Result<views::Job> {
    let nested = request.data.unwrap_or_default().0;
    let data = JobData {
        claim_number: one_of("claim_number", request.claim_number, nested.claim_number)?,
        job_number: one_of("job_number", request.job_number, nested.job_number)?,
        site_id: one_of("site_id", request.site_id, nested.site_id)?,
        work_provider_id: one_of("work_provider_id", request.work_provider_id, nested.work_provider_id)?,
        vehicle: one_of("vehicle", request.vehicle, nested.vehicle)?,
        images: one_of("images", request.images, nested.images)?,
    };
    let Identity(key) = request.identity;
    let Some(existing) = call.world.find_job(call.business, &key)? else {
        let JobKey::External(external_id) = key else {
            return Err(Problem::in_field("identity", "a new job needs external, since the sandbox chooses its id"));
        };
        let mut job = Job::new(call.world.new_id()?, call.business, external_id, call.world.now());
        data.apply(call, &mut job)?;
        call.world.insert_job(&job)?;
        return announce(call, EventType::JobInserted, &job);
    };
    let base = match request.r#if.and_then(|it| it.exists).unwrap_or_default() {
        IfExists::Abort => {
            let cause = format!("you already have a job {}", quoted(&existing.external_id));
            let reference = shortened(&existing.external_id);
            return Err(Code::Conflict.because(cause).so(Remedy::UseAnotherReference { reference }));
        }
        IfExists::Ignore => return Ok((&*existing).into()),
        IfExists::Replace => existing.without_data(),
        IfExists::Update => Job::clone(&existing),
    };
    revise(call, &existing, base, data)
}

fn revise(call: &mut Call, existing: &Job, mut job: Job, data: JobData) -> Result<views::Job> {
    data.apply(call, &mut job)?;
    if job == *existing {
        return Ok(existing.into());
    }
    job.updated_at = call.world.now();
    call.world.update(&job)?;
    announce(call, EventType::JobUpdated, &job)
}

fn announce(call: &mut Call, event: EventType, job: &Job) -> Result<views::Job> {
    call.announce(event, &[job.business_id], job.into())
}

pub const GET: Method = Method {
    name: "repairer.jobs.get",
    about: "Read a job.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: SEEDED_JOB,
    handler: &Typed(get),
};

fn get(call: &mut Call, request: JobRef) -> Result<views::Job> {
    Ok((&*call.world.job(call.business, &request.identity.0)?).into())
}

pub const LIST: Method = Method {
    name: "repairer.jobs.list",
    about: "List your jobs.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[]),
    example: Example::of(r#"{"page": {"limit": 20}}"#),
    handler: &Typed(list),
};

#[derive(Deserialize, JsonSchema)]
struct JobQuery {
    /// Which page you want. Left out, it is the first 50.
    page: Option<Object<Page>>,
}

fn list(call: &mut Call, request: JobQuery) -> Result<Paged<views::Job>> {
    paged(call.page(request.page), |window| Ok(call.world.list_jobs(call.business, window)), |_, job| Ok((&job).into()))
}

pub const UPDATE: Method = Method {
    name: "repairer.jobs.update",
    about: "Change a job's claim number, vehicle or other data. A field that is absent stays as it is, and null \
            clears it.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Writes,
    errors: Tagged(&[Code::NotFound, Code::Unprocessable]),
    example: Example::of(r#"{"identity": {"external": "CCC-2026-04817"}, "data": {"job_number": "J-2210"}}"#),
    handler: &Typed(update),
};

#[derive(Deserialize, JsonSchema)]
struct JobUpdate {
    identity: Identity,
    /// The details to change.
    data: Object<JobData>,
}

fn update(call: &mut Call, request: JobUpdate) -> Result<views::Job> {
    let existing = call.world.job(call.business, &request.identity.0)?;
    revise(call, &existing, Job::clone(&existing), request.data.0)
}
