import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { SEEDED, tenant } from "./support/api.js";
import { expectFailure } from "./support/failure.js";
import { scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

test("a database file that is damaged fails its own tenant with JSON, and no other", async () => {
  const data = scratchFolder();
  const first = await ownServer({ data });
  await tenant(first.url, "damaged").openJob();
  await first.stop();
  for (const file of readdirSync(data, { recursive: true }).filter((name) => /[0-9a-f]{64}\.sqlite/.test(name))) {
    writeFileSync(join(data, file), "not a database".repeat(1000));
  }
  const { url } = await ownServer({ data });
  const answer = await tenant(url, "damaged").call("repairer.jobs.get", SEEDED);
  expectFailure(answer, answer.status);
  await tenant(url).lifecycle();
});
