//! The cap on new tenants, which Cloudflare's rate-limiting binding counts.

use worker::Env;

use crate::platform::error_line;

const BINDING: &str = "NEW_TENANTS";

pub fn are_capped(env: &Env) -> bool {
    super::settings(env).is_ok_and(|settings| settings.is_public) && env.rate_limiter(BINDING).is_ok()
}

/// Counts one for this client, and returns whether it is within the cap.
pub async fn admit(env: Env, client: String) -> bool {
    match async { env.rate_limiter(BINDING)?.limit(client).await }.await {
        Ok(outcome) => outcome.success,
        // A limiter that fails must not close the sandbox.
        Err(error) => {
            super::log(&error_line("limiter", &error.to_string()));
            true
        }
    }
}
