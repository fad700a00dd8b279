// An order as the repairer sees it, with its invoice beside it.
import type { JSX } from "preact";
import type { Schemas } from "../../../js/types.js";
import { businessName, money } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge } from "../parts/basics.js";
import { useSession } from "../session.js";
import { NewReturn, ReturnView } from "./returns.js";
import { Shortages } from "./shortages.js";

const priced = (line: Schemas["Line"] | undefined): string =>
  line ? `${line.quantity} × ${money(line.unit_price)}` : "";

function Comparison({
  name,
  ordered,
  invoiced,
  isAccepted,
}: {
  name: string;
  ordered: string;
  invoiced: string | undefined;
  isAccepted: boolean | undefined;
}): JSX.Element {
  return (
    <tr>
      <th scope="row">{name}</th>
      <td class="amount">{ordered}</td>
      {invoiced !== undefined && (
        <td class="amount">
          {invoiced === ordered ? (
            invoiced
          ) : (
            <mark class={isAccepted ? "waiting" : ""}>
              <small>{isAccepted ? "accepted" : "differs"}</small> {invoiced}
            </mark>
          )}
        </td>
      )}
    </tr>
  );
}

export function RepairerOrder({ order, invoice, returns }: Schemas["DeskOrder"]): JSX.Element {
  const { overview } = useSession();
  const isAccepted = invoice?.accepted;
  const verdict = ({ status, total, currency_code }: Schemas["Invoice"]): string =>
    `The invoice of ${total} ${currency_code} is ${status.type}.`;
  const invoiced = (line: Schemas["Line"]): string | undefined =>
    invoice ? priced(invoice.lines.find((it) => it.part_id === line.part_id)) : undefined;
  return (
    <article class="order">
      <h4>
        {invoice ? "Invoice from" : "Order with"} {businessName(overview, order.supplier_id)}{" "}
        <Badge of={(invoice ?? order).status.type} />
      </h4>
      {order.status.type === "cancelled" ? (
        <small>
          Cancelled by the {order.cancelled_by}
          {order.cancel_reason ? `: ${order.cancel_reason}` : "."}
        </small>
      ) : (
        <table>
          <thead>
            <tr>
              <th scope="col">Part</th>
              <th scope="col" class="amount">
                Ordered
              </th>
              {invoice && (
                <th scope="col" class="amount">
                  Invoiced
                </th>
              )}
            </tr>
          </thead>
          <tbody>
            {order.lines.map((line) => (
              <Comparison
                key={line.part_id}
                name={line.name}
                ordered={priced(line)}
                invoiced={invoiced(line)}
                isAccepted={isAccepted}
              />
            ))}
            {invoice && (
              <Comparison
                name="Freight"
                ordered={money("0.00")}
                invoiced={money(invoice.freight)}
                isAccepted={isAccepted}
              />
            )}
          </tbody>
          <tfoot>
            <Comparison
              name={`Total in ${order.currency_code}, with GST`}
              ordered={money(order.total)}
              invoiced={invoice ? money(invoice.total) : undefined}
              isAccepted={isAccepted}
            />
          </tfoot>
        </table>
      )}
      <Shortages order={order} />
      {order.status.type === "order_requested" && (
        <Action method="repairer.procurements.cancel" as={overview.repairer} body={{ id: order.id }}>
          Cancel the order
        </Action>
      )}
      {invoice && invoice.status.type !== "reconciled" && (
        <div class="row">
          <Action
            primary={invoice.status.type === "issued"}
            method="repairer.invoices.reconcile"
            as={overview.repairer}
            body={{ procurement_id: order.id }}
            done={verdict}
          >
            Reconcile
          </Action>
          <Action
            primary={invoice.status.type === "disputed"}
            method="repairer.invoices.accept"
            as={overview.repairer}
            body={{ procurement_id: order.id, total: invoice.total, revision: invoice.revision }}
            done={verdict}
          >
            Accept {money(invoice.total)}
          </Action>
        </div>
      )}
      {returns.map((it) => (
        <ReturnView key={it.id} of={it} />
      ))}
      {invoice && <NewReturn {...{ invoice, returns }} />}
    </article>
  );
}
