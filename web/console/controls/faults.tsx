import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FAULT_TRAITS } from "../../../js/fault-traits.js";
import type { Schemas } from "../../../js/types.js";
import { useRead } from "../data/use-read.js";
import { timeOfDay } from "../format.js";
import { Action } from "../parts/action.js";
import { Choice, Field, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

type Effect = Schemas["FaultEffectInput"];
type FaultType = Schemas["FaultType"];

/** What their labels promise. */
const SETTINGS: Partial<Record<FaultType, Partial<Effect>>> = { error: { status: 503 }, delay: { ms: 3000 } };

const OPTIONS = Object.entries(FAULT_TRAITS).map(([type, { label }]): [string, string] => [type, label]);

const REPAIRER_CALLS = "repairer.*";

const meetsEvents = (type: FaultType): boolean => FAULT_TRAITS[type].meets === "events";

function targetOf({ effect, method, event_type }: Schemas["Fault"]): JSX.Element {
  return meetsEvents(effect.type) && !event_type ? <>Every event</> : <code>{event_type ?? method}</code>;
}

export function Faults(): JSX.Element {
  const { connect, revisions } = useSession();
  const read = useRead("faults", revisions.world, () => connect({ observer: true }).call("faults.list"));
  const [method, setMethod] = useState(REPAIRER_CALLS);
  const [eventType, setEventType] = useState("");
  const [type, setType] = useState<FaultType>("server_error");
  const [times, setTimes] = useState("1");
  const isForEvents = meetsEvents(type);
  const target = isForEvents ? { event_type: eventType.trim() || null } : { method: method.trim() };
  const choose = (chosen: string): void => {
    setType(chosen as FaultType);
    const meetsOnlySuppliers = FAULT_TRAITS[chosen as FaultType].methods?.every((it) => it.startsWith("supplier."));
    if (meetsOnlySuppliers && method === REPAIRER_CALLS) setMethod("*");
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
        <Choice label="Effect" value={type} set={choose} options={OPTIONS} />
        <Field label="Times" type="number" min={1} placeholder="always" value={times} set={setTimes} />
        <Action
          method="faults.insert"
          body={{ ...target, effect: { type, ...SETTINGS[type] }, times: times ? Number(times) : null }}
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
