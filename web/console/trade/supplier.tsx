// The supplier's side: its incoming orders, and the returns on them.
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { businessName, money } from "../format.js";
import { Choice, Disclosure, Empty, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";
import { Needs, OF_ORDERS, useFinder } from "./finder.js";
import { MissingCredential } from "./missing-credential.js";
import type { NextStep } from "./next-step.js";
import { ReturnAnswer, ReturnView } from "./returns.js";
import { ReportShortage } from "./shortages.js";
import { Answer, Invoice } from "./supplier-order.js";

type Credential = Schemas["Credential"];

const SUPPLIERS_TURN: Schemas["Attention"][] = ["to_confirm", "return_requested", "disputed"];

interface OrderProps {
  of: Schemas["DeskOrder"];
  credential: Credential;
  /** The job in view. It is absent if the supplier's side is shown by itself. */
  jobId: string | undefined;
  isFirst: boolean;
}

function Order({
  of: { order, invoice, returns, attention, job_reference },
  credential,
  jobId,
  isFirst,
}: OrderProps): JSX.Element {
  const isLive = order.status.type !== "cancelled";
  // It stays open once it has been, since closing would lose what was typed in it.
  const [wasUrgent] = useState(isFirst && attention.some((kind) => SUPPLIERS_TURN.includes(kind)));
  const summary = (
    <>
      <b>{job_reference}</b>
      <span class="amount">{money((invoice ?? order).total)}</span>
      <Needs attention={attention} status={(invoice ?? order).status.type} />
    </>
  );
  return (
    <Disclosure summary={summary} startsOpen={jobId ? order.job_id === jobId && isLive : wasUrgent}>
      {invoice ? <Invoice {...{ order, invoice, credential }} /> : <Answer {...{ order, credential }} />}
      {returns.map((it) => (
        <ReturnView key={it.id} of={it}>
          {it.status.type === "requested" && <ReturnAnswer id={it.id} credential={credential} />}
        </ReturnView>
      ))}
      {isLive && <ReportShortage {...{ order, credential }} />}
    </Disclosure>
  );
}

function Orders({ credential, jobId }: Pick<OrderProps, "credential" | "jobId">): JSX.Element {
  const { connect, overview } = useSession();
  const { read, isFiltered, filter, pager } = useFinder("orders", OF_ORDERS, jobId, (query) =>
    connect({ observer: true }).call("desk.orders.search", {
      ...query,
      supplier_id: credential.business_id,
      first_job_id: jobId,
    }),
  );
  return (
    <>
      {(overview.world.counts.procurements > 1 || isFiltered) && filter}
      <Loaded read={read}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty>
              {isFiltered ? "No order matches." : "No orders yet. They appear here as the repairer places them."}
            </Empty>
          ) : (
            <div class="entries incoming">
              {items.map((it, place) => (
                <Order key={it.order.id} of={it} isFirst={place === 0} {...{ credential, jobId }} />
              ))}
            </div>
          )
        }
      </Loaded>
      {pager}
    </>
  );
}

/** It turns to the supplier whose turn it is, but only after a click on this page: somebody may be typing here. */
function useSupplierInView(
  suppliers: Schemas["Business"][],
  step: NextStep | undefined,
): Schemas["Business"] | undefined {
  const { overview, place, go } = useSession();
  const shown = suppliers.find(({ id }) => id === place.supplier) ?? suppliers.at(0);
  const lastStep = useRef<string>(undefined);
  useEffect(() => {
    const thisStep = JSON.stringify([step?.order?.id, step?.advice]);
    const follows = overview.isOwn && thisStep !== lastStep.current;
    const supplier = (follows && step?.order?.supplier_id) || shown?.id;
    if (supplier !== place.supplier) go({ supplier });
    lastStep.current = thisStep;
  }, [overview]);
  return shown;
}

/** `step` is that of the job in view, if the repairer's side is shown too. */
export function Supplier({ step }: { step: NextStep | undefined }): JSX.Element {
  const { overview, go } = useSession();
  const suppliers = overview.businesses.filter(({ kind }) => kind === "supplier");
  const business = useSupplierInView(suppliers, step);
  const credential = overview.credentials.find(({ business_id }) => business_id === business?.id);
  const awaited = step?.isSuppliers ? step.order?.supplier_id : undefined;
  return (
    <section class="panel supplier" aria-labelledby="supplier-title">
      <div class="panel-head">
        <h2 id="supplier-title">Supplier</h2>
        {business && (
          <Choice
            bare
            label="Act as this supplier"
            value={business.id}
            set={(supplier) => go({ supplier })}
            options={suppliers.map(({ id, name }) => [id, name])}
          />
        )}
      </div>
      <div class="panel-body">
        {awaited && awaited !== business?.id && (
          <p class="notice">
            This job waits for {businessName(overview, awaited)}.{" "}
            <button type="button" onClick={() => go({ supplier: awaited })}>
              Switch
            </button>
          </p>
        )}
        <h3>Incoming orders</h3>
        {credential ? (
          <Orders key={credential.business_id} credential={credential} jobId={step && overview.file?.job.id} />
        ) : (
          <MissingCredential business={business} />
        )}
      </div>
    </section>
  );
}
