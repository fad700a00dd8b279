// One call of the journal in full.
import type { JSX } from "preact";
import type { Schemas } from "../../../js/types.js";
import { allOf, LARGEST_PAGE } from "../data/reads.js";
import { roundTripOf } from "../data/round-trips.js";
import { useRead } from "../data/use-read.js";
import { Badge, Code, Copy, Disclosure, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";
import { recipientOf } from "./events.js";
import { bodyGaps, repeatOf } from "./repeat.js";

type Entry = Schemas["JournalEntry"];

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
    allOf(connect({ observer: true }).paginate("events.list", { request_id: entry.id, ...LARGEST_PAGE })),
  );
  return (
    <Loaded read={read}>
      {(items) => (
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

function Sent({ entry: { sent, request } }: { entry: Entry }): JSX.Element {
  if (!sent) {
    return (
      <>
        <Code value={request} />
        <small>An earlier release stored this call. This is its body as parsed, which may not be as it was sent.</small>
      </>
    );
  }
  const { verb, path, query, body } = sent;
  return (
    <>
      <code class="target">
        {verb} {path ?? "(its path was not kept)"}
        {query && `?${query}`}
      </code>
      {body ? <Code value={body} /> : <small>It had no body.</small>}
      {bodyGaps(sent).map((gap) => (
        <small key={gap}>{gap}</small>
      ))}
    </>
  );
}

function AsCurl({ entry }: { entry: Entry }): JSX.Element {
  const { connect, overview } = useSession();
  const { command, obstacles, notes } = repeatOf(entry, connect({}).url, overview.credentials);
  if (command && obstacles.length === 0) {
    return (
      <>
        <h3>
          As curl <Copy text={command}>Copy as curl</Copy>
        </h3>
        <small>{notes.join(" ")}</small>
        <Code value={command} />
      </>
    );
  }
  return (
    <>
      <h3>It can't be repeated as curl</h3>
      {obstacles.map((obstacle) => (
        <p key={obstacle}>{obstacle}</p>
      ))}
      {command && (
        <Disclosure summary={<small>A command to start from</small>}>
          <Code value={command} />
        </Disclosure>
      )}
    </>
  );
}

export function Request({ entry, showEvent }: { entry: Entry; showEvent(id: string): void }): JSX.Element {
  const lines = Object.entries(entry.headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  const headers = lines.toSorted((one, other) => Number(one.endsWith(": ***")) - Number(other.endsWith(": ***")));
  const hasNoBody = entry.status === 0 || entry.sent?.verb === "HEAD";
  return (
    <div class="bodies">
      <div class="stack">
        <h3>
          Request <small>{entry.id}</small>
        </h3>
        <Sent entry={entry} />
        <h3>
          Headers <small>with secrets masked</small>
        </h3>
        <Code value={entry.headers ? headers.join("\n") : "They were not kept."} />
      </div>
      <div class="stack">
        <h3>
          Response <small>{timing(entry)}</small>
        </h3>
        {hasNoBody ? (
          <small>{entry.status === 0 ? "There was none." : "The answer to HEAD has no body."}</small>
        ) : (
          <Code value={entry.response} />
        )}
      </div>
      <div class="stack">
        <h3>Events that it caused</h3>
        {entry.event_count > 0 ? <CausedEvents {...{ entry, showEvent }} /> : <small>None.</small>}
        <AsCurl entry={entry} />
      </div>
    </div>
  );
}
