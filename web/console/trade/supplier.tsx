// The supplier's side: its incoming orders, and the returns on them.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { LARGEST_PAGE, newestFirst } from "../data/reads.js";
import { useRead } from "../data/use-read.js";
import { money } from "../format.js";
import { Badge, Choice, Disclosure, Empty, Loaded, Some } from "../parts/basics.js";
import { useSession } from "../session.js";
import { MissingCredential } from "./missing-credential.js";
import type { NextStep } from "./next-step.js";
import { ReturnAnswer, ReturnView } from "./returns.js";
import { ReportShortage } from "./shortages.js";
import { Answer, Invoice } from "./supplier-order.js";

function Orders({ credential, jobId }: { credential: Schemas["Credential"]; jobId: string | undefined }): JSX.Element {
  const { connect, overview } = useSession();
  const read = useRead(credential.integration_id, overview, () => {
    const supplier = connect({ observer: true, credential });
    return Promise.all([
      newestFirst(supplier.paginate("supplier.procurements.list", LARGEST_PAGE)),
      newestFirst(supplier.paginate("supplier.returns.list", LARGEST_PAGE)),
    ]);
  });
  const returnsByOrder = Map.groupBy(read.data?.[1].toReversed() ?? [], (it) => it.procurement_id);
  const hasOpenReturn = ({ id }: Schemas["Procurement"]): boolean =>
    returnsByOrder.get(id)?.some(({ status }) => status.type === "requested") ?? false;
  /** The job in view comes first, then what waits for an answer. */
  const urgency = (order: Schemas["Procurement"]): number =>
    Number(order.job_id === jobId) * 2 + Number(order.status.type === "order_requested" || hasOpenReturn(order));

  function entry(order: Schemas["Procurement"]): JSX.Element {
    const reference = overview.jobs.find(({ id }) => id === order.job_id)?.external_id ?? order.id;
    const status = order.status.type;
    return (
      <Disclosure
        key={order.id}
        startsOpen={order.job_id === jobId && status !== "cancelled"}
        summary={
          <>
            <b>{reference}</b>
            <span class="amount">{money(order.total)}</span>
            {hasOpenReturn(order) ? <Badge of="return requested" tone="waiting" /> : <Badge of={status} />}
          </>
        }
      >
        {status === "order_confirmed" ? <Invoice {...{ order, credential }} /> : <Answer {...{ order, credential }} />}
        {returnsByOrder.get(order.id)?.map((it) => (
          <ReturnView key={it.id} of={it}>
            {it.status.type === "requested" && <ReturnAnswer id={it.id} credential={credential} />}
          </ReturnView>
        ))}
        {status !== "cancelled" && <ReportShortage {...{ order, credential }} />}
      </Disclosure>
    );
  }
  return (
    <Loaded read={read}>
      {([orders]) =>
        orders.length === 0 ? (
          <Empty>No orders yet. They appear here as the repairer places them.</Empty>
        ) : (
          <div class="entries incoming">
            <Some of={orders.toSorted((a, b) => urgency(b) - urgency(a))} step={12}>
              {entry}
            </Some>
          </div>
        )
      }
    </Loaded>
  );
}

export function Supplier({ job, step }: { job: Schemas["Job"] | undefined; step: NextStep }): JSX.Element {
  const { businesses, credentials } = useSession().overview;
  const suppliers = businesses.filter(({ kind }) => kind === "supplier");
  const [chosenId, choose] = useState<string>();
  // This side follows the order that needs it next.
  useEffect(() => void (step.order && choose(step.order.supplier_id)), [step.order?.id, step.advice]);
  const business = suppliers.find(({ id }) => id === chosenId) ?? suppliers[0];
  const credential = credentials.find(({ business_id }) => business_id === business?.id);
  return (
    <section class="panel supplier" aria-labelledby="supplier-title">
      <div class="panel-head">
        <h2 id="supplier-title">Supplier</h2>
        {business && (
          <Choice
            bare
            label="Act as this supplier"
            value={business.id}
            set={choose}
            options={suppliers.map(({ id, name }) => [id, name])}
          />
        )}
      </div>
      <div class="panel-body">
        <h3>Incoming orders</h3>
        {credential ? <Orders credential={credential} jobId={job?.id} /> : <MissingCredential business={business} />}
      </div>
    </section>
  );
}
