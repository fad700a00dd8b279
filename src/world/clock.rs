//! Moments, and the world's own clock, which can run ahead of real time or stand still.

use std::fmt;

use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use time::OffsetDateTime;
use time::format_description::well_known::Rfc3339;

use super::World;
use super::values::inline_schema;
use crate::problem::{Code, Result, quoted};

/// Milliseconds since 1970, within the years that RFC 3339 can write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(i64);

inline_schema!(Time, { "type": "string", "format": "date-time" });

/// Rewrites what common libraries print: an offset as `+1300` or `+13`, a space before it, no seconds, a decimal comma.
fn as_rfc_3339(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked("2026-03-02T".len())?;
    let (time, zone) = rest.split_at_checked(rest.find(['+', '-', 'Z', 'z', 'U'])?)?;
    let time = time.trim_end().replace(',', ".");
    let seconds = if time.len() == "09:00".len() { ":00" } else { "" };
    let zone = match zone.split_at_checked("+13".len()) {
        _ if zone == "UTC" => "Z".into(),
        Some((hours, "")) => format!("{hours}:00"),
        Some((hours, minutes)) if minutes.len() == 2 => format!("{hours}:{minutes}"),
        _ => zone.to_string(),
    };
    Some(format!("{date}{time}{seconds}{zone}"))
}

impl Time {
    pub const FIRST: Self = Self(0);
    pub const LAST: Self = Self(253_402_300_799_999);

    pub fn from_millis(millis: i64) -> Self {
        Self(millis.clamp(0, Self::LAST.0))
    }

    pub fn millis(self) -> i64 {
        self.0
    }

    pub fn plus_millis(self, millis: i64) -> Self {
        Self::from_millis(self.0.saturating_add(millis))
    }

    pub fn plus_seconds(self, seconds: impl Into<i64>) -> Self {
        self.plus_millis(seconds.into().saturating_mul(1000))
    }

    pub fn millis_since(self, earlier: Self) -> i64 {
        self.0.saturating_sub(earlier.0)
    }

    pub fn parse(text: &str) -> Option<Self> {
        let read = |text: &str| OffsetDateTime::parse(text, &Rfc3339).ok();
        let moment = read(text.trim()).or_else(|| read(&as_rfc_3339(text.trim())?))?;
        let millis = i64::try_from(moment.unix_timestamp_nanos() / 1_000_000).ok()?;
        (0..=Self::LAST.0).contains(&millis).then_some(Self(millis))
    }
}

/// Always with milliseconds, so that times sort as text.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let moment = OffsetDateTime::from_unix_timestamp(self.0 / 1000).unwrap_or(OffsetDateTime::UNIX_EPOCH);
        let (year, month, day) = moment.to_calendar_date();
        let (hour, minute, second) = moment.to_hms();
        // It is written several times in every call, and padding seven numbers with `write!` is slow.
        let append = |digits: i64, scale: i64, field: i64| digits.saturating_mul(scale).saturating_add(field);
        let pairs = [month.into(), day, hour, minute, second];
        let mut digits = pairs.into_iter().fold(year.into(), |digits, pair| append(digits, 100, pair.into()));
        digits = append(digits, 1000, self.0 % 1000);
        let mut text = *b"0000-00-00T00:00:00.000Z";
        for place in text.iter_mut().rev().filter(|place| **place == b'0') {
            *place |= u8::try_from(digits % 10).unwrap_or_default();
            digits /= 10;
        }
        f.write_str(str::from_utf8(&text).unwrap_or_default())
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| {
            let example = "2026-03-02T09:00:00Z";
            D::Error::custom(format!("{} is not a time from 1970 on with a zone, such as {example}", quoted(&text)))
        })
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Clock {
    /// How far the running clock is ahead of real time.
    #[serde(default)]
    pub offset_ms: i64,
    /// Where the clock stands, if it is frozen.
    pub frozen_at: Option<Time>,
}

impl Clock {
    /// The real time at which the clock will show `moment`, unless it is frozen short of it.
    pub fn real_time_of(self, moment: Time) -> Option<Time> {
        match self.frozen_at {
            Some(frozen_at) => (moment <= frozen_at).then(Time::default),
            None => Some(moment.plus_millis(self.offset_ms.saturating_neg())),
        }
    }

    pub fn reading(self, real_now: Time) -> Time {
        self.frozen_at.unwrap_or_else(|| real_now.plus_millis(self.offset_ms))
    }
}

impl World<'_> {
    /// Moves the clock forward to `moment`, where it stands still or runs on.
    pub fn set_clock(&mut self, moment: Time, frozen: bool) -> Result<()> {
        let (now, real_now) = (self.now(), self.real_now);
        if moment < now {
            return Err(Code::Unprocessable.because(format!(
                "the clock shows {now} and moves only forward; to start earlier, call world.reset with frozen_at"
            )));
        }
        let header = self.header_mut();
        header.jumped_ms = header.jumped_ms.saturating_add(moment.millis_since(now));
        header.clock = if frozen {
            Clock { offset_ms: 0, frozen_at: Some(moment) }
        } else {
            Clock { offset_ms: moment.millis_since(real_now), frozen_at: None }
        };
        Ok(())
    }
}
