//! The two headers of an authenticated call.

use super::Head;
use crate::problem::{Code, Problem, Result};
use crate::world::{Credential, Id, Role, World, secrets_match};

/// What a caller sent, not yet checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Presented<'a> {
    pub authorization: Option<&'a str>,
    pub integration_id: Option<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub struct Caller {
    pub integration_id: Id,
    pub business_id: Id,
    pub scope: Role,
}

impl From<&Credential> for Caller {
    fn from(credential: &Credential) -> Self {
        Self { integration_id: credential.integration_id, business_id: credential.business_id, scope: credential.scope }
    }
}

/// What follows `Bearer` and white space, with the scheme in any case.
pub fn bearer_token(authorization: &str) -> Option<&str> {
    let (scheme, token) = authorization.split_once(char::is_whitespace)?;
    Some(token.trim_start()).filter(|token| scheme.eq_ignore_ascii_case("bearer") && !token.is_empty())
}

fn unauthorized(cause: &str) -> Problem {
    Code::Unauthorized.because(cause)
}

impl<'a> Presented<'a> {
    pub fn of(head: &'a Head) -> Self {
        Self { authorization: head.header("authorization"), integration_id: head.header("partly-integration-id") }
    }

    pub fn authenticate(self, world: &World) -> Result<Caller> {
        let authorization = self
            .authorization
            .ok_or_else(|| unauthorized("the Authorization header is missing; send Authorization: Bearer <api_key>"))?;
        let api_key = bearer_token(authorization).ok_or_else(|| {
            unauthorized("the Authorization header lacks the Bearer prefix or the key after it; send Bearer <api_key>")
        })?;
        let integration_id = self.integration_id.ok_or_else(|| {
            unauthorized("the Partly-Integration-ID header is missing; send the integration_id that came with the key")
        })?;
        let integration_id = Id::parse(integration_id).ok_or_else(|| {
            unauthorized(
                "the Partly-Integration-ID header is not a UUID; send the integration_id that came with the key",
            )
        })?;
        let credentials = world.single::<Vec<Credential>>()?;
        let credential = credentials.iter().find(|it| it.integration_id == integration_id).ok_or_else(|| {
            unauthorized(
                "this tenant has no such integration; send the tenant that you installed in, as /t/<name> or in \
                 x-partifact-tenant, or install again if the key was revoked or the world was re-seeded",
            )
        })?;
        if !secrets_match(api_key, &credential.api_key) {
            return Err(unauthorized(
                "the API key is not this integration's key; send the pair that was issued together",
            ));
        }
        Ok(credential.into())
    }
}
