//! The consent page's markup. It has no script, and escapes all that came from a link or a world.

use super::Place;
use super::link::InstallLink;
use crate::problem::Problem;
use crate::rpc::{Reply, TenantName};
use crate::site::html::{HTML, escaped, from_root};
use crate::world::{Business, Role};

/// It has no `form-action`, which browsers would also apply to the redirect and to each one after it.
const POLICY: &str = "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'";

fn page(title: &str, content: &str, root: &str) -> Reply {
    let markup = format!(include_str!("layout.html"), title = escaped(title), content = content);
    Reply::ok(HTML, from_root(&markup, root))
        .with("content-security-policy", POLICY)
        .with("x-content-type-options", "nosniff")
}

/// A code works only in the tenant that issued it, and a link that lacks its prefix looks like any other.
fn described(tenant: &TenantName) -> String {
    if tenant.is_base() {
        return "None, so this is the base world, which everyone shares. If your app calls a tenant, put its \
                <code>/t/&lt;name&gt;</code> before <code>/auth</code> in the link."
            .into();
    }
    format!("<code>{}</code>", escaped(tenant.as_str()))
}

pub fn question(link: &InstallLink, Place { tenant, root }: Place) -> Reply {
    let choice = |business: &&Business| {
        let checked = if business.id == link.usual_business { " checked" } else { "" };
        let (id, name) = (business.id, escaped(&business.name));
        format!(r#"<label><input type="radio" name="business_id" value="{id}"{checked}> {name}</label>"#)
    };
    let powers = match link.scope {
        Role::Repairer => "Read and change your jobs, order parts, and settle invoices and returns.",
        Role::Supplier => "Read the orders sent to you, confirm or decline them, and change invoices and returns.",
    };
    let content = format!(
        include_str!("question.html"),
        tenant = described(tenant),
        client_id = escaped(&link.client.id),
        scope = link.scope.name(),
        powers = powers,
        destination = escaped(link.destination.as_str()),
        choices = link.businesses.iter().map(choice).collect::<String>(),
    );
    page(&format!("Connect {}?", link.client.name.as_ref().unwrap_or(&link.client.id)), &content, root)
}

pub fn refusal(problem: &Problem, Place { tenant, root }: Place) -> Reply {
    let content = format!(
        r#"<p class="notice bad">{}</p><dl><dt>Tenant</dt><dd>{}</dd></dl><p>Nothing was installed, and you were not sent back to the app. <a href="/docs/authentication#install-from-a-browser">The manual</a> describes the link.</p>"#,
        escaped(&problem.hint().to_string()),
        described(tenant)
    );
    Reply { status: problem.code.status(), ..page("This install can't go on", &content, root) }.telling(problem.hint())
}
