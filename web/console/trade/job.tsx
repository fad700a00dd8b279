import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { useDraft } from "../data/drafts.js";
import type { JobFile } from "../data/reads.js";
import { useRead } from "../data/use-read.js";
import { PasteEstimate } from "../estimate/paste.js";
import { cents, money, vehicleName } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Disclosure, Empty, Field } from "../parts/basics.js";
import { useSession } from "../session.js";
import { Estimate } from "./estimate.js";
import { RepairerOrder } from "./repairer-order.js";
import { VehicleForm } from "./vehicle.js";

/** The names that each field for a part suggests. */
function CatalogNames({ job }: { job: Schemas["Job"] }): JSX.Element {
  const { connect, overview } = useSession();
  const catalog = useRead(JSON.stringify(job.vehicle), 0, async () =>
    job.vehicle?.make
      ? connect({ observer: true, credential: overview.repairer }).call("repairer.catalog.search", {
          identity: { id: job.id },
        })
      : undefined,
  );
  return (
    <datalist id="catalog">
      {catalog.data?.items.map((part) => (
        <option key={part.part_number} value={part.name} />
      ))}
    </datalist>
  );
}

function NewPart({ file: { job, parts }, takeRows }: { file: JobFile; takeRows(text: string): void }): JSX.Element {
  const [startedEmpty] = useState(parts.length === 0);
  const { repairer } = useSession().overview;
  const { values, field, isTyped, clear } = useDraft(`new part ${job.id}`, { name: "", number: "", quantity: "1" });
  const { name, number, quantity } = values;
  const identity = { id: job.id };
  function paste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!/[\n\t]/.test(text.trim())) return;
    event.preventDefault();
    takeRows(text);
  }
  return (
    <Disclosure summary="Add a part" startsOpen={startedEmpty || parts.length === 0 || isTyped()}>
      <form class="row">
        <Field
          label="Part"
          required={!number.trim()}
          list="catalog"
          placeholder="Front bumper cover"
          {...field("name")}
          onPaste={paste}
        />
        <Field label="Its number" placeholder="optional" {...field("number")} />
        <Field label="Quantity" required type="number" min={1} {...field("quantity")} />
        <Action
          method="repairer.jobs.parts.insert"
          as={repairer}
          body={{ identity, parts: [{ name, part_number: number.trim() || undefined, quantity: Number(quantity) }] }}
          onDone={clear}
        >
          Add
        </Action>
      </form>
    </Disclosure>
  );
}

export function JobView({ file }: { file: JobFile }): JSX.Element {
  const { job, costs } = file;
  /** It outlasts the dialog, so that closing that by mistake loses nothing. */
  const { value: pasted, set: setPasted } = useDraft(`estimate ${job.id}`, { text: "" }).field("text");
  const [isPasting, setPasting] = useState(false);
  const unlessZero = (amount: string): string | false => cents(amount) !== 0n && money(amount);
  const facts = {
    Reference: job.external_id,
    Claim: job.claim_number,
    Plate: job.vehicle?.plate,
    Chassis: job.vehicle?.chassis_number,
    "On order": unlessZero(costs.on_order),
    Credited: unlessZero(costs.credited),
    "Cost so far": file.orders.some(({ invoice }) => invoice) && money(costs.total),
  };

  return (
    <>
      <div class="job-head">
        <h3 class="job-title">
          {vehicleName(job.vehicle)} <Badge of={job.status.type} />
        </h3>
        <button type="button" onClick={() => setPasting(true)}>
          Paste an estimate
        </button>
      </div>
      {isPasting && <PasteEstimate file={file} text={pasted} setText={setPasted} close={() => setPasting(false)} />}
      <dl>
        {Object.entries(facts).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
      <VehicleForm file={file} />
      {file.orders.map((it) => (
        <RepairerOrder key={it.order.id} {...it} />
      ))}
      {file.orders_left_off > 0 && <Empty>Older orders that are not shown: {file.orders_left_off}.</Empty>}
      <Estimate job={job} file={file} />
      {file.parts.length === 0 && <Empty>This job has no parts yet.</Empty>}
      <NewPart file={file} takeRows={(text) => (setPasted(text), setPasting(true))} />
      <CatalogNames job={job} />
    </>
  );
}
