//! The way out of a problem, as a value. The API words it here, MCP in `mcp/words.rs` and the console in `remedies.ts`.
//!
//! Advice that names a method, a field or an id needs a remedy. Any other can stand in the cause, for all to show.

use std::fmt;

use schemars::JsonSchema;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[cfg_attr(not(target_arch = "wasm32"), derive(serde::Deserialize))]
#[serde(rename_all = "snake_case")]
pub enum Missing {
    Job,
    Part,
    Offer,
    Order,
    Line,
    Return,
    Event,
    Fault,
    Integration,
    Business,
}

/// A user's text in an argument is [shortened](crate::problem::shortened), since it travels in a header.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[cfg_attr(not(target_arch = "wasm32"), derive(serde::Deserialize))]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Remedy {
    CorrectField { path: String, complaint: String },
    LookUp { missing: Missing },
    UseAnotherReference { reference: String },
    CancelOrder { part: String },
    ReturnPart { part: String },
    KeepWhatIsBought { part: String, bought: u32, adds_other: bool },
    LeavePartOut { part: String },
    TakeOtherOffer { part: String },
    AwaitQuote { until: String },
    ReadOrder { is_cancelled: bool },
    OrderElsewhere,
    AwaitNewOrder,
    PlaceNewOrder,
    BackOrderOrReturn,
    AwaitConfirmation,
    AcceptNewTotal { total: String },
    AcceptNewRevision,
    CancelInsteadOfReturn,
    ReadReturn { is_accepted: bool },
    NameTenant,
    ForkElsewhere,
    ResetWorld,
    EndFault,
    TurnOnAutopilot,
    Subscribe,
    SubscribeToProbe,
    Listen,
    WriteHttpUrl,
    RemovePassword,
    AllowHost,
    Probe,
}

impl Remedy {
    /// Nothing if the cause has said it all.
    pub fn for_api(&self) -> Option<String> {
        let advice = match self {
            Self::CorrectField { .. } => return None,
            Self::LookUp { missing } => match missing {
                Missing::Job => "check the tenant, or list the jobs",
                Missing::Part => "take part_id from repairer.jobs.parts.list",
                Missing::Offer => "take offer ids from repairer.jobs.baskets.latest.get",
                Missing::Order | Missing::Return => {
                    "check the id, and use the credential of the order's own repairer or supplier"
                }
                Missing::Line => "take part_id from its lines",
                Missing::Event => "take an id from events.list",
                Missing::Fault => "see faults.list",
                Missing::Integration => "take one from credentials.list",
                Missing::Business => "take one from businesses.list",
            },
            Self::UseAnotherReference { .. } => "use another reference, or set if.exists to ignore, replace or update",
            Self::CancelOrder { .. } => "cancel that order first with repairer.procurements.cancel",
            Self::ReturnPart { .. } => "that order is confirmed, so return the part with repairer.returns.insert",
            Self::KeepWhatIsBought { bought, adds_other, .. } => {
                let then = if *adds_other { "and add the other part" } else { "if the job needs no more" };
                return Some(format!("set its quantity to {bought} with repairer.jobs.parts.update {then}"));
            }
            Self::LeavePartOut { .. } => "leave it out, or cancel that order",
            Self::TakeOtherOffer { .. } => "read the basket again for other offers",
            Self::AwaitQuote { .. } => "read the basket again then",
            Self::ReadOrder { .. } | Self::ReadReturn { .. } => "read it to go on",
            Self::OrderElsewhere => "the repairer can order it elsewhere",
            Self::AwaitNewOrder => "wait for a new order",
            Self::PlaceNewOrder => "place a new order",
            Self::BackOrderOrReturn => {
                "give the line an expected_at, or have the repairer return it with repairer.returns.insert"
            }
            Self::AwaitConfirmation => "its supplier must call supplier.procurements.confirm first",
            Self::AcceptNewTotal { .. } => "read it again, and accept that total if you agree",
            Self::AcceptNewRevision => "read it again, and accept that revision if you agree",
            Self::CancelInsteadOfReturn => "cancel this one with repairer.procurements.cancel",
            Self::NameTenant => "name a tenant with the x-partifact-tenant header or the path prefix /t/<name>",
            Self::ForkElsewhere => "choose a new name, or import into it",
            Self::ResetWorld => "replace it with world.reset or world.import, or use another tenant",
            Self::EndFault => "stop calling, or end it with faults.delete",
            Self::TurnOnAutopilot => "turn it on with autopilot.set",
            Self::Subscribe => "subscribe first",
            Self::SubscribeToProbe => "call /__webhooks/subscribe first",
            Self::Listen => "forward them with: rails-sandbox listen --forward-to <your URL>",
            Self::WriteHttpUrl => "write one such as http://localhost:3000/webhooks",
            Self::RemovePassword => "remove what stands before the @",
            Self::AllowHost => {
                "write localhost, 127.0.0.1, [::1] or 0.0.0.0, or add it to the setting WEBHOOK_ALLOWED_HOSTS: a host \
                 name for https, or locally an origin such as http://app:3000"
            }
            Self::Probe => "Run webhooks.probe.",
        };
        Some(advice.into())
    }
}

/// What a caller is told of a refusal, or of a success that may not be what it wanted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub cause: String,
    pub remedy: Option<Remedy>,
}

impl Hint {
    pub fn new(cause: &str, remedy: Remedy) -> Self {
        Self { cause: cause.into(), remedy: Some(remedy) }
    }

    pub fn worded(&self, word: fn(&Remedy) -> Option<String>) -> String {
        match self.remedy.as_ref().and_then(word) {
            Some(advice) => format!("{}; {advice}", self.cause),
            None => self.cause.clone(),
        }
    }
}

/// In the API's words.
impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.worded(Remedy::for_api))
    }
}
