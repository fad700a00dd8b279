//! OAuth clients, and where each may have a browser sent.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::Url;

use super::{Directory, Id, Name, Role, World};
use crate::limits;
use crate::problem::{Code, Problem, Result};
use crate::settings::{LOOPBACK_HOSTS, parse_url};

/// It takes any loopback URL, so that nobody has to register one to try the flow.
const DEMO_CLIENT: &str = "partly_client_demo";

/// A pre-registered OAuth client.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Client {
    /// The app's id, for an install.
    #[serde(rename = "client_id")]
    pub id: Name,
    /// The app's secret, for an install.
    #[serde(rename = "client_secret")]
    pub secret: Name,
    /// The business that it installs for, unless the user chooses another.
    pub business_id: Id,
    /// Whether it may use the install flow.
    pub oauth: bool,
    /// What the consent page calls it. Absent, it is the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<Name>,
    /// Those that it may ask for. Absent, it is the kind of its business.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<Role>,
    /// Where the consent page may send the user back to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub redirect_urls: Vec<Name>,
}

/// The error says what is wrong with the URL, without repeating it.
fn parse_redirect(written: &str) -> Result<Url, &'static str> {
    // A parser would drop or reinterpret these, and the URL would no longer be the one that was written.
    if written.contains(|c: char| c.is_control() || c.is_whitespace() || c == '\\') {
        return Err("holds white space, a control character or a backslash; remove or percent-encode it");
    }
    let url = parse_url(written).filter(|url| matches!(url.scheme(), "http" | "https") && written.contains("://"));
    let url =
        url.ok_or("is not an http or https URL with an ASCII host; write one such as https://app.example/callback")?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err("holds a user name or password; remove what stands before the @");
    }
    Ok(url)
}

impl Client {
    pub fn scopes(&self, directory: &Directory) -> Vec<Role> {
        let own = directory.business(self.business_id).map(|business| business.kind);
        if self.scopes.is_empty() { own.into_iter().collect() } else { self.scopes.clone() }
    }

    pub fn takes_any_loopback(&self) -> bool {
        &*self.id == DEMO_CLIENT
    }

    /// The URL as parsed, if it is this client's, letter for letter.
    pub fn redirect(&self, written: &str) -> Option<Url> {
        let url = parse_redirect(written).ok()?;
        let is_loopback = url.host_str().is_some_and(|host| LOOPBACK_HOSTS.contains(&host));
        let is_registered = self.redirect_urls.iter().any(|registered| &**registered == written);
        (is_registered || (is_loopback && self.takes_any_loopback())).then_some(url)
    }

    /// `prefix` goes before the path of a faulty field.
    pub fn check_redirect_urls(&self, prefix: &str) -> Result<()> {
        limits::at_most(limits::REDIRECT_URLS, self.redirect_urls.len(), "redirect URLs a client", "remove some")?;
        self.redirect_urls.iter().enumerate().try_for_each(|(index, url)| {
            let at_path = |complaint| Problem::in_field(format!("{prefix}redirect_urls[{index}]"), complaint);
            parse_redirect(url).map(drop).map_err(at_path)
        })
    }
}

impl World<'_> {
    pub fn register_client(&mut self, name: Option<Name>, scopes: Vec<Role>, urls: Vec<Name>) -> Result<Client> {
        let directory = self.single::<Directory>()?;
        let own = scopes.iter().find_map(|scope| directory.businesses_in_role(*scope).next()).ok_or_else(|| {
            Code::Unprocessable.because("this world has no business of that kind; add one with world.import")
        })?;
        let client = Client {
            id: self.new_token("partly_client_")?,
            secret: self.new_token("secret_")?,
            business_id: own.id,
            oauth: true,
            name,
            scopes,
            redirect_urls: urls,
        };
        client.check_redirect_urls("")?;
        self.edit_single(|directory: &mut Directory| {
            directory.clients.push(client.clone());
            limits::at_most(
                limits::CLIENTS,
                directory.clients.len(),
                "clients a world",
                "reset it or use another tenant",
            )
        })?;
        Ok(client)
    }
}
