use crate::rpc::prelude::*;

pub const INSERT: Method = Method {
    name: "integrations.insert",
    about: "Exchange a client's secret and an access code for a credential. The code works once, within 15 minutes, \
            and a failed install doesn't use it up.",
    access: Access::Open,
    fidelity: Fidelity::Documented,
    effect: Writes,
    errors: Tagged(&[
        Code::IntegrationNotFound,
        Code::OAuthNotSupported,
        Code::InvalidClientSecret,
        Code::InvalidAccessCode,
    ]),
    example: Example::of(
        r#"{"client_id": "partly_client_demo", "client_secret": "secret_demo_8f3a", "access_code": "ac_demo_valid_15m"}"#,
    ),
    handler: &Typed(insert),
};

#[derive(Deserialize, JsonSchema)]
struct Install {
    /// Your app's id. The seeded one is `partly_client_demo`.
    client_id: String,
    /// Your app's secret. The seeded one is `secret_demo_8f3a`.
    client_secret: String,
    /// The code that the user's consent gave you. It works once, within 15 minutes.
    access_code: String,
}

#[derive(Serialize, JsonSchema)]
struct Integration {
    /// Send it as `Authorization: Bearer <api_key>`. It doesn't expire.
    api_key: Name,
    /// Send it as `Partly-Integration-ID`.
    integration_id: Id,
}

fn insert(call: &mut Call, request: Install) -> Result<Integration> {
    let credential = call.world.install(&request.client_id, &request.client_secret, &request.access_code)?;
    Ok(Integration { api_key: credential.api_key, integration_id: credential.integration_id })
}
