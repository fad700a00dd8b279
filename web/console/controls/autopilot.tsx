import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { Action } from "../parts/action.js";
import { Field } from "../parts/basics.js";
import { useSession } from "../session.js";

type Habits = Schemas["SupplierHabitsInput"];

const SECONDS = { placeholder: "off" };
const CHANCE = { max: 1, step: "any", placeholder: "0" } as const;

const HABITS = {
  quotes_after_seconds: { label: "Quote after (s)", ...SECONDS },
  declines: { label: "Decline", ...CHANCE },
  runs_out: { label: "Run out", ...CHANCE },
  back_orders: { label: "Back-order", ...CHANCE },
  adds_freight: { label: "Add freight", ...CHANCE },
  changes_price: { label: "Change a price", ...CHANCE },
  answers_returns_after_seconds: { label: "Answer returns after (s)", ...SECONDS },
  rejects_returns: { label: "Reject returns", ...CHANCE },
  restocking_fee_percent: { label: "Restocking fee (%)", max: 100, placeholder: "0" },
} satisfies Record<keyof Habits, object>;

function Plan({ supplier, repairer }: Schemas["Autopilot"]): JSX.Element {
  const [confirmsAfter, setConfirmsAfter] = useState(String(supplier?.confirms_after_seconds ?? ""));
  const [ordersEvery, setOrdersEvery] = useState(String(repairer?.orders_every_seconds ?? ""));
  const [times, setTimes] = useState(String(repairer?.times ?? 5));
  const [habits, setHabits] = useState<Record<string, string>>(
    Object.fromEntries(Object.entries(supplier?.habits ?? {}).map(([name, value]) => [name, String(value ?? "")])),
  );
  const chosenHabits: Habits = Object.fromEntries(
    Object.entries(habits).flatMap(([name, value]) => (value ? [[name, Number(value)]] : [])),
  );
  const body = {
    supplier: confirmsAfter ? { confirms_after_seconds: Number(confirmsAfter), habits: chosenHabits } : null,
    repairer: ordersEvery ? { orders_every_seconds: Number(ordersEvery), times: Number(times) } : null,
  };
  return (
    <form class="row">
      <Field
        label="Confirm after (s)"
        type="number"
        min={0}
        placeholder="off"
        value={confirmsAfter}
        set={setConfirmsAfter}
      />
      <Field label="Order every (s)" type="number" min={1} placeholder="off" value={ordersEvery} set={setOrdersEvery} />
      <Field label="Orders" type="number" min={1} required={ordersEvery !== ""} value={times} set={setTimes} />
      {confirmsAfter ? (
        <fieldset class="row">
          <legend>
            <small>The supplier's habits. One without a unit is a chance, from 0 (never) to 1 (always).</small>
          </legend>
          {Object.entries(HABITS).map(([name, field]) => (
            <Field
              key={name}
              {...field}
              type="number"
              min={0}
              value={habits[name] ?? ""}
              set={(value) => setHabits({ ...habits, [name]: value })}
            />
          ))}
        </fieldset>
      ) : (
        <small>Give a time to confirm after, and you can choose the supplier's habits.</small>
      )}
      <Action method="autopilot.set" body={body} done="The autopilot is set.">
        Set the autopilot
      </Action>
    </form>
  );
}

export function Autopilot(): JSX.Element {
  const { autopilot } = useSession().overview.world;
  return (
    <div class="control">
      <h3>Autopilot</h3>
      <small>{autopilot.stopped_because ?? "The sandbox plays the supplier, the repairer or both."}</small>
      <Plan key={JSON.stringify([autopilot.supplier, autopilot.repairer?.orders_every_seconds])} {...autopilot} />
    </div>
  );
}
