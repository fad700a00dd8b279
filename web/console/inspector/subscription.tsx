// Where an integration's events go, and whether that consumer verifies them.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { ROOT } from "../../root.js";
import { businessName } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Choice, Copy, Field } from "../parts/basics.js";
import { useSession } from "../session.js";

function Consumer({
  credential: { integration_id, webhook_url, webhook_secret },
}: {
  credential: Schemas["Credential"];
}): JSX.Element {
  const { url: base } = useSession().connect({});
  // The sandbox may not know a proxy's prefix, but it always knows the bare path.
  const sink = `${ROOT.pathname === "/" ? base : ""}/__webhooks/sink`;
  const [url, setUrl] = useState(webhook_url ?? sink);
  const [probe, setProbe] = useState<Schemas["ProbeResult"]>();
  return (
    <>
      <Field
        label={`Consumer (${webhook_url ? "subscribed" : "not subscribed; the built-in sink is filled in"})`}
        required
        value={url}
        set={setUrl}
      />
      <Action method="webhooks.subscribe" body={{ integration_id, url }} done="Subscribed.">
        Subscribe
      </Action>
      {webhook_url && (
        <Action method="webhooks.unsubscribe" body={{ integration_id }} done="Unsubscribed.">
          Unsubscribe
        </Action>
      )}
      {webhook_url && (
        <Action method="webhooks.probe" body={{ integration_id }} onDone={setProbe}>
          Probe
        </Action>
      )}
      <Copy text={webhook_secret}>Secret</Copy>
      {probe && (
        <ul class="checks" aria-label="The probe's checks">
          {probe.checks.map(({ name, passed, conclusive, error, advice }) => (
            <li key={name}>
              <Badge of={passed ? "passed" : conclusive ? "failed" : "unknown"} /> {name}{" "}
              <small>{error ?? advice}</small>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

export function Subscription(): JSX.Element | null {
  const { overview } = useSession();
  const [chosenId, choose] = useState<string>();
  const credential = overview.credentials.find((it) => it.integration_id === chosenId) ?? overview.credentials.at(0);
  if (!credential) return null;
  const options = overview.credentials.map((it): [string, string] => [
    it.integration_id,
    `${businessName(overview, it.business_id)} (…${it.integration_id.slice(-4)})`,
  ]);
  return (
    <form class="row subscription">
      <Choice label="Integration" value={credential.integration_id} set={choose} options={options} />
      <Consumer key={`${credential.integration_id} ${credential.webhook_url}`} credential={credential} />
    </form>
  );
}
