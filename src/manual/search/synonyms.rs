//! Readers' words that no stem or spelling leads to, the trade's included.

use super::words::stem;

/// What readers type, with two words written as one, and the manual's words for it.
const SYNONYMS: &[(&str, &str)] = &[
    ("create add make new", "insert, add, create"),
    ("change update edit modify amend", "update, change, edit"),
    ("remove delete erase", "delete, remove"),
    ("read fetch retrieve view show", "get, list"),
    ("duplicate double twice", "duplicate, twice"),
    ("endpoint route", "method"),
    ("stage state", "status"),
    ("event", "webhook"),
    ("slowly", "slow"),
    ("disable", "turn off"),
    ("enable", "turn on"),
    ("max maximum", "limit, at most"),
    ("order po purchaseorder", "procurement, order"),
    ("idempotency idempotent idempotence dedupe deduplicate", "repeat a write, safe to repeat, idempotency"),
    ("refund rma chargeback reimburse", "credit, return"),
    ("backorder eta", "back order"),
    ("vin", "chassis"),
    ("rego registration numberplate license licence", "plate"),
    ("quote quotation bid rfq", "offer, basket"),
    ("cart", "basket"),
    ("bill", "invoice"),
    ("shipping postage courier", "freight"),
    ("vat", "gst, tax"),
    ("price", "money, amount"),
    ("insurer insurance", "work provider"),
    ("bodyshop workshop garage panelbeater", "repairer"),
    ("dealer dealership wrecker dismantler distributor", "supplier"),
    ("ro workorder", "job"),
    ("car", "vehicle"),
    ("genuine", "oem"),
    ("salvage lkq secondhand", "recycled"),
    ("inventory unavailable shortage", "stock"),
    ("sku mpn", "part number"),
    ("photo picture attachment", "image"),
    ("catalog", "catalogue"),
    ("login signin auth", "authentication, log in"),
    ("env var", "environment variable"),
    ("golang", "go"),
    ("apikey", "credential"),
    ("pagination paging", "cursor, paged"),
    ("throttle ratelimit", "rate limit"),
    ("backoff", "retry, pause"),
    ("callback notification", "webhook"),
    ("hmac signing", "signature"),
    ("resend redeliver redelivery", "replay"),
    ("ngrok tunnel", "listen"),
    ("sdk", "client, library"),
    ("swagger", "openapi"),
    ("fixture", "scenario, seed"),
    ("chaos outage", "fault"),
    ("simulate mock force trigger", "simulate, inject"),
    ("dashboard workbench ui gui", "console"),
    ("log", "journal"),
    ("production prod", "going live, real api"),
];

/// `word` is in lower case.
pub fn synonyms_of(word: &str) -> impl Iterator<Item = &'static str> {
    let (start, wanted) = (word.get(..2).unwrap_or(word).to_owned(), stem(word));
    let is_meant = move |typed: &str| typed.starts_with(&start) && stem(typed) == wanted;
    SYNONYMS.iter().filter(move |(typed, _)| typed.split(' ').any(&is_meant)).flat_map(|(_, own)| own.split(", "))
}
