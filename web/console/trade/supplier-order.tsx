// What a supplier can do with one order.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { asAmount } from "../amount.js";
import { money } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Field } from "../parts/basics.js";
import { Shortages } from "./shortages.js";

interface Props {
  order: Schemas["Procurement"];
  credential: Schemas["Credential"];
}

function Lines({ lines }: { lines: Schemas["Line"][] }): JSX.Element {
  const row = (line: Schemas["Line"]): JSX.Element => (
    <tr key={line.part_id}>
      <th scope="row">{line.name}</th>
      <td class="amount">
        {line.quantity} × {money(line.unit_price)}
      </td>
    </tr>
  );
  return (
    <table>
      <tbody>{lines.map(row)}</tbody>
    </table>
  );
}

export function Answer({ order, credential }: Props): JSX.Element {
  const [reason, setReason] = useState("");
  return (
    <>
      <Lines lines={order.lines} />
      <Shortages order={order} />
      {order.status.type === "order_requested" && (
        <>
          <Action
            primary
            method="supplier.procurements.confirm"
            as={credential}
            body={{ id: order.id }}
            done="Confirmed. The invoice is issued."
          >
            Confirm
          </Action>
          <form class="row">
            <Field
              bare
              label="Reason for declining"
              placeholder="Reason, if you decline"
              value={reason}
              set={setReason}
            />
            <Action
              method="supplier.procurements.decline"
              as={credential}
              body={{ id: order.id, reason: reason.trim() || null }}
            >
              Decline
            </Action>
          </form>
        </>
      )}
    </>
  );
}

function InvoiceForm({
  invoice,
  credential,
}: { invoice: Schemas["Invoice"] } & Pick<Props, "credential">): JSX.Element {
  const [freight, setFreight] = useState(invoice.freight);
  const [lines, setLines] = useState(invoice.lines.map((line) => ({ ...line, quantity: String(line.quantity) })));
  const edit = (index: number, field: "quantity" | "unit_price") => (value: string) =>
    setLines(lines.with(index, { ...lines[index], [field]: value }));
  const body = {
    procurement_id: invoice.procurement_id,
    freight: asAmount(freight),
    lines: lines.map(({ part_id, quantity, unit_price }) => ({
      part_id,
      quantity: Number(quantity),
      unit_price: asAmount(unit_price),
    })),
  };
  return (
    <form class="stack invoice-form">
      <table>
        <thead>
          <tr>
            <th scope="col">Part</th>
            <th scope="col">Quantity</th>
            <th scope="col">Price</th>
          </tr>
        </thead>
        <tbody>
          {lines.map((line, index) => (
            <tr key={line.part_id}>
              <th scope="row">{line.name}</th>
              <td>
                <Field
                  bare
                  required
                  label={`Quantity of ${line.name}`}
                  type="number"
                  min={1}
                  value={line.quantity}
                  set={edit(index, "quantity")}
                />
              </td>
              <td>
                <Field
                  bare
                  required
                  label={`Price of ${line.name}`}
                  inputMode="decimal"
                  value={line.unit_price}
                  set={edit(index, "unit_price")}
                />
              </td>
            </tr>
          ))}
          <tr>
            <th scope="row" colSpan={2}>
              Freight
            </th>
            <td>
              <Field bare required label="Freight" inputMode="decimal" value={freight} set={setFreight} />
            </td>
          </tr>
        </tbody>
      </table>
      <Action
        method="supplier.invoices.update"
        as={credential}
        body={body}
        done={({ total }) => `The invoice now comes to ${money(total)}.`}
      >
        Save the invoice
      </Action>
    </form>
  );
}

export function Invoice({ order, invoice, credential }: Props & { invoice: Schemas["Invoice"] }): JSX.Element {
  return (
    <>
      <h4>
        Invoice of {money(invoice.total)} <Badge of={invoice.status.type} />{" "}
        {invoice.accepted && <small>with its differences accepted</small>}
        {!invoice.accepted && invoice.total !== order.total && <small>The order was for {money(order.total)}.</small>}
      </h4>
      {invoice.status.type === "reconciled" ? (
        <Lines lines={invoice.lines} />
      ) : (
        <InvoiceForm key={invoice.revision} {...{ invoice, credential }} />
      )}
      <Shortages order={order} />
    </>
  );
}
