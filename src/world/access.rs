//! Who is in a world, and how they get and show a credential.

use constant_time_eq::constant_time_eq;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Client, Id, Name, Single, Time, World};
use crate::limits;
use crate::problem::{Code, Result, quoted};
use crate::remedy::{Missing, Remedy};

const ACCESS_CODE_SECONDS: i64 = 15 * 60;

/// Compares digests, so that the time taken tells nothing of a secret's length either.
pub fn secrets_match(given: &str, real: &str) -> bool {
    constant_time_eq(&Sha256::digest(given), &Sha256::digest(real))
}

/// A business's side of the trade, which is also the scope of its credentials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Repairer,
    Supplier,
}

impl Role {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Repairer => "repairer",
            Self::Supplier => "supplier",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Named {
    /// Other records name it by this.
    pub id: Id,
    /// What people see.
    pub name: Name,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Business {
    /// Other records name it by this.
    pub id: Id,
    /// What people see.
    pub name: Name,
    /// Its side of the trade.
    pub kind: Role,
    /// Its workshops or branches.
    #[serde(default)]
    pub sites: Vec<Named>,
    /// Only in `businesses.list`. The real API is described as listing none but your `own`.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub relationship: Option<Relationship>,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Relationship {
    Own,
    Partner,
}

/// What only seeding, importing and registering a client change.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Directory {
    pub businesses: Vec<Business>,
    pub work_providers: Vec<Named>,
    pub clients: Vec<Client>,
}

impl Single for Directory {
    const KEY: &str = "directory";
}

impl Directory {
    pub fn business(&self, id: Id) -> Option<&Business> {
        self.businesses.iter().find(|business| business.id == id)
    }

    pub fn business_in_role(&self, id: Id, role: Role) -> Option<&Business> {
        self.business(id).filter(|business| business.kind == role)
    }

    pub fn businesses_in_role(&self, role: Role) -> impl Iterator<Item = &Business> {
        self.businesses.iter().filter(move |business| business.kind == role)
    }

