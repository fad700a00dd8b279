//! What the operator chose. No request can change any of it.

use crate::problem::{Code, Problem, Result, quoted};

#[derive(Clone, Debug)]
pub struct Settings {
    /// How long a world may be left alone before it is deleted.
    pub idle_millis: i64,
}

fn invalid(name: &str, value: &str, expected: &str) -> Problem {
    Code::Internal.because(format!("the setting {name} is {}; set it to {expected}", quoted(value)))
}

impl Settings {
    /// `variable` looks a setting up by name.
    pub fn read(variable: &dyn Fn(&str) -> Option<String>) -> Result<Self> {
        let text = |name: &str| variable(name).map(|value| value.trim().to_string()).filter(|value| !value.is_empty());
        let idle = text("IDLE_SECONDS").unwrap_or_else(|| "3600".into());
        let idle_seconds = idle.parse::<u32>().ok().filter(|seconds| *seconds > 0);
        let idle_seconds = idle_seconds.ok_or_else(|| invalid("IDLE_SECONDS", &idle, "a whole number from 1 up"))?;
        Ok(Self { idle_millis: i64::from(idle_seconds).saturating_mul(1000) })
    }
}
