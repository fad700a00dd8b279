//! What counts against the cap on new tenants, and whose count it is.

use std::net::IpAddr;

use super::{Address, Route};
use crate::limits;
use crate::problem::{Code, Problem};
use crate::rpc::Head;
use crate::tenant::Tenant;
use crate::world::Time;

/// Whether this request would seed the tenant, or hold it open with a socket.
pub fn founds(tenant: &Tenant, head: &Head, now: Time) -> bool {
    let counts =
        |address: Address| !address.tenant.is_base() && (address.route == Route::Watch || !address.only_watches(head));
    !tenant.is_alive(now) && Address::of(head, &tenant.settings).is_ok_and(counts)
}

/// Cloudflare sets the header, whatever the client sent. One IPv6 client has a whole /64 to choose from.
pub fn client_address(head: &Head) -> String {
    match head.header("cf-connecting-ip").and_then(|text| text.parse::<IpAddr>().ok()).map(|it| it.to_canonical()) {
        Some(IpAddr::V4(address)) => address.to_string(),
        Some(IpAddr::V6(address)) => format!("{:016x}", address.to_bits() >> 64),
        None => "unknown".into(),
    }
}

pub fn too_many_new_tenants() -> Problem {
    let cause = format!(
        "the limit is about {} new tenants a minute from one address; wait, or reuse a tenant with world.reset",
        limits::NEW_TENANTS_A_MINUTE
    );
    Problem { retry_after_seconds: Some(60), ..Code::RateLimited.because(cause) }
}
