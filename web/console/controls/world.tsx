// The controls that act on the world as a whole.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import type { Overview } from "../data/reads.js";
import { useRead } from "../data/use-read.js";
import { counted } from "../format.js";
import { Action } from "../parts/action.js";
import { Choice, Field, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";

const whatIsLost = ({ world: { counts } }: Overview): string =>
  `It has ${counted(counts.jobs, "job")} and ${counted(counts.procurements, "order")}. They will be deleted for everyone who uses this tenant, along with its journal, events and subscriptions. To keep a copy, export or fork it first.`;

export function Scenario(): JSX.Element {
  const { connect, overview } = useSession();
  const read = useRead("scenarios", 0, () => connect({ observer: true }).call("scenarios.list"));
  const [chosen, choose] = useState(overview.world.scenario);
  return (
    <div class="control">
      <h3>Scenario</h3>
      <Loaded read={read}>
        {({ items }) => {
          const scenario = items.find(({ name }) => name === chosen);
          return (
            <form class="row">
              <Choice
                label="Start from"
                value={scenario?.name ?? ""}
                set={choose}
                options={[["", "what a new tenant gets"], ...items.map(({ name }): [string, string] => [name, name])]}
              />
              <Action
                method="world.reset"
                body={{ scenario: scenario?.name }}
                asks={{ title: "Reset this world?", text: whatIsLost(overview), yes: "Reset it" }}
              >
                Reset
              </Action>
              <small>{scenario?.description} A reset replaces everything in this world.</small>
            </form>
          );
        }}
      </Loaded>
    </div>
  );
}

/** Indenting could take a large world past the size of an import. */
function download(world: Schemas["WorldDocument"]): void {
  const compact = JSON.stringify(world);
  const href = URL.createObjectURL(
    new Blob([compact.length < 1_000_000 ? JSON.stringify(world, undefined, 2) : compact], {
      type: "application/json",
    }),
  );
  Object.assign(document.createElement("a"), { href, download: "world.json" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function Copies({ open }: { open(tenant: string): void }): JSX.Element {
  const { overview } = useSession();
  const [file, setFile] = useState(new File([], "world.json"));
  const [to, setTo] = useState("");
  const imported = ({ counts, warnings }: Schemas["Imported"]): string =>
    [`Imported a world of ${counted(counts.jobs, "job")}.`, ...warnings].join(" ");
  return (
    <div class="control">
      <h3>Export, import and fork</h3>
      <Action method="world.export" body={{}} onDone={download}>
        Export
      </Action>
      <form class="row">
        <label class="field">
          <span>An exported world</span>
          <input
            type="file"
            required
            accept=".json,application/json"
            onChange={({ currentTarget: { files } }) => files?.[0] && setFile(files[0])}
          />
        </label>
        <Action
          method="world.import"
          body={file}
          done={imported}
          asks={{ title: "Replace this world?", text: whatIsLost(overview), yes: "Replace it" }}
        >
          Import
        </Action>
      </form>
      <form class="row">
        <Field label="Copy to a new tenant, and open it" required value={to} set={setTo} />
        <Action method="world.fork" body={{ to: to.trim() }} onDone={(fork) => open(fork.to)}>
          Fork
        </Action>
      </form>
    </div>
  );
}
