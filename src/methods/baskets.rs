use super::inputs::{Identity, JobRef, SEEDED_JOB};
use crate::rpc::prelude::*;
use crate::world::{Basket, CatalogPart};

pub const GET: Method = Method {
    name: "repairer.jobs.baskets.latest.get",
    about: "Get the suppliers' offers for a job's parts that are not yet ordered. A part is matched by its number, \
            or else by its name or a usual synonym. Prices are in NZD, though the basket has no field that says so.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: SEEDED_JOB,
    handler: &Typed(get),
};

fn get(call: &mut Call, request: JobRef) -> Result<Basket> {
    call.world.basket(&*call.world.job(call.business, &request.identity.0)?)
}

pub const SEARCH_CATALOG: Method = Method {
    name: "repairer.catalog.search",
    about: "Find catalogue parts that fit a job's vehicle.",
    access: REPAIRER,
    fidelity: Fidelity::Extension,
    effect: Reads,
    errors: Tagged(&[Code::NotFound]),
    example: Example::of(r#"{"identity": {"external": "CCC-2026-04817"}, "query": "headlight"}"#),
    handler: &Typed(search_catalog),
};

#[derive(Deserialize, JsonSchema)]
struct CatalogQuery {
    identity: Identity,
    /// Words of a name, or a part number. Left out, all parts are listed.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    query: Option<Name>,
}

fn search_catalog(call: &mut Call, request: CatalogQuery) -> Result<Items<CatalogPart>> {
    let job = call.world.job(call.business, &request.identity.0)?;
    Ok(Items { items: call.world.search_catalog(&job, request.query.as_deref().unwrap_or_default())? })
}
