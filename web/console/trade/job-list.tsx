import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { matches, vehicleName } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Disclosure, Empty, Field, Some } from "../parts/basics.js";
import { useSession } from "../session.js";
import { FIRST_PLATE, PlateFields } from "./vehicle.js";

function NewJob({ onOpened }: { onOpened(id: string): void }): JSX.Element {
  const { repairer } = useSession().overview;
  const [external, setExternal] = useState("");
  const [plate, setPlate] = useState(FIRST_PLATE);
  const data = { vehicle: plate.trim() ? { plate } : null };
  const body = { identity: { external }, if: { exists: "abort" as const }, data };
  return (
    <form class="stack">
      <Field label="Reference" required placeholder="CCC-2026-05001" value={external} set={setExternal} />
      <PlateFields plate={plate} set={setPlate} />
      <Action
        method="repairer.jobs.insert"
        as={repairer}
        body={body}
        onDone={({ id }) => (setExternal(""), onOpened(id))}
      >
        Open the job
      </Action>
    </form>
  );
}

export function JobList({
  chosen,
  choose,
}: {
  chosen: Schemas["Job"] | undefined;
  choose(id: string): void;
}): JSX.Element {
  const { jobs } = useSession().overview;
  const [filter, setFilter] = useState("");
  const [opened, setOpened] = useState<string>();
  const hasArrived = jobs.some(({ id }) => id === opened);
  useEffect(() => void (hasArrived && choose(opened!)), [opened, hasArrived]);
  const found = jobs.filter((job) =>
    matches(filter, job.external_id, job.claim_number, job.vehicle?.plate, vehicleName(job.vehicle), job.status.type),
  );
  return (
    <nav class="jobs" aria-label="Jobs">
      <h3>
        Jobs <span class="count">{jobs.length}</span>
      </h3>
      {(jobs.length > 5 || filter) && (
        <Field bare label="Filter the jobs" type="search" placeholder="Filter" value={filter} set={setFilter} />
      )}
      <div class="job-buttons">
        <Some of={found} step={100}>
          {(job) => (
            <button type="button" key={job.id} aria-current={job.id === chosen?.id} onClick={() => choose(job.id)}>
              <b>{job.external_id}</b>
              <small>{vehicleName(job.vehicle)}</small>
              <Badge of={job.status.type} />
            </button>
          )}
        </Some>
        {filter && found.length === 0 && <Empty>No job matches.</Empty>}
      </div>
      <Disclosure summary="New job" startsOpen={jobs.length === 0}>
        <NewJob onOpened={setOpened} />
      </Disclosure>
    </nav>
  );
}
