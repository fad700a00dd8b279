import type { JSX } from "preact";
import { useRead } from "../data/use-read.js";
import { counted } from "../format.js";
import { Badge, Empty, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

const LINKS_SHOWN = 3;

export function Report({ show }: { show(tab: string, filter: string): void }): JSX.Element {
  const { connect, revisions } = useSession();
  const read = useRead("report", revisions, () => connect({ observer: true }).call("report.get"));
  const links = (tab: string, ids: string[]): JSX.Element[] =>
    ids.slice(0, LINKS_SHOWN).map((id) => (
      <button type="button" class="link" key={id} onClick={() => show(tab, id)}>
        {id.slice(0, 12)}…
      </button>
    ));
  return (
    <Loaded read={read}>
      {({ findings, lifecycle, requests_reviewed }) => (
        <div class="report">
          <div class="stack">
            <h3>Findings in {counted(requests_reviewed, "request")}</h3>
            {findings.length === 0 && <Empty>Nothing to change so far.</Empty>}
            {findings.map(({ severity, rule, message, request_ids, event_ids }) => (
              <article key={message}>
                <h4>
                  <Badge of={severity} /> <code>{rule}</code>
                </h4>
                <p>{message}</p>
                {links("Requests", request_ids)}
                {links("Webhooks", event_ids)}
              </article>
            ))}
          </div>
          <div class="stack">
            <h3>Lifecycle steps</h3>
            <ul class="checks">
              {lifecycle.map(({ step, exercised }) => (
                <li key={step}>
                  <Badge of={exercised ? "done" : "not yet"} tone={exercised ? "good" : ""} />{" "}
                  {step.replaceAll("_", " ")}
                </li>
              ))}
            </ul>
          </div>
        </div>
      )}
    </Loaded>
  );
}
