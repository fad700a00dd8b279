//! The ways to choose among a part's offers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::world::{Condition, Money, Offer};

#[derive(Clone, Copy, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    Cheapest,
    Fastest,
    #[default]
    OemFirst,
    OemOnly,
}

impl Strategy {
    pub const ALL: [(&str, Self); 4] = [
        ("cheapest", Self::Cheapest),
        ("fastest", Self::Fastest),
        ("oem_first", Self::OemFirst),
        ("oem_only", Self::OemOnly),
    ];

    pub fn allows(self, offer: &Offer) -> bool {
        !matches!(self, Self::OemOnly) || offer.condition == Condition::Oem
    }

    /// The offer with the lowest rank wins.
    fn rank(self, offer: &Offer) -> (u32, Money, u32) {
        let first = match self {
            Self::Cheapest | Self::OemOnly => 0,
            Self::Fastest => offer.lead_time_days,
            Self::OemFirst => (offer.condition != Condition::Oem).into(),
        };
        (first, offer.unit_price, offer.lead_time_days)
    }

    pub fn rule(self) -> &'static str {
        match self {
            Self::Cheapest => "Each part takes its lowest price, in any condition.",
            Self::Fastest => "Each part takes its shortest lead time, and the lower price among equals.",
            Self::OemFirst => "Each part is OEM where one is offered, and otherwise takes its lowest price.",
            Self::OemOnly => "Each part is genuine (OEM), or is left out.",
        }
    }

    pub fn choose<'a>(self, offers: &[&'a Offer]) -> Vec<&'a Offer> {
        let best =
            |rivals: &[&'a Offer]| rivals.iter().copied().filter(|it| self.allows(it)).min_by_key(|it| self.rank(it));
        offers.chunk_by(|a, b| a.part_id == b.part_id).filter_map(best).collect()
    }
}
