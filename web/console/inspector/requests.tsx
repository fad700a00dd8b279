import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { matches, timeOfDay } from "../format.js";
import { Badge, Code, Disclosure, Field, Tick } from "../parts/basics.js";
import { useSession } from "../session.js";
import { type Filtered, Log } from "./log.js";

type Entry = Schemas["JournalEntry"];

/** A call that was never answered has the status 0. */
const isFailure = (status: number): boolean => status === 0 || status >= 400;

function entry({ id, at, status, method, fault, via, hint, request, response }: Entry): JSX.Element {
  const summary = (
    <>
      <time>{timeOfDay(at)}</time>
      <Badge of={String(status || "no answer")} tone={isFailure(status) ? "bad" : "good"} />
      <code>{method}</code>
      {fault && <Badge of={`fault: ${fault}`} tone="waiting" />}
      {via === "mcp" && <Badge of="MCP" />}
      {hint && <small class="hint">{hint}</small>}
    </>
  );
  return (
    <Disclosure key={id} summary={summary}>
      <div class="bodies">
        <div>
          <h3>
            Request <small>{id}</small>
          </h3>
          <Code value={request} />
        </div>
        <div>
          <h3>Response</h3>
          <Code value={response} />
        </div>
      </div>
    </Disclosure>
  );
}

export function Requests({ filter, setFilter }: Filtered): JSX.Element {
  const { connect, revisions } = useSession();
  const [onlyErrors, setOnlyErrors] = useState(false);
  const keep = (it: Entry): boolean =>
    (!onlyErrors || isFailure(it.status)) &&
    matches(filter, it.id, it.method, it.status, it.fault, it.hint, JSON.stringify([it.request, it.response]));
  return (
    <>
      <div class="row">
        <Field
          bare
          label="Filter the requests"
          type="search"
          placeholder="Filter by method, status or text"
          value={filter}
          set={setFilter}
        />
        <Tick label="Errors only" value={onlyErrors} set={setOnlyErrors} />
      </div>
      <Log
        revision={revisions.requests}
        list={(query) => connect({ observer: true }).paginate("requests.list", query)}
        keep={filter || onlyErrors ? keep : undefined}
        empty="No calls yet. Click a button above, or point your own code at the base URL."
      >
        {entry}
      </Log>
    </>
  );
}
