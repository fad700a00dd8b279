//! A repair job and its parts.

use std::collections::BTreeSet;
use std::rc::Rc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::limits;
use crate::problem::{Code, Problem, Result, quoted, shortened};
use crate::remedy::{Missing, Remedy};
use crate::world::{
    Directory, Id, Indexed, JobImage, Name, Quantity, Record, Records, Tallies, Tally, Time, Vehicle, Window, World,
    gathered, is_default,
};

/// How far a part has come. It follows from the orders, so an import works it out again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PartStage {
    #[default]
    Estimated,
    Ordered,
    Reconciled,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredPart")]
pub struct Part {
    /// Order lines name it as `part_id`.
    pub id: Id,
    /// As the estimator wrote it.
    pub name: Option<Name>,
    /// The maker's number, if one was given.
    #[serde(rename = "part_number")]
    pub number: Option<Name>,
    /// How many the job needs.
    #[serde(default)]
    pub quantity: Quantity,
    /// How far it has come. An import works it out again.
    #[serde(default)]
    pub stage: PartStage,
    /// While it is `estimated`, how many of its quantity need no order. An import works it out again.
    #[serde(default, skip_serializing_if = "is_default")]
    pub kept: u32,
    /// When suppliers that quote late were asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub asked_at: Option<Time>,
}

impl Part {
    pub fn new(id: Id, name: Option<Name>, number: Option<Name>, quantity: Quantity, asked_at: Option<Time>) -> Self {
        Self { id, name, number, quantity, stage: PartStage::Estimated, kept: 0, asked_at }
    }

    /// How many an offer is for.
    pub fn needed(&self) -> Quantity {
        Quantity::clamped(self.quantity.get().saturating_sub(self.kept))
    }

    fn known_as(&self) -> &str {
        self.name.as_deref().or(self.number.as_deref()).unwrap_or_default()
    }

    pub fn short_name(&self) -> String {
        shortened(self.known_as())
    }

    pub fn label(&self) -> String {
        quoted(self.known_as())
    }
}

/// A line that a supplier dropped from an order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct OutOfStock {
    /// The supplier that ran out.
    pub supplier_id: Id,
    /// The catalogue's name for the part.
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    Draft,
    Ordering,
    Completed,
}

impl JobStatus {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Draft => "draft",
            Self::Ordering => "ordering",
            Self::Completed => "completed",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "StoredJob")]
pub struct Job {
    /// The sandbox's own id for it.
    pub id: Id,
    /// The repairer that owns it.
    pub business_id: Id,
    /// The repairer's own reference.
    pub external_id: Name,
    /// The insurer's number for the claim. Any text.
    pub claim_number: Option<String>,
    /// The repairer's own number for the job, apart from its reference.
    #[serde(rename = "job_number")]
    pub number: Option<String>,
    /// One of the repairer's sites.
    pub site_id: Option<Id>,
    /// The insurer.
    pub work_provider_id: Option<Id>,
    /// The vehicle under repair.
    pub vehicle: Option<Vehicle>,
    /// URLs of photos.
    #[serde(default)]
    pub images: Vec<JobImage>,
    /// The estimate's lines.
    #[serde(default)]
    pub parts: Vec<Part>,
    /// An import works it out again from the orders.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub out_of_stock: BTreeSet<OutOfStock>,
    /// Whether any of its returns asked for a replacement. An import works it out again.
    #[serde(default, skip_serializing_if = "is_default")]
    pub has_replacements: bool,
    /// True if its orders keep it `ordering` though its parts would not, as with a disputed invoice for a deleted part.
    /// An import works it out again.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_kept_open: bool,
    /// When it was made. Left out of an import, it is the time of the import.
    #[serde(default)]
    pub created_at: Time,
    /// When it last changed.
    #[serde(default)]
    pub updated_at: Time,
}

/// The two ways to name a job.
#[derive(Clone, Debug)]
pub enum JobKey {
    Id(Id),
    External(Name),
}

pub(in crate::world) fn by_id(id: Id) -> String {
    format!("id:{id}")
}

fn by_external(business_id: Id, external_id: &str) -> String {
    format!("external:{business_id}:{external_id}")
}

fn by_owner(business_id: Id, is_completed: bool) -> String {
    format!("{business_id}:{}", if is_completed { "completed" } else { "open" })
}

impl Record for Job {
    const KIND: &str = "job";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.jobs
    }
}

impl Indexed for Job {
    fn lookups(&self) -> Vec<String> {
        vec![by_id(self.id), by_external(self.business_id, &self.external_id)]
    }

    fn groups(&self) -> Vec<String> {
        vec![by_owner(self.business_id, self.status() == JobStatus::Completed)]
    }
}

