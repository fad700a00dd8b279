// One call of the journal in full.
import type { JSX } from "preact";
import { asCurl, asCurlOfText } from "../../../js/curl.js";
import type { Schemas } from "../../../js/types.js";
import { LARGEST_PAGE } from "../data/reads.js";
import { roundTripOf } from "../data/round-trips.js";
import { useRead } from "../data/use-read.js";
import { Badge, Code, Copy, Loaded } from "../parts/basics.js";
import { type Session, useSession } from "../session.js";
import { recipientOf } from "./events.js";

type Entry = Schemas["JournalEntry"];

/** These decide how the sandbox reads a call. curl adds its own for the rest. */
const REPEATED_HEADERS = ["content-type", "authorization", "partly-integration-id", "idempotency-key"];

/** The journal masks a key, so the one that this world has for the caller is put back. */
function curlOf({ method, headers, integration_id, request }: Entry, { connect, overview }: Session): string {
  const credential = overview.credentials.find((it) => it.integration_id === integration_id);
  const { url } = connect({});
  const sent: Record<string, string> = {
    ...(headers ?? { "content-type": "application/json" }),
    ...(credential && {
      authorization: `Bearer ${credential.api_key}`,
      "partly-integration-id": credential.integration_id,
    }),
  };
  const prepared = {
    url: url + (method.startsWith("/") ? method : `/api/2026-01/${method}`),
    headers: Object.fromEntries(REPEATED_HEADERS.filter((name) => name in sent).map((name) => [name, sent[name]])),
  };
  return typeof request === "string" ? asCurlOfText(prepared, request) : asCurl(prepared, request);
}

function timing({ id, duration_ms }: Entry): string {
  const roundTrip = roundTripOf(id);
  const parts = [
    duration_ms !== null && `${duration_ms} ms in the sandbox`,
    roundTrip !== undefined && `${roundTrip} ms from this page and back`,
  ];
  return parts.filter(Boolean).join(", ");
}

function CausedEvents({ entry, showEvent }: { entry: Entry; showEvent(id: string): void }): JSX.Element {
  const { connect, overview, revisions } = useSession();
  const read = useRead(entry.id, revisions.world, () =>
    connect({ observer: true }).call("events.list", { request_id: entry.id, ...LARGEST_PAGE }),
  );
  return (
    <Loaded read={read}>
      {({ items }) => (
        <ul class="plain caused">
          {items.map((event) => (
            <li key={event.id}>
              <button type="button" class="link" onClick={() => showEvent(event.id)}>
                {event.event_type}
              </button>
              <small>to {recipientOf(event, overview)}</small> <Badge of={event.status.type} />
            </li>
          ))}
          {items.length === 0 && <li>They are too old to be kept.</li>}
        </ul>
      )}
    </Loaded>
  );
}

export function Request({ entry, showEvent }: { entry: Entry; showEvent(id: string): void }): JSX.Element {
  const curl = curlOf(entry, useSession());
  const lines = Object.entries(entry.headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  const headers = lines.toSorted((one, other) => Number(one.endsWith(": ***")) - Number(other.endsWith(": ***")));
  return (
    <div class="bodies">
      <div class="stack">
        <h3>
          Request <small>{entry.id}</small>
        </h3>
        <Code value={entry.request} />
        <h3>
          Headers <small>with secrets masked</small>
        </h3>
        <Code value={entry.headers ? headers.join("\n") : "They were not kept."} />
      </div>
      <div class="stack">
        <h3>
          Response <small>{timing(entry)}</small>
        </h3>
        <Code value={entry.response} />
      </div>
      <div class="stack">
        <h3>Events that it caused</h3>
        {entry.event_count > 0 ? <CausedEvents {...{ entry, showEvent }} /> : <small>None.</small>}
        <h3>
          As curl <Copy text={curl}>Copy as curl</Copy>
        </h3>
        <Code value={curl} />
        {/\*\*\*|… \[cut: /.test(curl) && <small>Fill in what the journal has masked or cut before you run it.</small>}
      </div>
    </div>
  );
}
