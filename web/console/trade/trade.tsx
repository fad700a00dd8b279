// The repairer and the supplier, side by side.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { readJobFile } from "../data/reads.js";
import { useRead } from "../data/use-read.js";
import { businessName } from "../format.js";
import { Empty, Loaded } from "../parts/basics.js";
import { useSession } from "../session.js";
import { JobView } from "./job.js";
import { JobList } from "./job-list.js";
import { MissingCredential } from "./missing-credential.js";
import { nextStep } from "./next-step.js";
import { useLateQuotes } from "./quotes.js";
import { Strip } from "./strip.js";
import { Supplier } from "./supplier.js";

export function Trade(): JSX.Element {
  const { connect, overview } = useSession();
  const { jobs, repairer, businesses } = overview;
  const [chosenId, choose] = useState<string>();
  const job = jobs.find(({ id }) => id === chosenId) ?? jobs[0];
  // A job that somebody else opens must not take the place of the one in view.
  useEffect(() => choose(job?.id), [job?.id]);
  const file = useRead(
    job?.id ?? "",
    overview,
    async () => job && readJobFile(connect({ observer: true, credential: repairer }), job.id),
  );
  useLateQuotes(file);
  const step = nextStep(overview, job, file.data);

  return (
    <>
      <Strip {...step} />
      <div class="sides">
        <section class="panel" aria-labelledby="repairer-title">
          <div class="panel-head">
            <h2 id="repairer-title">Repairer</h2>
            {repairer && <span>{businessName(overview, repairer.business_id)}</span>}
          </div>
          {repairer ? (
            <div class="repairer">
              <JobList chosen={job} choose={choose} />
              <div class="job">
                {job ? (
                  <Loaded read={file}>{(data) => data && <JobView key={job.id} job={job} file={data} />}</Loaded>
                ) : (
                  <Empty>No jobs yet. Open one to begin.</Empty>
                )}
              </div>
            </div>
          ) : (
            <MissingCredential business={businesses.find(({ kind }) => kind === "repairer")} />
          )}
        </section>
        <Supplier job={job} step={step} />
      </div>
    </>
  );
}
