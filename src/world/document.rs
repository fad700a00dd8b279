//! A whole world as one JSON document: what an export and a scenario file hold.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::{
    AccessCode, Autopilot, Business, CatalogVehicle, Client, Clock, Credential, Directory, Fault, GivenQuotes, Header,
    Job, Name, Named, Order, Packed, Random, Return, STORED_FORMAT, Time, World, document_check, first_sequence,
    is_default,
};
use crate::limits;
use crate::problem::{Problem, Result};

/// The version of the document. Each format only adds to the last, so the fields' defaults are the whole migration.
pub const DOCUMENT_FORMAT: u32 = 4;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "WorldDocument")]
pub struct Document {
    /// The version of this format.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The scenario that the world began as.
    pub scenario: Option<Name>,
    /// A few words about the world.
    pub description: Option<Name>,
    /// The world's clock. Left out, it shows real time.
    #[serde(default)]
    pub clock: Clock,
    /// For a scenario file: the time from which the clock runs, unless it is frozen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starts_at: Option<Time>,
    /// Present if ids come from a seed.
    pub random: Option<Random>,
    /// The repairers and the suppliers.
    pub businesses: Vec<Business>,
    /// The insurers that send work.
    #[serde(default)]
    pub work_providers: Vec<Named>,
    /// The apps that can be installed.
    #[serde(default)]
    pub clients: Vec<Client>,
    /// The codes that an install can use, or has used.
    #[serde(default)]
    pub access_codes: Vec<AccessCode>,
    /// The API keys, each for one business.
    #[serde(default)]
    pub credentials: Vec<Credential>,
    /// Additions to the shared catalogue.
    #[serde(default, deserialize_with = "Packed::until_too_many")]
    #[schemars(with = "Vec<CatalogVehicle>")]
    pub vehicles: Vec<Packed<CatalogVehicle>>,
    /// The jobs with their parts, oldest first.
    #[serde(default, deserialize_with = "Packed::until_too_many")]
    #[schemars(with = "Vec<Job>")]
    pub jobs: Vec<Packed<Job>>,
    /// The orders with their invoices, oldest first.
    #[serde(default, deserialize_with = "Packed::until_too_many")]
    #[schemars(with = "Vec<Order>")]
    pub procurements: Vec<Packed<Order>>,
    /// The returns, oldest first.
    #[serde(default, deserialize_with = "Packed::until_too_many")]
    #[schemars(with = "Vec<Return>")]
    pub returns: Vec<Packed<Return>>,
    /// The faults that are set.
    #[serde(default)]
    pub faults: Vec<Fault>,
    /// Which sides the sandbox plays by itself.
    #[serde(default)]
    pub autopilot: Autopilot,
    /// Which quotes were already in when the suppliers' delay last changed. Leave it as exported.
    #[serde(default, skip_serializing_if = "is_default")]
    pub given_quotes: GivenQuotes,
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        known @ 1..=DOCUMENT_FORMAT => Ok(known),
        0 => Err(D::Error::custom("formats start at 1")),
        newer => Err(D::Error::custom(format!(
            "format {newer} is newer than format {DOCUMENT_FORMAT}, which this sandbox reads; upgrade the sandbox"
        ))),
    }
}

impl Document {
    fn directory(&self) -> Directory {
        let Self { businesses, work_providers, clients, .. } = self;
        Directory { businesses: businesses.clone(), work_providers: work_providers.clone(), clients: clients.clone() }
    }

    pub fn check(&self) -> Result<()> {
        document_check::check(self, &self.directory())
    }

    /// Starts the 15 minutes of each unused code anew, as seeding does.
    pub fn with_fresh_codes(mut self) -> Self {
        for code in self.access_codes.iter_mut().filter(|code| code.used_at.is_none()) {
            code.expires_at = None;
        }
        self
    }
}

