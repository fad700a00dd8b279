use crate::rpc::prelude::*;
use crate::world::{Business, Directory, Named, Relationship};

pub const LIST_BUSINESSES: Method = Method {
    name: "businesses.list",
    about: "List your own business, then those that it trades with. The real method is described as listing only your \
            own, so rely on none whose `relationship` is `partner`.",
    access: Access::AnyScope,
    fidelity: Fidelity::Reconstructed,
    effect: Reads,
    errors: Tagged(&[]),
    example: Example::EMPTY,
    handler: &Typed(list_businesses),
};

fn list_businesses(call: &mut Call, _: Nothing) -> Result<Items<Business>> {
    let directory = call.world.single::<Directory>()?;
    let own = directory.business(call.business);
    let partners = directory.businesses.iter().filter(|other| own.is_some_and(|own| own.kind != other.kind));
    let marked = |business: &Business| {
        let relationship = if business.id == call.business { Relationship::Own } else { Relationship::Partner };
        Business { relationship: Some(relationship), ..business.clone() }
    };
    Ok(own.into_iter().chain(partners).map(marked).collect())
}

pub const LIST_WORK_PROVIDERS: Method = Method {
    name: "repairer.work-providers.list",
    about: "List the insurers that send you work.",
    access: REPAIRER,
    fidelity: Fidelity::Reconstructed,
    effect: Reads,
    errors: Tagged(&[]),
    example: Example::EMPTY,
    handler: &Typed(list_work_providers),
};

fn list_work_providers(call: &mut Call, _: Nothing) -> Result<Items<Named>> {
    Ok(call.world.single::<Directory>()?.work_providers.iter().cloned().collect())
}
