//! What goes out on the watch socket. docs/controls.md lists the messages.

use serde_json::json;

use super::Tenant;
use crate::limits;
use crate::problem::Result;
use crate::webhooks::Event;
use crate::world::{Changes, Time, Window, first_sequence};

/// What watchers have yet to hear.
#[derive(Default)]
pub(super) struct Notices {
    messages: Vec<String>,
    has_changes: bool,
    pub has_requests: bool,
}

impl Notices {
    pub fn add(&mut self, messages: Vec<String>) {
        self.messages.extend(messages);
        self.has_changes = true;
    }
}

pub(super) fn plain(kind: &str) -> String {
    json!({ "type": kind }).to_string()
}

fn event_message(sequence: u64, event: &Event, replay: bool, now: Time) -> Result<String> {
    let signed = event.signed_at(now)?;
    let message = json!({
        "type": "event",
        "sequence": sequence,
        "replay": replay,
        "id": event.id,
        "event_type": event.kind,
        "integration_id": event.integration_id,
        "body": signed.body,
        "signature": signed.signature,
    });
    // Up to 16 MiB of events may wait as messages, so none keeps spare room.
    Ok(message.to_string().into_boxed_str().into())
}

impl Tenant {
    /// The messages that these changes call for. They are made now, since a later change may drop an event.
    pub(super) fn news_in(&self, changes: &Changes, now: Time) -> Result<Vec<String>> {
        if self.watchers == 0 {
            return Ok(Vec::new());
        }
        if changes.replaces_world() {
            return Ok(vec![plain(if self.is_alive(now) { "reset" } else { "seeded" })]);
        }
        let known = self.database.header().map_or(0, |header| header.sequence);
        let new = changes.written::<Event>()?.into_iter().filter(|(sequence, _)| *sequence > known);
        new.filter_map(|(sequence, event)| Some(event_message(sequence, &event?, false, now))).collect()
    }

    pub(super) fn announce_replay(&mut self, sequence: u64, now: Time) -> Result<()> {
        let event = self.database.begin(now).numbered::<Event>(sequence)?;
        self.notices.messages.extend(event.map(|event| event_message(sequence, &event, true, now)).transpose()?);
        Ok(())
    }

    /// What to send to every socket.
    pub(super) fn take_notices(&mut self) -> Vec<String> {
        let Notices { mut messages, has_changes, has_requests } = std::mem::take(&mut self.notices);
        if self.watchers > 0 && (has_changes || has_requests) {
            messages.push(json!({ "type": "change", "world": has_changes, "requests": has_requests }).to_string());
        }
        messages
    }

    /// The first messages of a new socket: a greeting, then the events after the watcher's cursor.
    pub fn greetings(&self, after: Option<u64>, now: Time) -> Result<Vec<String>> {
        limits::at_most(limits::WATCHERS, self.watchers.saturating_add(1), "watch sockets a tenant", "close one")?;
        let header = self.live_header(now);
        let sequence = header.map_or(first_sequence(now), |header| header.sequence);
        let missed = after.zip(header).is_some_and(|(after, header)| after > 0 && after < header.dropped_through);
        let mut messages = vec![json!({ "type": "hello", "sequence": sequence, "missed": missed }).to_string()];
        if let Some(after) = after.filter(|_| header.is_some()) {
            for event in self.database.begin(now).list_all(Window { after, ..Window::ALL }) {
                let (sequence, event) = event?;
                messages.push(event_message(sequence, &event, false, now)?);
            }
        }
        Ok(messages)
    }
}
