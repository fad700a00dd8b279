import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../js/types.js";
import { useRead } from "../data/use-read.js";
import { Action } from "../parts/action.js";
import { Choice, Field, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

const EFFECTS: Record<string, Schemas["FaultEffectInput"]> = {
  "Error 500": { type: "error", status: 500 },
  "Error 503": { type: "error", status: 503 },
  "Rate limit": { type: "rate_limit" },
  "Delay of 3 seconds": { type: "delay", ms: 3000 },
  "Lost response": { type: "lost_response" },
  "Malformed JSON": { type: "malformed" },
};

export function Faults(): JSX.Element {
  const { connect, revisions } = useSession();
  const read = useRead("faults", revisions.world, () => connect({ observer: true }).call("faults.list"));
  const [method, setMethod] = useState("repairer.*");
  const [effect, setEffect] = useState("Error 500");
  const [times, setTimes] = useState("1");
  return (
    <div class="control">
      <h3>Faults</h3>
      <form class="row">
        <Field label="Method, or a prefix and *" required value={method} set={setMethod} />
        <Choice label="Effect" value={effect} set={setEffect} options={Object.keys(EFFECTS).map((name) => [name, name])} />
        <Field label="Times" type="number" min={1} placeholder="always" value={times} set={setTimes} />
        <Action method="faults.insert" body={{ method: method.trim(), effect: EFFECTS[effect], times: times ? Number(times) : null }}>Add the fault</Action>
      </form>
      <Loaded read={read}>
        {({ items }) =>
          items.map((fault) => (
            <div class="row fault" key={fault.id}>
              <span><code>{fault.method}</code> <small>{fault.effect.type}, {fault.times === null ? "always" : `${fault.times} left`}</small></span>
              <Action method="faults.delete" body={{ id: fault.id }}>Remove</Action>
            </div>
          ))
        }
      </Loaded>
    </div>
  );
}
