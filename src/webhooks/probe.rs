//! Five deliveries that show whether a consumer verifies what it gets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Attempt, Envelope, EventType, Signed};
use crate::problem::Result;
use crate::world::{Credential, FaultType, Id, Single, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum CheckName {
    Valid,
    Duplicate,
    Tampered,
    Stale,
    Unsigned,
}

impl CheckName {
    const ALL: [Self; 5] = [Self::Valid, Self::Duplicate, Self::Tampered, Self::Stale, Self::Unsigned];

    pub fn is_forgery(self) -> bool {
        !matches!(self, Self::Valid | Self::Duplicate)
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::Valid => "answer 2xx to a valid event, checking the HMAC of the raw bytes with the whole secret",
            Self::Duplicate => "answer 2xx to an id that you have seen before, and skip the work",
            Self::Tampered => "refuse a body whose HMAC differs from the header",
            Self::Stale => "refuse an event whose timestamp is over 5 minutes old",
            Self::Unsigned => "refuse a delivery without the partly-hmac-sha256 header",
        }
    }
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Check {
    name: CheckName,
    passed: bool,
    /// The consumer's HTTP status, if it answered.
    status: Option<u16>,
    error: Option<String>,
    /// What to change, if it didn't pass.
    advice: Option<&'static str>,
}

#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct ProbeResult {
    /// Whether all checks passed.
    passed: bool,
    checks: Vec<Check>,
}

/// What an integration's latest probe found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    pub integration_id: Id,
    pub failed: Vec<CheckName>,
    /// The cause, if no delivery got as far as the consumer's code.
    #[serde(default)]
    pub unreachable: Option<String>,
}

impl Single for Vec<Verdict> {
    const KEY: &str = "probes";
}

/// The deliveries, in the order of the checks.
pub fn messages(world: &World, credential: &Credential, event_type: EventType, data: &RawValue) -> Result<Vec<Signed>> {
    let fresh = || Envelope {
        id: world.unseeded_id(),
        event_type: event_type.name(),
        integration_id: credential.integration_id,
        occurred_at: world.now(),
        timestamp: world.real_now,
        data,
    };
    let disturbed = |fault| fresh().disturbed(fault, world.unseeded_id(), &credential.webhook_secret);
    let valid = fresh().signed(&credential.webhook_secret)?;
    let forgeries = [FaultType::TamperedEvent, FaultType::StaleEvent, FaultType::UnsignedEvent].map(disturbed);
    [Ok(valid.clone()), Ok(valid)].into_iter().chain(forgeries).collect()
}

/// Judges the consumer's answers to [`messages`], and keeps the verdict.
pub fn conclude(world: &mut World, integration_id: Id, attempts: Vec<Attempt>) -> Result<ProbeResult> {
    let judge = |(name, attempt): (CheckName, Attempt)| {
        // Silence is no refusal.
        let passed = if name.is_forgery() { attempt.status >= Some(400) } else { attempt.is_acknowledged() };
        let advice = if attempt.error.is_some() { "mend what error names, and probe again" } else { name.advice() };
        Check { name, passed, status: attempt.status, error: attempt.error, advice: (!passed).then_some(advice) }
    };
    let checks: Vec<_> = CheckName::ALL.into_iter().zip(attempts).map(judge).collect();
    let failed: Vec<_> = checks.iter().filter(|check| !check.passed).map(|check| check.name).collect();
    let passed = failed.is_empty();
    let unreachable = checks.iter().map(|check| check.error.clone()).reduce(|first, next| next.and(first)).flatten();
    if world.find_credential(integration_id)?.is_some() {
        forget(world, integration_id)?;
        world.edit_single(|verdicts: &mut Vec<Verdict>| {
            verdicts.push(Verdict { integration_id, failed, unreachable });
            Ok(())
        })?;
    }
    Ok(ProbeResult { passed, checks })
}

/// A verdict holds only for the consumer that was probed.
pub fn forget(world: &mut World, integration_id: Id) -> Result<()> {
    let mut verdicts = Vec::clone(&*world.single::<Vec<Verdict>>()?);
    let removed = verdicts.extract_if(.., |verdict| verdict.integration_id == integration_id).count();
    if removed > 0 { world.set_single(&verdicts) } else { Ok(()) }
}
