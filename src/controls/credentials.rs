use super::{CONTROL, IntegrationRef, SEEDED_INTEGRATION};
use crate::problem::quoted;
use crate::rpc::prelude::*;
use crate::webhooks::probe;
use crate::world::{AccessCode, Client, Credential, Directory, Role, Time};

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

#[derive(Deserialize, JsonSchema)]
struct BusinessRef {
    /// The business that the credential acts for, from `businesses.list`.
    business_id: Id,
}

pub const INSERT: Method = Method {
    name: "credentials.insert",
    about: "Make a credential for any business, such as a supplier that has none.",
    errors: Tagged(&[Code::NotFound]),
    example: Example::of(r#"{"business_id": "0a000000-0000-4000-8000-000000000003"}"#),
    handler: &Typed(|call, request: BusinessRef| call.world.mint_credential(request.business_id)),
    ..CONTROL
};

pub const REVOKE: Method = Method {
    name: "credentials.revoke",
    about: "Make a credential `unauthorized` from now on. Its events are no longer sent.",
    errors: Tagged(&[Code::NotFound]),
    example: SEEDED_INTEGRATION,
    handler: &Typed(revoke),
    ..CONTROL
};

fn revoke(call: &mut Call, IntegrationRef { integration_id }: IntegrationRef) -> Result<Credential> {
    let credential = call.world.credential(integration_id)?;
    probe::forget(&mut call.world, integration_id)?;
    call.world.edit_single(|credentials: &mut Vec<Credential>| {
        credentials.retain(|it| it.integration_id != integration_id);
        Ok(credential)
    })
}

pub const INSERT_CLIENT: Method = Method {
    name: "clients.insert",
    about: "Register an OAuth client of your own, as the vendor would by hand. The response has its `client_id` and \
            `client_secret`.",
    errors: Tagged(&[Code::Unprocessable]),
    example: Example::of(
        r#"{"name": "Panel Pro", "scopes": ["repairer"], "redirect_urls": ["https://app.example/callback"]}"#,
    ),
    handler: &Typed(insert_client),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct NewClient {
    /// What the consent page calls it.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    name: Option<Name>,
    /// Those that it may ask for, one in each install.
    #[schemars(length(min = 1))]
    scopes: Vec<Role>,
    /// An install's `redirect_url` must be exactly one of these.
    #[schemars(length(min = 1))]
    redirect_urls: Vec<Name>,
}

fn insert_client(call: &mut Call, NewClient { name, scopes, redirect_urls }: NewClient) -> Result<Client> {
    let scopes: Vec<_> = [Role::Repairer, Role::Supplier].into_iter().filter(|it| scopes.contains(it)).collect();
    if scopes.is_empty() {
        return Err(Problem::in_field("scopes", "must hold repairer, supplier or both"));
    }
    if redirect_urls.is_empty() {
        return Err(Problem::in_field("redirect_urls", "must hold at least one URL"));
    }
    call.world.register_client(name, scopes, redirect_urls)
}

pub const INSERT_ACCESS_CODE: Method = Method {
    name: "access-codes.insert",
    about: "Issue a new single-use access code, good for 15 minutes on the world's clock.",
    errors: Tagged(&[Code::NotFound]),
    handler: &Typed(insert_access_code),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct ClientRef {
    /// Left out, it is the first client that can install: `partly_client_demo`.
    #[serde(default, deserialize_with = "Name::unless_blank")]
    client_id: Option<Name>,
}

#[derive(Serialize, JsonSchema)]
struct IssuedCode {
    access_code: Name,
    client_id: Name,
    expires_at: Time,
}

fn insert_access_code(call: &mut Call, request: ClientRef) -> Result<IssuedCode> {
    let directory = call.world.single::<Directory>()?;
    let client = match &request.client_id {
        Some(id) => directory.client(id).ok_or_else(|| format!("no client is registered as {}", quoted(id))),
        None => directory.clients.iter().find(|it| it.oauth).ok_or_else(|| "no client here can install".into()),
    };
    let client = client.map_err(|cause| Code::NotFound.because(format!("{cause}; world.export lists the clients")))?;
    let AccessCode { code, client_id, expires_at, .. } = call.world.issue_access_code(client.id.clone(), None)?;
    Ok(IssuedCode { access_code: code, client_id, expires_at: expires_at.unwrap_or_default() })
}
