//! Chooses among a basket's offers.

use serde_json::json;

use super::agent::{Agent, Outcome};
use super::tool::{Guided, Handles, Impact, Next, Tool, guided};
use crate::methods::baskets;
use crate::rpc::prelude::*;
use crate::world::{Basket, CURRENCY_CODE, Condition, Money, Offer, Quantity, parse_row};

pub const RECOMMEND_BASKET: Tool = Tool {
    name: "recommend_basket",
    title: "Recommend a basket",
    about: "Choose one offer for each part that is not yet ordered, and group them into an order for each supplier. \
            The offers come from the API, and the choice is this tool's own.",
    fidelity: Fidelity::Reconstructed,
    impact: Impact::Reads,
    handler: &Handles(recommend_basket),
};

#[derive(Clone, Copy, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Strategy {
    Cheapest,
    Fastest,
    #[default]
    OemFirst,
}

impl Strategy {
    /// The offer with the lowest rank wins.
    fn rank(self, offer: &Offer) -> (u32, Money, u32) {
        let first = match self {
            Self::Cheapest => 0,
            Self::Fastest => offer.lead_time_days,
            Self::OemFirst => (offer.condition != Condition::Oem).into(),
        };
        (first, offer.unit_price, offer.lead_time_days)
    }

    fn rule(self) -> &'static str {
        match self {
            Self::Cheapest => "Each part takes its lowest price, in any condition.",
            Self::Fastest => "Each part takes its shortest lead time, and the lower price among equals.",
            Self::OemFirst => "Each part is OEM where one is offered, and otherwise takes its lowest price.",
        }
    }

    fn choose<'a>(self, offers: &[&'a Offer]) -> Vec<&'a Offer> {
        let by_part = offers.chunk_by(|a, b| a.part_id == b.part_id);
        by_part.filter_map(|rivals| rivals.iter().copied().min_by_key(|offer| self.rank(offer))).collect()
    }
}

#[derive(Deserialize, JsonSchema)]
struct Wish {
    /// The job's reference or id.
    job: Name,
    /// `oem_first` if left out.
    strategy: Option<Strategy>,
    /// Leave out the suppliers that can't confirm an order in this world.
    confirmable_only: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct ChosenLine {
    name: Name,
    condition: Condition,
    quantity: Quantity,
    unit_price: Money,
}

#[derive(Serialize, JsonSchema)]
struct ProposedOrder {
    supplier: Name,
    supplier_id: Id,
    /// Whether it has a credential here, or the autopilot confirms for it.
    can_confirm: bool,
    offer_ids: Vec<Id>,
    lines: Vec<ChosenLine>,
    total: Money,
    lead_time_days: u32,
}

#[derive(Serialize, JsonSchema)]
struct Recommendation {
    strategy: Strategy,
    reason: String,
    orders: Vec<ProposedOrder>,
    total: Money,
    currency_code: &'static str,
    /// The parts that are left without an offer.
    unmatched_part_ids: Vec<Id>,
}

fn total_and_days(offers: &[&Offer]) -> (Money, u32) {
    (offers.iter().map(|offer| offer.total()).sum(), offers.iter().map(|offer| offer.lead_time_days).max().unwrap_or(0))
}

fn reason(strategy: Strategy, offers: &[&Offer]) -> String {
    let outcome = |(name, strategy): (&str, Strategy)| {
        let (total, days) = total_and_days(&strategy.choose(offers));
        format!("{name} comes to {total} in {days} day(s)")
    };
    let all = [("cheapest", Strategy::Cheapest), ("fastest", Strategy::Fastest), ("oem_first", Strategy::OemFirst)];
    format!("{} To compare: {}.", strategy.rule(), all.map(outcome).join(", "))
}

fn next_step(job: &Name, orders: &[ProposedOrder], basket: &Basket, confirmable: &[Id]) -> Next {
    if let Some(order) = orders.iter().find(|order| order.can_confirm) {
        let purpose = format!("order from {}", order.supplier);
        return Next::call("place_procurement", json!({ "job": job, "offer_ids": order.offer_ids }), &purpose);
    }
    if !confirmable.is_empty() {
        let purpose = "choose among the suppliers that can confirm, since none of these can";
        return Next::call("recommend_basket", json!({ "job": job, "confirmable_only": true }), purpose);
    }
    Next::say(if basket.offers.is_empty() {
        "No part that is still to be ordered has an offer. Call get_job to see the parts, or search_parts to find others."
    } else {
        "No supplier of these parts can confirm here. place_procurement still works, but the order will wait until \
         the control credentials.insert gives its supplier a credential."
    })
}

fn recommend_basket(agent: &mut Agent, wish: Wish) -> Outcome<Guided<Recommendation>> {
    let basket = agent.as_repairer(&baskets::GET, json!({ "identity": agent.identity(&wish.job)? }))?;
    let basket: Basket = parse_row(&basket.to_string())?;
    let mut confirmable = Vec::new();
    for supplier in &basket.suppliers {
        if agent.credential_of(supplier.id)?.is_some() || agent.world().header().autopilot.supplier.is_some() {
            confirmable.push(supplier.id);
        }
    }
    let is_eligible = |offer: &&Offer| wish.confirmable_only != Some(true) || confirmable.contains(&offer.supplier_id);
    let (strategy, offers) =
        (wish.strategy.unwrap_or_default(), basket.offers.iter().filter(is_eligible).collect::<Vec<_>>());
    let chosen = strategy.choose(&offers);

    let mut orders = Vec::new();
    for supplier in &basket.suppliers {
        let own: Vec<_> = chosen.iter().copied().filter(|offer| offer.supplier_id == supplier.id).collect();
        let (total, lead_time_days) = total_and_days(&own);
        let line = |it: &&Offer| ChosenLine {
            name: it.name.clone(),
            condition: it.condition,
            quantity: it.quantity,
            unit_price: it.unit_price,
        };
        orders.extend((!own.is_empty()).then(|| ProposedOrder {
            supplier: supplier.name.clone(),
            supplier_id: supplier.id,
            can_confirm: confirmable.contains(&supplier.id),
            offer_ids: own.iter().map(|offer| offer.id).collect(),
            lines: own.iter().map(line).collect(),
            total,
            lead_time_days,
        }));
    }
    let passed_over =
        basket.offers.iter().map(|offer| offer.part_id).filter(|id| chosen.iter().all(|it| it.part_id != *id));
    let mut unmatched_part_ids: Vec<_> = basket.unmatched_part_ids.iter().copied().chain(passed_over).collect();
    unmatched_part_ids.dedup();
    let (next, reason, (total, _)) =
        (next_step(&wish.job, &orders, &basket, &confirmable), reason(strategy, &offers), total_and_days(&chosen));
    guided(Recommendation { strategy, reason, orders, total, currency_code: CURRENCY_CODE, unmatched_part_ids }, next)
}
