// Returns: asking for one, answering it, and how it stands.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { asAmount } from "../amount.js";
import { cents, money } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Choice, Disclosure, Field, Tick } from "../parts/basics.js";
import { useSession } from "../session.js";

type Return = Schemas["Return"];

const REASONS: Record<Return["reason"], string> = {
  damaged: "Damaged",
  wrong_part: "Wrong part",
  not_needed: "Not needed",
};

export function ReturnView({ of, children }: { of: Return; children?: ComponentChildren }): JSX.Element {
  const fee = cents(of.restocking_fee) > 0n ? `, after a restocking fee of ${money(of.restocking_fee)}` : "";
  return (
    <div class="stack return">
      <p>
        <b>Return</b> <Badge of={of.status.type} />{" "}
        {of.lines.map(({ quantity, name }) => `${quantity} × ${name}`).join(", ")}
        <small>
          {REASONS[of.reason]}
          {of.replace && ", to be replaced"}
        </small>
        {of.credit && `Credit of ${money(of.credit.total)}${fee}`}
        {of.reject_reason && `The supplier says: ${of.reject_reason}`}
      </p>
      {children}
    </div>
  );
}

export function ReturnAnswer({ id, credential }: { id: string; credential: Schemas["Credential"] }): JSX.Element {
  const [fee, setFee] = useState("");
  const [reason, setReason] = useState("");
  return (
    <>
      <form class="row">
        <Field label="Restocking fee" inputMode="decimal" placeholder="0.00" value={fee} set={setFee} />
        <Action
          primary
          method="supplier.returns.accept"
          as={credential}
          body={{ id, restocking_fee: fee.trim() ? asAmount(fee) : null }}
          done={({ credit }) => `Credited ${money(credit!.total)}.`}
        >
          Accept the return
        </Action>
      </form>
      <form class="row">
        <Field bare label="Reason for rejecting" placeholder="Reason, if you reject" value={reason} set={setReason} />
        <Action method="supplier.returns.reject" as={credential} body={{ id, reason: reason.trim() || null }}>
          Reject the return
        </Action>
      </form>
    </>
  );
}

/** `lines` hold what can still go back. */
function ReturnForm({ orderId, lines }: { orderId: string; lines: Schemas["Line"][] }): JSX.Element {
  const { repairer } = useSession().overview;
  const [rows, setRows] = useState(
    lines.map((line) => ({ line, isTicked: lines.length === 1, quantity: String(line.quantity) })),
  );
  const [reason, setReason] = useState<Return["reason"]>("damaged");
  const [replace, setReplace] = useState(false);
  const edit = (index: number, change: Partial<(typeof rows)[number]>): void =>
    setRows(rows.with(index, { ...rows[index], ...change }));
  const ticked = rows.filter(({ isTicked }) => isTicked);
  const body = {
    procurement_id: orderId,
    lines: ticked.map(({ line, quantity }) => ({ part_id: line.part_id, quantity: Number(quantity) })),
    reason,
    replace,
  };
  return (
    <form class="stack">
      {rows.map(({ line, isTicked, quantity }, index) => (
        <div class="row" key={line.part_id}>
          <Tick
            label={line.name}
            required={index === 0 && ticked.length === 0}
            value={isTicked}
            set={(value) => edit(index, { isTicked: value })}
          />
          {isTicked && line.quantity > 1 && (
            <Field
              bare
              required
              label={`Quantity of ${line.name} to return`}
              type="number"
              min={1}
              max={line.quantity}
              value={quantity}
              set={(value) => edit(index, { quantity: value })}
            />
          )}
        </div>
      ))}
      <div class="row">
        <Choice
          label="Reason"
          value={reason}
          set={(value) => setReason(value as Return["reason"])}
          options={Object.entries(REASONS)}
        />
        <Tick label="Needs a replacement" value={replace} set={setReplace} />
        <Action method="repairer.returns.insert" as={repairer} body={body} done="The supplier has been asked.">
          Ask for the return
        </Action>
      </div>
    </form>
  );
}

export function NewReturn({
  invoice,
  returns,
}: {
  invoice: Schemas["Invoice"];
  returns: Return[];
}): JSX.Element | null {
  const gone = returns.filter(({ status }) => status.type !== "rejected").flatMap(({ lines }) => lines);
  const leftOf = ({ part_id, quantity }: Schemas["Line"]): number =>
    gone.filter((line) => line.part_id === part_id).reduce((left, line) => left - line.quantity, quantity);
  const lines = invoice.lines.map((line) => ({ ...line, quantity: leftOf(line) })).filter((it) => it.quantity > 0);
  if (lines.length === 0) return null;
  // It closes and starts afresh when what is left changes.
  return (
    <Disclosure key={invoice.lines.map(leftOf).join()} summary="Return parts">
      <ReturnForm orderId={invoice.procurement_id} lines={lines} />
    </Disclosure>
  );
}
