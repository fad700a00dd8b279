// Lines that a supplier has dropped or put on back-order.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { worldNow } from "../data/reads.js";
import { dayOf } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Choice, Disclosure, Field } from "../parts/basics.js";
import { useSession } from "../session.js";

const WEEK_MS = 7 * 86_400_000;

interface Props {
  order: Schemas["Procurement"];
  credential: Schemas["Credential"];
}

/** Both sides see the same. */
export function Shortages({ order }: Pick<Props, "order">): JSX.Element | null {
  const late = order.status.type === "cancelled" ? [] : order.lines.filter((line) => line.expected_at);
  if (late.length + order.dropped_lines.length === 0) return null;
  return (
    <ul class="plain">
      {late.map(({ part_id, name, expected_at }) => (
        <li key={part_id}>
          <Badge of="back-ordered" tone="waiting" /> {name} <time>until {dayOf(expected_at!)}</time>
        </li>
      ))}
      {order.dropped_lines.map(({ part_id, name, quantity }) => (
        <li key={part_id}>
          <Badge of="dropped" tone="bad" /> {name}
          {quantity > 1 && ` × ${quantity}`}
        </li>
      ))}
    </ul>
  );
}

function ShortageForm({ order, credential }: Props): JSX.Element {
  const { overview } = useSession();
  const [partId, setPartId] = useState<string>();
  const [day, setDay] = useState(dayOf(new Date(worldNow(overview) + WEEK_MS).toISOString()));
  const line = order.lines.find(({ part_id }) => part_id === partId) ?? order.lines[0];
  const change = (caption: string, to: Omit<Schemas["LineAvailability"], "part_id">): JSX.Element => (
    <Action
      method="supplier.procurements.update"
      as={credential}
      body={{ id: order.id, lines: [{ part_id: line.part_id, ...to }] }}
    >
      {caption}
    </Action>
  );
  return (
    <div class="stack">
      <Choice
        label="Line"
        value={line.part_id}
        set={setPartId}
        options={order.lines.map(({ part_id, name }) => [part_id, name])}
      />
      <form class="row">
        <Field label="Expected on" required type="date" value={day} set={setDay} />
        {change("Back-order", { expected_at: `${day}T00:00:00Z` })}
      </form>
      <div class="row">
        {order.status.type === "order_requested" && change("Drop the line", { available: false })}
        {line.expected_at && change("End the back-order", { expected_at: null })}
      </div>
    </div>
  );
}

export function ReportShortage(props: Props): JSX.Element {
  return (
    <Disclosure summary="Short of a part">
      <ShortageForm {...props} />
    </Disclosure>
  );
}
