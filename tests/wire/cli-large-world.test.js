import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tenant } from "./support/api.js";
import { run, scratchFolder } from "./support/processes.js";
import { CLI } from "./support/server.js";

const LIMIT = 16 * 2 ** 20;
const call = (world, ...args) => run("node", [CLI, "call", ...args, "--url", world.base, "--tenant", world.name]);

test("a world that indenting would take past the limit is printed so that it imports, and imports indented", async () => {
  const world = tenant();
  const document = await world.control("world.export");
  const job = (_, place) => ({
    ...document.jobs[0],
    id: randomUUID(),
    external_id: `Ōtautahi ${place}`,
    images: Array(25_000).fill("https://a.example/1"),
    parts: [],
  });
  document.jobs = Array.from({ length: 24 }, job);
  const indented = JSON.stringify(document, undefined, 2);
  expect(indented.length).toBeGreaterThan(LIMIT);

  // As Windows PowerShell saves it.
  const file = join(scratchFolder(), "world.json");
  writeFileSync(file, `\ufeff${indented}`, "utf16le");
  expect(await call(world, "world.import", `@${file}`)).toMatchObject({ code: 0 });
  const { stdout } = await call(world, "world.export");
  expect(Buffer.byteLength(stdout)).toBeLessThan(LIMIT);
  expect(JSON.parse(stdout).jobs.at(-1).external_id).toBe("Ōtautahi 23");
});
