// An app that opens a job for each POST. It dies of a field that it doesn't know, and of any failed call.
import { appendFileSync } from "node:fs";
import { createServer } from "node:http";

const { env } = process;
const [port, pids] = process.argv.slice(2);
appendFileSync(pids, `${process.pid} `);

async function openJob() {
  const response = await fetch(`${env.RAILS_SANDBOX_URL}/api/2026-01/repairer.jobs.insert`, {
    method: "POST",
    headers: {
      authorization: `Bearer ${env.RAILS_SANDBOX_REPAIRER_API_KEY}`,
      "partly-integration-id": env.RAILS_SANDBOX_REPAIRER_INTEGRATION_ID,
    },
    body: JSON.stringify({ identity: { external: "A" }, if: { exists: "ignore" } }),
  });
  const job = await response.json();
  if (!response.ok || "added_in_a_later_release" in job) throw new Error("Unexpected answer");
  return job.id;
}

createServer(async (request, response) => response.end(request.method === "POST" ? await openJob() : "")).listen(
  Number(port),
  "127.0.0.1",
);