impl World<'_> {
    /// Replaces everything in this world, if the document is sound.
    pub fn load(&mut self, mut document: Document) -> Result<()> {
        document.check()?;
        let directory = document.directory();
        if let Some(start) = document.starts_at.filter(|_| document.clock.frozen_at.is_none()) {
            document.clock.offset_ms = start.millis_since(self.real_now);
        }
        if let Some(pilot) = document.autopilot.supplier.as_mut().filter(|pilot| pilot.since == Time::default()) {
            pilot.since = document.clock.reading(self.real_now);
        }
        self.start_over(Header {
            format: STORED_FORMAT,
            scenario: document.scenario,
            description: document.description,
            seeded_at: self.real_now,
            active_at: self.header().active_at,
            expires_at: self.header().expires_at,
            clock: document.clock,
            random: document.random,
            autopilot: document.autopilot,
            sequence: self.header().sequence.max(first_sequence(self.real_now)),
            dropped_through: self.header().sequence,
            ..Header::default()
        });
        let now = self.now();
        for code in &mut document.access_codes {
            code.expires_at.get_or_insert(AccessCode::expiry_from(now));
        }
        self.set_single(&directory)?;
        self.set_single(&document.access_codes)?;
        self.set_single(&document.credentials)?;
        if !document.faults.is_empty() {
            self.set_single(&document.faults)?;
        }
        if !is_default(&document.given_quotes) {
            self.set_single(&document.given_quotes.until(now))?;
        }
        self.load_vehicles(document.vehicles, &document.jobs)?;
        // Each record is freed as its row is made, so that the two share their memory.
        for order in document.procurements {
            let mut order = order.unpack()?;
            date_if_undated(&mut order.created_at, &mut order.updated_at, now);
            self.insert(&order)?;
        }
        let mut with_returns = BTreeSet::new();
        for sent_back in document.returns {
            let mut sent_back = sent_back.unpack()?;
            date_if_undated(&mut sent_back.created_at, &mut sent_back.updated_at, now);
            self.insert(&sent_back)?;
            with_returns.insert(sent_back.job_id);
        }
        for (index, job) in document.jobs.into_iter().enumerate() {
            let mut job = job.unpack()?;
            self.follow_history(&mut job)?;
            if let Some(given) = job.vehicle.take_if(|vehicle| vehicle.make.is_none()) {
                let at_path = |problem: Problem| Problem::in_field(format!("jobs[{index}].vehicle"), problem.cause);
                job.vehicle = Some(self.identify(given).map_err(at_path)?);
            }
            date_if_undated(&mut job.created_at, &mut job.updated_at, now);
            self.insert_job(&job)?;
        }
        with_returns.into_iter().try_for_each(|job_id| self.mend_credits(job_id))?;
        self.note_loaded_ids()
    }

    /// Room for the export's JSON. Take it before the export, whose many small pieces would break up the free memory.
    pub fn export_buffer(&self) -> Vec<u8> {
        let most = self.header().tallies.world_bytes().saturating_add(limits::IMPORT_BYTES - limits::WORLD_BYTES);
        Vec::with_capacity(limits::room_for(most))
    }

    pub fn export(&self) -> Result<Document> {
        let header = self.header();
        let Directory { businesses, work_providers, clients } = Directory::clone(&*self.single()?);
        Ok(Document {
            format: DOCUMENT_FORMAT,
            scenario: header.scenario.clone(),
            description: header.description.clone(),
            clock: header.clock,
            starts_at: None,
            random: header.random.clone(),
            businesses,
            work_providers,
            clients,
            access_codes: Vec::clone(&*self.single()?),
            credentials: Vec::clone(&*self.single()?),
            vehicles: self.all_packed()?,
            jobs: self.all_packed()?,
            procurements: self.all_packed()?,
            returns: self.all_packed()?,
            faults: Vec::clone(&*self.single()?),
            autopilot: header.autopilot.clone(),
            given_quotes: GivenQuotes::clone(&*self.single()?),
        })
    }
}

fn date_if_undated(created_at: &mut Time, updated_at: &mut Time, now: Time) {
    if *created_at == Time::default() {
        *created_at = now;
    }
    if *updated_at == Time::default() {
        *updated_at = *created_at;
    }
}
