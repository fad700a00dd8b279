import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../js/types.js";
import { Action } from "../parts/action.js";
import { Field } from "../parts/basics.js";
import { useSession } from "../session.js";

function Plan({ supplier, repairer }: Schemas["Autopilot"]): JSX.Element {
  const [confirmsAfter, setConfirmsAfter] = useState(String(supplier?.confirms_after_seconds ?? ""));
  const [ordersEvery, setOrdersEvery] = useState(String(repairer?.orders_every_seconds ?? ""));
  const [times, setTimes] = useState(String(repairer?.times ?? 5));
  const body = {
    supplier: confirmsAfter ? { confirms_after_seconds: Number(confirmsAfter) } : null,
    repairer: ordersEvery ? { orders_every_seconds: Number(ordersEvery), times: Number(times) } : null,
  };
  return (
    <form class="row">
      <Field label="Confirm after (s)" type="number" min={0} placeholder="off" value={confirmsAfter} set={setConfirmsAfter} />
      <Field label="Order every (s)" type="number" min={1} placeholder="off" value={ordersEvery} set={setOrdersEvery} />
      <Field label="Orders" type="number" min={1} required={ordersEvery !== ""} value={times} set={setTimes} />
      <Action method="autopilot.set" body={body} done="The autopilot is set.">Set the autopilot</Action>
    </form>
  );
}

export function Autopilot(): JSX.Element {
  const { autopilot } = useSession().overview.world;
  return (
    <div class="control">
      <h3>Autopilot</h3>
      <small>{autopilot.stopped_because ?? "The sandbox plays the supplier, the repairer or both."}</small>
      <Plan key={[autopilot.supplier?.confirms_after_seconds, autopilot.repairer?.orders_every_seconds].join()} {...autopilot} />
    </div>
  );
}
