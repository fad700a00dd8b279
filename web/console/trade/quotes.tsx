// The suppliers that have yet to quote.
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { type Overview, worldNow } from "../data/reads.js";
import type { Read } from "../data/use-read.js";
import { dateAndTime } from "../format.js";
import { Action } from "../parts/action.js";
import { useSession } from "../session.js";

/** A timer of any longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const dueTimes = (suppliers: Schemas["PendingSupplier"][]): number[] =>
  suppliers.map(({ expected_at }) => Date.parse(expected_at));

/** Nothing announces a late quote, so this reads again when one is due. A frozen clock announces its own moves. */
export function useLateQuotes({ data, retry }: Read<Overview>): void {
  useEffect(() => {
    const due = dueTimes(data?.file?.basket.pending_suppliers ?? []);
    if (!data || due.length === 0 || data.world.frozen) return undefined;
    const timer = setTimeout(retry, Math.min(Math.min(...due) - worldNow(data), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  }, [data]);
}

export function AwaitedQuotes({ suppliers }: { suppliers: Schemas["PendingSupplier"][] }): JSX.Element | null {
  const { overview } = useSession();
  if (suppliers.length === 0) return null;
  const seconds = Math.max(1, Math.ceil((Math.max(...dueTimes(suppliers)) - worldNow(overview)) / 1000));
  return (
    <article class="order">
      <h4>Still to quote</h4>
      <ul class="plain">
        {suppliers.map(({ id, name, expected_at }) => (
          <li key={id}>
            {name} <time>by {dateAndTime(expected_at)}</time>
          </li>
        ))}
      </ul>
      <Action method="clock.advance" body={{ seconds }} done={({ now }) => `It is now ${dateAndTime(now)}.`}>
        Skip the wait
      </Action>
    </article>
  );
}