impl Job {
    pub fn new(id: Id, business_id: Id, external_id: Name, now: Time) -> Self {
        Self {
            id,
            business_id,
            external_id,
            claim_number: None,
            number: None,
            site_id: None,
            work_provider_id: None,
            vehicle: None,
            images: Vec::new(),
            parts: Vec::new(),
            out_of_stock: BTreeSet::new(),
            has_replacements: false,
            is_kept_open: false,
            created_at: now,
            updated_at: now,
        }
    }

    /// The same job and parts, with nothing else filled in.
    pub fn without_data(&self) -> Self {
        let (site_id, work_provider_id, images) = (None, None, Vec::new());
        Self { claim_number: None, number: None, site_id, work_provider_id, vehicle: None, images, ..self.clone() }
    }

    pub fn status(&self) -> JobStatus {
        if self.is_kept_open { JobStatus::Ordering } else { self.status_by_parts() }
    }

    pub(super) fn status_by_parts(&self) -> JobStatus {
        let all_are = |stage| self.parts.iter().all(|part| part.stage == stage);
        if !self.parts.is_empty() && all_are(PartStage::Reconciled) {
            JobStatus::Completed
        } else if all_are(PartStage::Estimated) && !self.has_replacements {
            JobStatus::Draft
        } else {
            JobStatus::Ordering
        }
    }

    pub fn check_count(count: usize) -> Result<()> {
        limits::at_most(limits::JOBS, count, "jobs a world", "reset it or use another tenant")
    }

    pub fn check_part_count(count: usize) -> Result<()> {
        limits::at_most(limits::PARTS_PER_JOB, count, "parts a job", "put the rest on another job")
    }

    /// The field that names something its repairer doesn't have, and what to do about it.
    pub fn dangling_reference(&self, directory: &Directory) -> Option<(&'static str, String)> {
        let sites = directory.business(self.business_id).map(|business| business.sites.as_slice()).unwrap_or_default();
        if let Some(id) = self.site_id.filter(|id| sites.iter().all(|site| site.id != *id)) {
            return Some(("site_id", format!("the repairer has no site {id}; take one from businesses.list")));
        }
        let id = self.work_provider_id.filter(|id| directory.work_providers.iter().all(|it| it.id != *id))?;
        Some((
            "work_provider_id",
            format!("there is no work provider {id}; take one from repairer.work-providers.list"),
        ))
    }
}

impl World<'_> {
    pub fn find_job(&self, owner: Id, key: &JobKey) -> Result<Option<Rc<Job>>> {
        let lookup = match key {
            JobKey::Id(id) => by_id(*id),
            JobKey::External(external_id) => by_external(owner, external_id),
        };
        Ok(self.find::<Job>(&lookup)?.filter(|job| job.business_id == owner))
    }

    pub fn job(&self, owner: Id, key: &JobKey) -> Result<Rc<Job>> {
        self.find_job(owner, key)?.ok_or_else(|| {
            let named = match key {
                JobKey::Id(id) => format!("the id {id}"),
                JobKey::External(external_id) => format!("the external reference {}", quoted(external_id)),
            };
            Code::NotFound
                .because(format!("you have no job with {named} in this tenant"))
                .so(Remedy::LookUp { missing: Missing::Job })
        })
    }

    /// Takes a name for an id if the repairer has such a job, and otherwise for a reference.
    pub fn key_of_job(&self, owner: Id, name: &Name) -> Result<JobKey> {
        let by_id = Id::parse(name).map(|id| self.find_job(owner, &JobKey::Id(id))).transpose()?.flatten();
        Ok(by_id.map_or_else(|| JobKey::External(name.clone()), |job| JobKey::Id(job.id)))
    }

    /// Oldest first.
    pub fn job_numbers(&self, owner: Id) -> Result<Vec<u64>> {
        self.members::<Job>(&[by_owner(owner, false), by_owner(owner, true)], Window::ALL)
    }

    pub fn list_jobs(&self, owner: Id, window: Window) -> Records<'_, Job> {
        self.list_groups(vec![by_owner(owner, false), by_owner(owner, true)], window, |_| true)
    }

    pub fn first_open_job(&self, owner: Id) -> Result<Option<Job>> {
        Ok(gathered(self.list_groups(vec![by_owner(owner, false)], Window::first(1), |_| true))?.pop())
    }

    /// A reference such as `AUTO-0007` that this repairer has not used.
    pub fn unused_reference(&self, owner: Id, prefix: &str) -> Result<Name> {
        let mut number = self.header().tallies.jobs.count;
        loop {
            let reference = Name::try_from(format!("{prefix}-{number:04}")).map_err(Problem::internal)?;
            if self.find_job(owner, &JobKey::External(reference.clone()))?.is_none() {
                return Ok(reference);
            }
            number = number.saturating_add(1);
        }
    }

    pub fn insert_job(&mut self, job: &Job) -> Result<()> {
        self.insert(job)?;
        Job::check_count(self.header().tallies.jobs.count)
    }
}
