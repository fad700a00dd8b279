// Where the job stands, and what to do next.
import type { JSX } from "preact";
import type { Schemas } from "../../js/types.js";
import type { JobFile } from "../data/reads.js";
import { counted } from "../format.js";

const STEPS = ["Opened", "Estimated", "Ordered", "Confirmed", "Reconciled"];

/** How many steps are done, and the advice. The order that is furthest behind decides. */
function standing(job: Schemas["Job"] | undefined, file: JobFile | undefined): [number, string] {
  if (!job) return [0, "As the repairer, open a job."];
  if (!file) return [1, ""];
  const live = file.orders.filter(({ order }) => order.status.type !== "cancelled");
  const has = (status: string): boolean => live.some(({ invoice }) => invoice?.status.type === status);
  if (file.parts.length === 0) return [1, "As the repairer, add the parts that the job needs."];
  if (live.length === 0) return [2, file.basket.offers.length > 0 ? "As the repairer, compare the offers and order from a supplier." : "No supplier offers these parts for this vehicle."];
  if (live.some(({ invoice }) => !invoice)) return [3, "As the supplier, confirm the order. That issues the invoice."];
  if (has("disputed")) return [4, "The invoice differs from the order. As the supplier, correct it."];
  if (has("issued")) return [4, "As the repairer, reconcile the invoice against the order."];
  const left = file.parts.filter((part) => part.status.type === "estimated").length;
  return [5, left > 0 ? `The invoice is reconciled. The job has ${counted(left, "part")} left to order.` : "Every part is on a reconciled invoice, so the job is completed."];
}

export function Strip({ job, file }: { job: Schemas["Job"] | undefined; file: JobFile | undefined }): JSX.Element {
  const [done, advice] = standing(job, file);
  return (
    <section class="strip" aria-label="Lifecycle">
      <ol>
        {STEPS.map((step, index) => (
          <li key={step} class={index < done ? "done" : ""} aria-current={index === done && "step"}>
            <span class="dot" aria-hidden="true">{index < done ? "✓" : index + 1}</span>
            {step}
            {index < done && <span class="unseen"> (done)</span>}
          </li>
        ))}
      </ol>
      <p aria-live="polite">{advice}</p>
    </section>
  );
}
