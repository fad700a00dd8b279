// Changing or deleting a part that is still to order.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { useDraft } from "../data/drafts.js";
import { partName } from "../format.js";
import { Action } from "../parts/action.js";
import { Field } from "../parts/basics.js";
import { Overtaken } from "../parts/overtaken.js";
import { useSession } from "../session.js";

export interface PartProps {
  job: Schemas["Job"];
  part: Schemas["Part"];
}

export function DeletePart({ job, part, onDone }: PartProps & { onDone?(): void }): JSX.Element {
  return (
    <Action
      method="repairer.jobs.parts.delete"
      as={useSession().overview.repairer}
      body={{ identity: { id: job.id }, part_id: part.id }}
      done={`Deleted ${partName(part)}.`}
      onDone={onDone}
    >
      Delete<span class="unseen"> {partName(part)}</span>
    </Action>
  );
}

export function PartForm({
  job,
  part,
  isDeleted,
  close,
}: PartProps & { isDeleted: boolean; close(): void }): JSX.Element {
  const { repairer } = useSession().overview;
  const draft = useDraft(`part ${part.id}`, { name: part.name ?? "", quantity: String(part.quantity) });
  const { name, quantity } = draft.values;
  // The old number would go on deciding the match.
  const isRenamed = ![part.name ?? "", ""].some((old) => old.toLowerCase() === name.trim().toLowerCase());
  const numberDraft = useDraft(`number ${part.id}`, { number: isRenamed ? "" : (part.part_number ?? "") });
  const number = numberDraft.field("number");
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.querySelector("input")?.focus(), []);

  function end(): void {
    draft.clear();
    numberDraft.clear();
    close();
  }
  const body = {
    identity: { id: job.id },
    part_id: part.id,
    name,
    part_number: number.value,
    quantity: Number(quantity),
  };
  return (
    <form
      ref={form}
      class="order"
      aria-label={`Edit ${partName(part)}`}
      onKeyDown={({ key }) => key === "Escape" && end()}
    >
      <div class="row">
        <Field label="Name" list="catalog" required={!number.value.trim()} {...draft.field("name")} />
        <Field label="Part number" {...number} />
        <Field label="Quantity" required type="number" min={1} {...draft.field("quantity")} />
      </div>
      {isRenamed && part.part_number && !number.value ? (
        <small>
          The number was cleared, since it would decide the match whatever the name says.{" "}
          <button type="button" class="link" onClick={() => number.set(part.part_number!)}>
            Keep {part.part_number}
          </button>
        </small>
      ) : (
        <small>A number that the catalogue knows decides the match.</small>
      )}
      {isDeleted || part.status.type !== "estimated" ? (
        <Overtaken why={`This part has been ${isDeleted ? "deleted" : "ordered"}, so it can't change.`} discard={end} />
      ) : (
        <div class="row">
          <Action primary method="repairer.jobs.parts.update" as={repairer} body={body} onDone={end}>
            Save the part
          </Action>
          <DeletePart {...{ job, part }} onDone={end} />
          <button type="button" onClick={end}>
            Cancel
          </button>
        </div>
      )}
    </form>
  );
}
