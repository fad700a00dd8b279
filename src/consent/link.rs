//! Checks the link that begins an install. Until it has passed, there is nowhere safe to redirect to.

use url::Url;

use super::form::Form;
use crate::limits;
use crate::problem::{Code, Problem, Result, quoted};
use crate::world::{Business, Client, Directory, Id, Role};

/// What OAuth libraries and habit call a parameter, and its name here.
const OTHER_NAMES: [(&str, &str); 4] =
    [("redirect_uri", "redirect_url"), ("redirectUrl", "redirect_url"), ("scope", "scopes"), ("clientId", "client_id")];

pub struct InstallLink<'a> {
    pub client: &'a Client,
    pub scope: Role,
    pub destination: Url,
    pub state: Vec<u8>,
    /// Those that the user may install for.
    pub businesses: Vec<&'a Business>,
    /// The one that is chosen at first.
    pub usual_business: Id,
}

fn refuse(cause: String) -> Problem {
    Code::BadRequest.because(cause)
}

fn missing(query: &Form, name: &str, wanted: &str) -> Problem {
    let sent = OTHER_NAMES.iter().find(|(other, own)| *own == name && !query.words(other).is_empty());
    refuse(match sent {
        Some((other, _)) => format!("the link has {other}, but the parameter is called {name}; rename it"),
        None => format!("{name} is missing from the link; add {wanted}"),
    })
}

fn client<'a>(query: &Form, directory: &'a Directory) -> Result<&'a Client> {
    let id = query.text("client_id")?.ok_or_else(|| missing(query, "client_id", "your client's id"))?;
    let client = directory.client(&id).ok_or_else(|| {
        refuse(format!(
            "the client_id {} is unknown in this tenant; use partly_client_demo, or register one with clients.insert \
             and put that tenant's /t/<name> before this path",
            quoted(&id)
        ))
    })?;
    if !client.oauth {
        return Err(refuse("this client is not enabled for the OAuth install; use partly_client_demo".into()));
    }
    Ok(client)
}

fn destination(query: &Form, client: &Client) -> Result<Url> {
    let written = query.text("redirect_url")?;
    let written = written.ok_or_else(|| missing(query, "redirect_url", "a URL that is registered for the client"))?;
    client.redirect(&written).ok_or_else(|| {
        let registered: Vec<_> = client.redirect_urls.iter().map(|url| &**url).collect();
        let fix = if client.takes_any_loopback() {
            "use a loopback URL such as http://localhost:3000/callback, or register a client with clients.insert".into()
        } else if registered.is_empty() {
            "it has none, so register a client with clients.insert".into()
        } else {
            format!("it must be exactly one of {}", registered.join(" "))
        };
        refuse(format!("the redirect_url {} is not registered for this client; {fix}", quoted(&written)))
    })
}

fn scope(query: &Form, allowed: &[Role]) -> Result<Role> {
    let lists: Vec<_> = allowed.iter().map(|scope| format!("[\"{}\"]", scope.name())).collect();
    let wanted = format!("scopes={}", lists.join(" or "));
    match query.words("scopes").as_slice() {
        [] => Err(missing(query, "scopes", &wanted)),
        [asked] => {
            let lacking = || refuse(format!("this client lacks the scope {}; ask for {wanted}", quoted(asked)));
            allowed.iter().copied().find(|scope| scope.name() == asked).ok_or_else(lacking)
        }
        _ => Err(refuse(format!("an install has one scope, and the link has several; ask for {wanted}"))),
    }
}

fn state(query: &Form) -> Result<Vec<u8>> {
    let state = query.bytes("state")?;
    let state = state.ok_or_else(|| missing(query, "state", "a random value, and check it when it comes back"))?;
    if state.len() > limits::STATE_BYTES {
        return Err(refuse(format!("state is over {} bytes; send a shorter one", limits::STATE_BYTES)));
    }
    Ok(state.into())
}

impl<'a> InstallLink<'a> {
    pub fn read(query: &Form, directory: &'a Directory) -> Result<Self> {
        let client = client(query, directory)?;
        let destination = destination(query, client)?;
        let scope = scope(query, &client.scopes(directory))?;
        let state = state(query)?;
        let businesses: Vec<_> = directory.businesses_in_role(scope).collect();
        let usual = directory.business_in_role(client.business_id, scope).or(businesses.first().copied());
        let usual =
            usual.ok_or_else(|| refuse(format!("this world has no {}; add one with world.import", scope.name())))?;
        Ok(Self { client, scope, destination, state, businesses, usual_business: usual.id })
    }
}
