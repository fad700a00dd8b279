import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { isFault, meetsOnlyEvents, TROUBLE_NAMES, TROUBLES } from "../../../js/drill/troubles.js";
import type { Schemas } from "../../../js/types.js";
import { useRead } from "../data/use-read.js";
import { timeOfDay } from "../format.js";
import { Action } from "../parts/action.js";
import { Choice, Field, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

type Effect = Schemas["FaultEffectInput"];

/** By label: the drill's troubles, and a delay. */
const EFFECTS: Record<string, Effect> = Object.fromEntries([
  ...TROUBLE_NAMES.filter(isFault).map((type) => [
    TROUBLES[type].label,
    { type, status: type === "error" ? 503 : null },
  ]),
  ["Delay of 3 seconds", { type: "delay", ms: 3000 }],
]);

const REPAIRER_CALLS = "repairer.*";

const meetsEvents = ({ type }: Pick<Effect, "type">): boolean => type !== "delay" && meetsOnlyEvents(type);

function targetOf({ effect, method, event_type }: Schemas["Fault"]): JSX.Element {
  return meetsEvents(effect) && !event_type ? <>Every event</> : <code>{event_type ?? method}</code>;
}

export function Faults(): JSX.Element {
  const { connect, revisions } = useSession();
  const read = useRead("faults", revisions.world, () => connect({ observer: true }).call("faults.list"));
  const [method, setMethod] = useState(REPAIRER_CALLS);
  const [eventType, setEventType] = useState("");
  const [effect, setEffect] = useState("Error 500");
  const [times, setTimes] = useState("1");
  const isForEvents = meetsEvents(EFFECTS[effect]);
  const target = isForEvents ? { event_type: eventType.trim() || null } : { method: method.trim() };
  const choose = (label: string): void => {
    setEffect(label);
    // This one meets only the supplier's confirmation.
    if (EFFECTS[label].type === "cancelled_order" && method === REPAIRER_CALLS) setMethod("*");
  };
  return (
    <div class="control">
      <h3>Faults</h3>
      <form class="row">
        {isForEvents ? (
          <Field label="Event, or a prefix and *" placeholder="every event" value={eventType} set={setEventType} />
        ) : (
          <Field label="Method, or a prefix and *" required value={method} set={setMethod} />
        )}
        <Choice label="Effect" value={effect} set={choose} options={Object.keys(EFFECTS).map((name) => [name, name])} />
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
                  {fault.onset && `, under way since ${timeOfDay(fault.onset.at)}`}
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