    pub fn client(&self, id: &str) -> Option<&Client> {
        self.clients.iter().find(|client| &*client.id == id)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct AccessCode {
    /// The code itself.
    #[serde(rename = "access_code")]
    pub code: Name,
    /// The app that may use it.
    pub client_id: Name,
    /// The business that consented. Absent, it is the client's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub business_id: Option<Id>,
    /// Left out, it is 15 minutes after the world is loaded.
    pub expires_at: Option<Time>,
    /// When it was used, if it has been.
    pub used_at: Option<Time>,
}

impl AccessCode {
    pub fn expiry_from(now: Time) -> Time {
        now.plus_seconds(ACCESS_CODE_SECONDS)
    }

    fn why_unusable(&self, now: Time) -> Option<String> {
        let used = self.used_at.map(|at| format!("this access code was used at {at}"));
        used.or_else(|| self.expires_at.filter(|at| *at <= now).map(|at| format!("this access code expired at {at}")))
    }
}

impl Single for Vec<AccessCode> {
    const KEY: &str = "access_codes";
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Credential {
    /// What goes in the `Partly-Integration-ID` header.
    pub integration_id: Id,
    /// The business that it acts for.
    pub business_id: Id,
    /// The side whose methods it may call.
    pub scope: Role,
    /// What follows `Bearer` in the `Authorization` header.
    pub api_key: Name,
    /// The key that its events are signed with.
    pub webhook_secret: Name,
    /// Where its events go, if it is subscribed.
    pub webhook_url: Option<Name>,
}

impl Single for Vec<Credential> {
    const KEY: &str = "credentials";
}

impl World<'_> {
    pub(super) fn new_token(&mut self, prefix: &str) -> Result<Name> {
        Name::try_from(format!("{prefix}{}", self.new_id()?.hex())).map_err(crate::problem::Problem::internal)
    }

    pub fn find_credential(&self, integration_id: Id) -> Result<Option<Credential>> {
        Ok(self.single::<Vec<Credential>>()?.iter().find(|it| it.integration_id == integration_id).cloned())
    }

    pub fn first_credential(&self, scope: Role) -> Result<Option<Credential>> {
        Ok(self.single::<Vec<Credential>>()?.iter().find(|it| it.scope == scope).cloned())
    }

    pub fn credential(&self, integration_id: Id) -> Result<Credential> {
        self.find_credential(integration_id)?.ok_or_else(|| {
            Code::NotFound
                .because(format!("this tenant has no integration {integration_id}"))
                .so(Remedy::LookUp { missing: Missing::Integration })
        })
    }

    pub fn mint_credential(&mut self, business_id: Id) -> Result<Credential> {
        let scope = self.single::<Directory>()?.business(business_id).map(|business| business.kind);
        let scope = scope.ok_or_else(|| {
            Code::NotFound
                .because(format!("no business has the id {business_id}"))
                .so(Remedy::LookUp { missing: Missing::Business })
        })?;
        let credential = Credential {
            integration_id: self.new_id()?,
            business_id,
            scope,
            api_key: self.new_token("partly_")?,
            webhook_secret: self.new_token("pwh_")?,
            webhook_url: None,
        };
        self.edit_single(|credentials: &mut Vec<Credential>| {
            credentials.push(credential.clone());
            limits::at_most(limits::CREDENTIALS, credentials.len(), "credentials a world", "revoke one")
        })?;
        Ok(credential)
    }

    pub fn issue_access_code(&mut self, client_id: Name, business_id: Option<Id>) -> Result<AccessCode> {
        let now = self.now();
        let code = AccessCode {
            code: self.new_token("ac_")?,
            client_id,
            business_id,
            expires_at: Some(AccessCode::expiry_from(now)),
            used_at: None,
        };
        self.edit_single(|codes: &mut Vec<AccessCode>| {
            // Spent codes are kept while there is room, so that the hint can say what became of one.
            if codes.len() >= limits::ACCESS_CODES {
                codes.retain(|code| code.why_unusable(now).is_none());
            }
            codes.push(code.clone());
            limits::at_most(
                limits::ACCESS_CODES,
                codes.len(),
                "unused access codes a world",
                "use one, or let them expire",
            )
        })?;
        Ok(code)
    }

    /// Exchanges a client's secret and an access code for a credential.
    pub fn install(&mut self, client_id: &str, client_secret: &str, access_code: &str) -> Result<Credential> {
        let directory = self.single::<Directory>()?;
        let client = directory.client(client_id).ok_or_else(|| {
            Code::IntegrationNotFound.because(format!(
                "no client is registered as {}; the seeded one is partly_client_demo, and one of your own exists only \
                 in the tenant that registered it, so call with the same /t/<name>",
                quoted(client_id)
            ))
        })?;
        if !client.oauth {
            let cause = "this client is not enabled for the OAuth install; use partly_client_demo";
            return Err(Code::OAuthNotSupported.because(cause));
        }
        if !secrets_match(client_secret, &client.secret) {
            let cause = format!("client_secret is not this client's secret; {}", retyping_advice(client_secret));
            return Err(Code::InvalidClientSecret.because(cause));
        }
        let now = self.now();
        let consenting = self.edit_single(|codes: &mut Vec<AccessCode>| {
            let code = codes.iter_mut().find(|it| it.client_id == client.id && secrets_match(access_code, &it.code));
            let code = code.ok_or_else(|| {
                Code::InvalidAccessCode.because(format!(
                    "this client has no such access code in this tenant; {}. A code works only in the tenant that \
                     issued it, so the consent link and this call need the same /t/<name> before their paths",
                    retyping_advice(access_code)
                ))
            })?;
            if let Some(why) = code.why_unusable(now) {
                let fix = "get another from the consent page or /__sandbox/access-codes.insert, or use a new tenant";
                return Err(Code::InvalidAccessCode.because(format!("{why}; {fix}")));
            }
            code.used_at = Some(now);
            Ok(code.business_id)
        })?;
        self.mint_credential(consenting.unwrap_or(client.business_id))
    }
}

fn retyping_advice(secret: &str) -> &'static str {
    if secret.trim() == secret { "copy it again from where it was issued" } else { "remove the white space around it" }
}
