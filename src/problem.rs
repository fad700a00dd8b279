//! Every way in which a call can be refused.

use std::fmt::Display;

use crate::remedy::{Hint, Remedy};

pub type Result<T, E = Problem> = std::result::Result<T, E>;

/// The `type` of an error body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Unauthorized,
    Forbidden,
    IntegrationNotFound,
    OAuthNotSupported,
    InvalidClientSecret,
    InvalidAccessCode,
    NotFound,
    BadRequest,
    Conflict,
    Unprocessable,
    UnknownMethod,
    MethodNotAllowed,
    PayloadTooLarge,
    QuotaExceeded,
    RateLimited,
    Internal,
    Unavailable,
}

impl Code {
    pub const ALL: [Self; 17] = [
        Self::Unauthorized,
        Self::Forbidden,
        Self::IntegrationNotFound,
        Self::OAuthNotSupported,
        Self::InvalidClientSecret,
        Self::InvalidAccessCode,
        Self::NotFound,
        Self::BadRequest,
        Self::Conflict,
        Self::Unprocessable,
        Self::UnknownMethod,
        Self::MethodNotAllowed,
        Self::PayloadTooLarge,
        Self::QuotaExceeded,
        Self::RateLimited,
        Self::Internal,
        Self::Unavailable,
    ];

    const fn wire_form(self) -> (&'static str, u16) {
        match self {
            Self::Unauthorized => ("unauthorized", 401),
            Self::Forbidden => ("forbidden", 403),
            Self::IntegrationNotFound => ("integration_not_found", 404),
            Self::OAuthNotSupported => ("o_auth_not_supported_by_integration", 403),
            Self::InvalidClientSecret => ("invalid_client_secret", 401),
            Self::InvalidAccessCode => ("invalid_access_code", 401),
            Self::NotFound => ("not_found", 404),
            Self::BadRequest => ("bad_request", 400),
            Self::Conflict => ("conflict", 409),
            Self::Unprocessable => ("unprocessable", 422),
            Self::UnknownMethod => ("unknown_method", 404),
            Self::MethodNotAllowed => ("method_not_allowed", 405),
            Self::PayloadTooLarge => ("payload_too_large", 413),
            Self::QuotaExceeded => ("quota_exceeded", 422),
            Self::RateLimited => ("rate_limited", 429),
            Self::Internal => ("internal", 500),
            Self::Unavailable => ("unavailable", 503),
        }
    }

    pub const fn name(self) -> &'static str {
        self.wire_form().0
    }

    pub const fn status(self) -> u16 {
        self.wire_form().1
    }

    /// The other bodies are fixed by the contract, so their cause travels in the hint header alone.
    pub const fn has_message(self) -> bool {
        matches!(
            self,
            Self::BadRequest
                | Self::Conflict
                | Self::Unprocessable
                | Self::UnknownMethod
                | Self::PayloadTooLarge
                | Self::QuotaExceeded
                | Self::RateLimited
        )
    }

    /// Whether a method with bare errors sends this one as a plain JSON string.
    pub const fn can_be_bare(self) -> bool {
        matches!(self, Self::NotFound | Self::BadRequest | Self::Unprocessable)
    }

    pub const fn is_retryable(self) -> bool {
        matches!(self, Self::RateLimited | Self::Internal | Self::Unavailable)
    }

    /// `cause` is one sentence with what went wrong, and how to fix it unless a remedy says that.
    pub fn because(self, cause: impl Into<String>) -> Problem {
        Problem {
            code: self,
            cause: cause.into(),
            remedy: None,
            path: None,
            retry_after_seconds: None,
            reason: None,
            is_early: false,
            is_passing: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {}", code.name(), self.hint())]
pub struct Problem {
    pub code: Code,
    pub cause: String,
    pub remedy: Option<Box<Remedy>>,
    /// The one field at fault, such as `identifiers[1].plate`.
    pub path: Option<String>,
    pub retry_after_seconds: Option<u32>,
    /// The `reason` with which a subscription is refused.
    pub reason: Option<&'static str>,
    /// True if the same call can succeed once the other party has answered.
    pub is_early: bool,
    /// True if the fault lies with the host, so that the same work can succeed later.
    pub is_passing: bool,
}

impl Problem {
    pub fn in_field(path: impl Into<String>, complaint: impl Display) -> Self {
        let path = path.into();
        let problem = Code::BadRequest.because(format!("{path}: {complaint}"));
        let remedy = Remedy::CorrectField { path: path.clone(), complaint: complaint.to_string() };
        Self { path: Some(path), ..problem }.so(remedy)
    }

    pub fn so(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy.into()), ..self }
    }

    pub fn hint(&self) -> Hint {
        Hint { cause: self.cause.clone(), remedy: self.remedy.as_deref().cloned() }
    }

    pub fn for_now(self) -> Self {
        Self { is_early: true, ..self }
    }

    pub fn passing(self) -> Self {
        Self { is_passing: true, ..self }
    }

    pub fn internal(cause: impl Display) -> Self {
        Code::Internal.because(format!("the sandbox failed ({cause}); retry the call")).passing()
    }

    /// What is stored can't be read, however often that is tried.
    pub fn damage(cause: &str) -> Self {
        Code::Internal.because(format!("this world is damaged ({cause})")).so(Remedy::ResetWorld)
    }

    /// For `or_else`, where work goes on in a damaged world.
    pub fn unless_damage(self) -> Result<()> {
        if self.is_damage() { Ok(()) } else { Err(self) }
    }

    pub fn is_damage(&self) -> bool {
        self.remedy.as_deref() == Some(&Remedy::ResetWorld)
    }
}

/// A user's text, kept short enough for a one-sentence message.
pub fn shortened(text: &str) -> String {
    const SHOWN: usize = 80;
    let shown: String = text.chars().take(SHOWN).collect();
    let ellipsis = if shown.len() < text.len() { "..." } else { "" };
    shown + ellipsis
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// The known name that the user most likely meant.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let simplify = |name: &str| -> String {
        name.chars().filter(char::is_ascii_alphanumeric).take(64).map(|c| c.to_ascii_lowercase()).collect()
    };
    let typed = simplify(typed);
    let likeness = |name: &str| {
        let name = simplify(name);
        strsim::normalized_damerau_levenshtein(&typed, &name) + strsim::sorensen_dice(&typed, &name)
    };
    known.into_iter().map(|name| (likeness(name), name)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}
