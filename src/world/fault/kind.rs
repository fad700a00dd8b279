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
    ($($variant:ident $name:literal $label:literal $meets:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        pub enum FaultType {
            $(#[serde(rename = $name)] $variant,)*
        }

        impl FaultType {
            /// Each type, with its label in the console.
            pub const LABELLED: &[(Self, &str)] = &[$((Self::$variant, $label),)*];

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
    Error "error" "Error 503" NamedCalls,
    RateLimit "rate_limit" "Rate limit" NamedCalls,
    Delay "delay" "Delay of 3 seconds" NamedCalls,
    LostResponse "lost_response" "Lost response" NamedCalls,
    Malformed "malformed" "Malformed JSON" NamedCalls,
    DroppedRequest "dropped_request" "Connection drops before the call" NamedCalls,
    DroppedResponse "dropped_response" "Connection drops after the call" NamedCalls,
    NoAnswer "no_answer" "No answer" NamedCalls,
    SmallPages "small_pages" "Pages of one item" NamedCalls,
    UnknownFields "unknown_fields" "Unknown fields" NamedCalls,
    DuplicateEvent "duplicate_event" "Event sent twice" Events,
    SwappedEvents "swapped_events" "Events swapped" Events,
    TamperedEvent "tampered_event" "Tampered event" Events,
    UnsignedEvent "unsigned_event" "Unsigned event" Events,
    StaleEvent "stale_event" "Stale event" Events,
    UnknownEvent "unknown_event" "Event of an unknown type" Events,
    ServerError "server_error" "Error 500" NamedCalls,
    GatewayError "gateway_error" "Gateway error 502" NamedCalls,
    RepeatedError "repeated_error" "Same call fails twice" NamedCalls,
    RetryAfterDate "retry_after_date" "Rate limit with a date" NamedCalls,
    FailedRecovery "failed_recovery" "Lost response, then a failed read" Writes,
    Outage "outage" "Outage of 3 seconds" Calls,
    RevokedKey "revoked_key" "Key revoked" Calls,
    ConcurrentDuplicate "concurrent_duplicate" "Event sent twice at once" Events,
    EarlyEvent "early_event" "Event before its response" Writes,
    ReformattedEvent "reformatted_event" "Reformatted event" Events,
    LostEvent "lost_event" "Lost event" Events,
    UnknownStatus "unknown_status" "Unknown status" Records,
    NullFields "null_fields" "Null wherever allowed" Records,
    BareStatuses "bare_statuses" "Statuses as plain strings" Records,
    OddCents "odd_cents" "Prices with odd cents" Only(&[BASKET, ORDER, "repairer.catalog.search"]),
    DeclinedOrder "declined_order" "Supplier declines" Only(&[ORDER]),
    DroppedLine "dropped_line" "Supplier drops a line" Only(&[ORDER]),
    BackOrder "back_order" "Supplier back-orders a line" Only(&[ORDER]),
    AddedFreight "added_freight" "Supplier adds freight" Only(&[ORDER]),
    LateQuotes "late_quotes" "Suppliers quote late" Only(&[BASKET]),
    CancelledOrder "cancelled_order" "Repairer cancels first" Only(&["supplier.procurements.confirm"]),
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

    pub fn never_answers(self) -> bool {
        self == Self::NoAnswer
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
    pub fn usual_millis(self) -> u32 {
        match self {
            Self::Outage => 3000,
            Self::LateQuotes => 1500,
            _ => 500,
        }
    }
}
