use super::CONTROL;
use crate::rpc::prelude::*;
use crate::world::{Seconds, Time};

#[derive(Serialize, JsonSchema)]
struct ClockReading {
    now: Time,
    frozen: bool,
}

fn set(call: &mut Call, now: Time, frozen: bool) -> Result<ClockReading> {
    call.world.set_clock(now, frozen)?;
    Ok(ClockReading { now, frozen })
}

pub const ADVANCE: Method = Method {
    name: "clock.advance",
    about: "Move this world's clock forward. Codes expire, webhooks are retried and the autopilot acts, in the order \
            in which they fall due. The idle hour is real time, and doesn't move.",
    example: Example::of(r#"{"seconds": 900}"#),
    handler: &Typed(advance),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct Advance {
    /// How far to move the clock forward.
    seconds: Seconds<0>,
}

fn advance(call: &mut Call, request: Advance) -> Result<ClockReading> {
    set(call, call.world.now().plus_seconds(request.seconds.get()), call.world.header().clock.frozen_at.is_some())
}

pub const FREEZE: Method = Method {
    name: "clock.freeze",
    about: "Stop this world's clock, or let it run on from where it stands.",
    errors: Tagged(&[Code::Unprocessable]),
    example: Example::of(r#"{"frozen": true}"#),
    handler: &Typed(|call, request: Freeze| set(call, request.at.unwrap_or(call.world.now()), request.frozen)),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct Freeze {
    /// True stops the clock, and false lets it run again.
    frozen: bool,
    /// A later time to move to first.
    at: Option<Time>,
}
