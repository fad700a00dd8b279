use super::CONTROL;
use crate::rpc::prelude::*;
use crate::world::Credential;

pub const LIST: Method = Method {
    name: "credentials.list",
    about: "List every credential, with its webhook secret and the URL that it is subscribed to.",
    effect: Reads,
    handler: &Typed(list),
    ..CONTROL
};

fn list(call: &mut Call, _: Nothing) -> Result<Items<Credential>> {
    Ok(call.world.single::<Vec<Credential>>()?.iter().cloned().collect())
}
