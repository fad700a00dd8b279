import type { JSX } from "preact";
import type { Schemas } from "../../../js/types.js";
import { counted, matches, timeOfDay } from "../format.js";
import { Badge, Disclosure } from "../parts/basics.js";
import { useSession } from "../session.js";
import { Log } from "./log.js";
import { Request } from "./request.js";

type Entry = Schemas["JournalEntry"];

/** A call that was never answered has the status 0. */
const isFailure = (status: number): boolean => status === 0 || status >= 400;

function summaryOf({ at, status, method, fault, via, hint, duration_ms, event_count }: Entry): JSX.Element {
  return (
    <>
      <time>{timeOfDay(at)}</time>
      <Badge of={String(status || "no answer")} tone={isFailure(status) ? "bad" : "good"} />
      <code>{method}</code>
      {fault && <Badge of={`fault: ${fault}`} tone="waiting" />}
      {via === "mcp" && <Badge of="MCP" />}
      {duration_ms !== null && <small>{duration_ms} ms</small>}
      {event_count > 0 && <small>{counted(event_count, "event")}</small>}
      {hint && <small class="hint">{hint}</small>}
    </>
  );
}

interface Props {
  filter: string;
  onlyErrors: boolean;
  showEvent(id: string): void;
}

export function Requests({ filter, onlyErrors, showEvent }: Props): JSX.Element {
  const { connect, revisions } = useSession();
  const keep = (it: Entry): boolean =>
    (!onlyErrors || isFailure(it.status)) &&
    matches(filter, it.id, it.method, it.status, it.fault, it.hint, JSON.stringify([it.request, it.response]));
  return (
    <Log
      revision={revisions.requests}
      list={(query) => connect({ observer: true }).paginate("requests.list", query)}
      keep={filter || onlyErrors ? keep : undefined}
      empty="No calls yet. Click a button above, or point your own code at the base URL."
    >
      {(entry) => (
        <Disclosure key={entry.id} summary={summaryOf(entry)}>
          <Request {...{ entry, showEvent }} />
        </Disclosure>
      )}
    </Log>
  );
}
