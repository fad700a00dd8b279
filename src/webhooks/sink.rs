//! The reference consumer: it verifies a delivery as any consumer should, and records it.

use serde::{Deserialize, Serialize};

use super::{TOLERANCE_MILLIS, signature};
use crate::limits;
use crate::problem::Result;
use crate::world::{Id, Log, Name, Record, Tallies, Tally, Time, Window, World, gathered, secrets_match};

/// A longer body is verified whole, but recorded cut.
const BODY_CHARS: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    BadBody,
    UnknownIntegration,
    MissingSignature,
    BadSignature,
    Stale,
}

impl Reason {
    pub fn hint(self) -> &'static str {
        match self {
            Self::BadBody => "the body is not an event with id, event_type, integration_id and timestamp; send one",
            Self::UnknownIntegration => "this tenant has no such integration; name the tenant that the event is from",
            Self::MissingSignature => "the partly-hmac-sha256 header is missing; send the event's signature in it",
            Self::BadSignature => "the signature doesn't fit the body; sign the exact bytes with the whole secret",
            Self::Stale => "the timestamp is over 5 minutes from now; stamp and sign the event anew",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Receipt {
    pub received_at: Time,
    pub verified: bool,
    /// Whether a verified delivery with this id came before.
    pub duplicate: bool,
    pub reason: Option<Reason>,
    pub id: Option<Id>,
    pub event_type: Option<Name>,
    pub integration_id: Option<Id>,
    pub body: String,
    pub signature: Option<String>,
}

impl Receipt {
    pub fn status(&self) -> u16 {
        match self.reason {
            None => 200,
            Some(Reason::BadBody) => 400,
            Some(_) => 401,
        }
    }
}

impl Record for Receipt {
    const KIND: &str = "sink";

    fn tally(tallies: &mut Tallies) -> &mut Tally {
        &mut tallies.sink
    }
}

impl Log for Receipt {
    const BYTES: usize = limits::SINK_BYTES;
}

#[derive(Clone, Deserialize)]
struct Claim {
    id: Id,
    event_type: Name,
    integration_id: Id,
    timestamp: Time,
}

fn objection(world: &World, claim: Option<&Claim>, body: &[u8], given: Option<&str>) -> Result<Option<Reason>> {
    let Some(claim) = claim else { return Ok(Some(Reason::BadBody)) };
    let Some(given) = given else { return Ok(Some(Reason::MissingSignature)) };
    let Some(credential) = world.find_credential(claim.integration_id)? else {
        return Ok(Some(Reason::UnknownIntegration));
    };
    if !secrets_match(given, &signature(&credential.webhook_secret, body)?) {
        return Ok(Some(Reason::BadSignature));
    }
    Ok((world.real_now.millis_since(claim.timestamp).saturating_abs() > TOLERANCE_MILLIS).then_some(Reason::Stale))
}

fn was_received(world: &World, id: Id) -> Result<bool> {
    let is_same = move |_, earlier: &Receipt| earlier.verified && earlier.id == Some(id);
    Ok(world.list(Window::first(1), id.to_string(), is_same).next().transpose()?.is_some())
}

pub fn receive(world: &mut World, body: &[u8], given: Option<&str>) -> Result<Receipt> {
    let claim = serde_json::from_slice::<Claim>(body).ok();
    let reason = objection(world, claim.as_ref(), body, given)?;
    let id = claim.as_ref().map(|claim| claim.id);
    let receipt = Receipt {
        received_at: world.real_now,
        verified: reason.is_none(),
        duplicate: id.filter(|_| reason.is_none()).map(|id| was_received(world, id)).transpose()?.unwrap_or_default(),
        reason,
        id,
        integration_id: claim.as_ref().map(|claim| claim.integration_id),
        event_type: claim.map(|claim| claim.event_type),
        body: String::from_utf8_lossy(body).chars().take(BODY_CHARS).collect(),
        signature: given.map(|given| given.chars().take(100).collect()),
    };
    let sequence = world.next_sequence();
    world.add_numbered(sequence, &receipt)?;
    world.trim::<Receipt>(0)?;
    Ok(receipt)
}

/// Oldest first.
pub fn receipts(world: &World) -> Result<Vec<Receipt>> {
    let window = Window { after: world.outdated_through::<Receipt>(0)?, ..Window::ALL };
    gathered(world.list_all(window))
}
