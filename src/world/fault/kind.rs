//! The types of fault, and what each one meets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a type of fault can meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meets {
    /// The calls in the fault's `method`, which it needs.
    NamedCalls,
    Calls,
    Writes,
    Only(&'static [&'static str]),
    /// Calls, or events if the fault has an `event_type`.
    Records,
    Events,
}

const BASKET: &str = "repairer.jobs.baskets.latest.get";
const ORDER: &str = "repairer.procurements.insert";

macro_rules! fault_types {
    ($($variant:ident $name:literal $meets:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        pub enum FaultType {
            $(#[serde(rename = $name)] $variant,)*
        }

        impl FaultType {
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub const fn meets(self) -> Meets {
                use Meets::{Calls, Events, NamedCalls, Only, Records, Writes};
                match self { $(Self::$variant => $meets,)* }
            }
        }
    };
}

fault_types! {
    Error "error" NamedCalls,
    RateLimit "rate_limit" NamedCalls,
    Delay "delay" NamedCalls,
    LostResponse "lost_response" NamedCalls,
    Malformed "malformed" NamedCalls,
    DroppedRequest "dropped_request" NamedCalls,
    DroppedResponse "dropped_response" NamedCalls,
    NoAnswer "no_answer" NamedCalls,
    SmallPages "small_pages" NamedCalls,
    UnknownFields "unknown_fields" NamedCalls,
    DuplicateEvent "duplicate_event" Events,
    SwappedEvents "swapped_events" Events,
    TamperedEvent "tampered_event" Events,
    UnsignedEvent "unsigned_event" Events,
    StaleEvent "stale_event" Events,
    UnknownEvent "unknown_event" Events,
    ServerError "server_error" NamedCalls,
    GatewayError "gateway_error" NamedCalls,
    RepeatedError "repeated_error" NamedCalls,
    RetryAfterDate "retry_after_date" NamedCalls,
    FailedRecovery "failed_recovery" Writes,
    Outage "outage" Calls,
    RevokedKey "revoked_key" Calls,
    ConcurrentDuplicate "concurrent_duplicate" Events,
    EarlyEvent "early_event" Writes,
    ReformattedEvent "reformatted_event" Events,
    LostEvent "lost_event" Events,
    UnknownStatus "unknown_status" Records,
    NullFields "null_fields" Records,
    BareStatuses "bare_statuses" Records,
    OddCents "odd_cents" Only(&[BASKET, ORDER, "repairer.catalog.search"]),
    DeclinedOrder "declined_order" Only(&[ORDER]),
    DroppedLine "dropped_line" Only(&[ORDER]),
    BackOrder "back_order" Only(&[ORDER]),
    AddedFreight "added_freight" Only(&[ORDER]),
    LateQuotes "late_quotes" Only(&[BASKET]),
    CancelledOrder "cancelled_order" Only(&["supplier.procurements.confirm"]),
}

impl FaultType {
    pub fn drops_connection(self) -> bool {
        matches!(self, Self::DroppedRequest | Self::DroppedResponse)
    }

    /// True if the call runs, and its caller never learns how it ended.
    pub fn hides_outcome(self) -> bool {
        use FaultType::{DroppedResponse, FailedRecovery, GatewayError, LostResponse, Malformed, NoAnswer};
        matches!(self, LostResponse | Malformed | DroppedResponse | NoAnswer | GatewayError | FailedRecovery)
    }

    pub fn is_forgery(self) -> bool {
        matches!(self, Self::TamperedEvent | Self::UnsignedEvent | Self::StaleEvent)
    }

    /// True if the consumer gets one more delivery than the event's own.
    pub fn adds_delivery(self) -> bool {
        self.is_forgery() || matches!(self, Self::DuplicateEvent | Self::UnknownEvent | Self::ConcurrentDuplicate)
    }

    /// True if it marks a new order, for the autopilot's supplier to act on.
    pub fn marks_order(self) -> bool {
        self.meets() == Meets::Only(&[ORDER])
    }

    /// True if it goes on to meet later calls after its first.
    pub fn goes_on(self) -> bool {
        self.lasts_a_while() || matches!(self, Self::RepeatedError | Self::FailedRecovery | Self::RevokedKey)
    }

    pub fn lasts_a_while(self) -> bool {
        matches!(self, Self::Outage | Self::LateQuotes)
    }

    /// How long it holds or lasts, unless the fault has `ms`.
    pub(super) fn usual_millis(self) -> u32 {
        match self {
            Self::Outage => 3000,
            Self::LateQuotes => 1500,
            _ => 500,
        }
    }
}
