import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { useRead } from "../data/use-read.js";
import { Action } from "../parts/action.js";
import { Choice, Field, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

type Effects = Record<string, Schemas["FaultEffectInput"]>;

const CALL_EFFECTS: Effects = {
  "Error 500": { type: "error", status: 500 },
  "Error 503": { type: "error", status: 503 },
  "Rate limit": { type: "rate_limit" },
  "Delay of 3 seconds": { type: "delay", ms: 3000 },
  "Lost response": { type: "lost_response" },
  "Malformed JSON": { type: "malformed" },
  "Connection drops before the call": { type: "dropped_request" },
  "Connection drops after the call": { type: "dropped_response" },
  "No answer": { type: "no_answer" },
  "Pages of one item": { type: "small_pages" },
  "Unknown fields": { type: "unknown_fields" },
};

const EVENT_EFFECTS: Effects = {
  "Event sent twice": { type: "duplicate_event" },
  "Events swapped": { type: "swapped_events" },
  "Tampered event": { type: "tampered_event" },
  "Unsigned event": { type: "unsigned_event" },
  "Stale event": { type: "stale_event" },
  "Event of an unknown type": { type: "unknown_event" },
};

const EFFECTS = { ...CALL_EFFECTS, ...EVENT_EFFECTS };

function targetOf({ effect, method, event_type }: Schemas["Fault"]): JSX.Element {
  const meetsEvents = Object.values(EVENT_EFFECTS).some(({ type }) => type === effect.type);
  return meetsEvents && !event_type ? <>Every event</> : <code>{event_type ?? method}</code>;
}

export function Faults(): JSX.Element {
  const { connect, revisions } = useSession();
  const read = useRead("faults", revisions.world, () => connect({ observer: true }).call("faults.list"));
  const [method, setMethod] = useState("repairer.*");
  const [eventType, setEventType] = useState("");
  const [effect, setEffect] = useState("Error 500");
  const [times, setTimes] = useState("1");
  const meetsEvents = effect in EVENT_EFFECTS;
  const target = meetsEvents ? { event_type: eventType.trim() || null } : { method: method.trim() };
  return (
    <div class="control">
      <h3>Faults</h3>
      <form class="row">
        {meetsEvents ? (
          <Field label="Event, or a prefix and *" placeholder="every event" value={eventType} set={setEventType} />
        ) : (
          <Field label="Method, or a prefix and *" required value={method} set={setMethod} />
        )}
        <Choice
          label="Effect"
          value={effect}
          set={setEffect}
          options={Object.keys(EFFECTS).map((name) => [name, name])}
        />
        <Field label="Times" type="number" min={1} placeholder="always" value={times} set={setTimes} />
        <Action
          method="faults.insert"
          body={{ ...target, effect: EFFECTS[effect], times: times ? Number(times) : null }}
        >
          Add the fault
        </Action>
      </form>
      <Loaded read={read}>
        {({ items }) =>
          items.map((fault) => (
            <div class="row fault" key={fault.id}>
              <span>
                {targetOf(fault)}{" "}
                <small>
                  {fault.effect.type}, {fault.times === null ? "always" : `${fault.times} left`}
                  {Boolean(fault.skip) && `, after letting ${fault.skip} pass`}
                </small>
              </span>
              <Action method="faults.delete" body={{ id: fault.id }}>
                Remove
              </Action>
            </div>
          ))
        }
      </Loaded>
    </div>
  );
}
