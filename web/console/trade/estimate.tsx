// The parts that are still to order: their offers, why some have none, and changing them.
import { Fragment, type JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import type { JobFile } from "../data/reads.js";
import { inPageWords } from "../explain.js";
import { partName } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Field } from "../parts/basics.js";
import { useSession } from "../session.js";
import { hasAlternatives } from "./next-step.js";
import { Offers } from "./offers.js";
import { AwaitedQuotes } from "./quotes.js";

interface Props {
  job: Schemas["Job"];
  part: Schemas["Part"];
}

function Delete({ job, part }: Props): JSX.Element {
  return (
    <Action
      method="repairer.jobs.parts.delete"
      as={useSession().overview.repairer}
      body={{ identity: { id: job.id }, part_id: part.id }}
      done={`Deleted ${partName(part)}.`}
    >
      Delete<span class="unseen"> {partName(part)}</span>
    </Action>
  );
}

function PartForm({ job, part, close }: Props & { close(): void }): JSX.Element {
  const { repairer } = useSession().overview;
  const [name, setName] = useState(part.name ?? "");
  const [number, setNumber] = useState(part.part_number ?? "");
  const [quantity, setQuantity] = useState(String(part.quantity));
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => form.current?.querySelector("input")?.focus(), []);
  const body = { identity: { id: job.id }, part_id: part.id, name, part_number: number, quantity: Number(quantity) };
  return (
    <form
      ref={form}
      class="order"
      aria-label={`Edit ${partName(part)}`}
      onKeyDown={({ key }) => key === "Escape" && close()}
    >
      <div class="row">
        <Field label="Name" list="catalog" value={name} set={setName} />
        <Field label="Part number" value={number} set={setNumber} />
        <Field label="Quantity" required type="number" min={1} value={quantity} set={setQuantity} />
      </div>
      <small>A part number must agree with the name, so change or clear it too.</small>
      <div class="row">
        <Action primary method="repairer.jobs.parts.update" as={repairer} body={body} onDone={close}>
          Save the part
        </Action>
        <Delete {...{ job, part }} />
        <button type="button" onClick={close}>
          Cancel
        </button>
      </div>
    </form>
  );
}

function Miss({ job, part, miss, edit }: Props & { miss: Schemas["Unmatched"]; edit: JSX.Element }): JSX.Element {
  const { repairer } = useSession().overview;
  const take = ({ name, part_number }: Schemas["Candidate"]): JSX.Element => (
    <Action
      key={part_number}
      method="repairer.jobs.parts.update"
      as={repairer}
      body={{ identity: { id: job.id }, part_id: part.id, name, part_number }}
      done={`${partName(part)} is now ${name}.`}
    >
      Take {name}
      <span class="unseen"> for {partName(part)}</span>
    </Action>
  );
  return (
    <article class="order miss">
      <h4>
        {partName(part)}
        {part.quantity > 1 && ` × ${part.quantity}`} <Badge of={miss.reason} tone="bad" />
      </h4>
      <p>{inPageWords(miss.message)}</p>
      <div class="row">
        {hasAlternatives(miss) && miss.candidates.map(take)}
        {edit}
        <Delete {...{ job, part }} />
      </div>
    </article>
  );
}

export function Estimate({ job, file }: { job: Schemas["Job"]; file: JobFile }): JSX.Element {
  const [editedId, setEditedId] = useState<string>();
  const estimated = file.parts.filter(({ status }) => status.type === "estimated");
  const edited = estimated.find(({ id }) => id === editedId);
  const missOf = ({ id }: Schemas["Part"]): Schemas["Unmatched"] | undefined =>
    file.basket.unmatched.find(({ part_id }) => part_id === id);

  const editButton = (part: Schemas["Part"]): JSX.Element => (
    <button
      type="button"
      class="edit"
      id={`edit-${part.id}`}
      aria-expanded={part === edited}
      onClick={() => setEditedId(part === edited ? undefined : part.id)}
    >
      Edit<span class="unseen"> {partName(part)}</span>
    </button>
  );
  function close(): void {
    document.getElementById(`edit-${editedId}`)?.focus();
    setEditedId(undefined);
  }
  const editor = edited && <PartForm key={edited.id} job={job} part={edited} close={close} />;
  return (
    <>
      <Offers {...{ job, file, editButton }} parts={estimated.filter((part) => !missOf(part))} />
      {edited && !missOf(edited) && editor}
      <AwaitedQuotes suppliers={file.basket.pending_suppliers} />
      {estimated.map((part) => {
        const miss = missOf(part);
        return (
          miss && (
            <Fragment key={part.id}>
              <Miss {...{ job, part, miss }} edit={editButton(part)} />
              {part === edited && editor}
            </Fragment>
          )
        );
      })}
    </>
  );
}
