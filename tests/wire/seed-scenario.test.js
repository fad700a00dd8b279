import { expect, test } from "vitest";
import { send, tenant } from "./support/api.js";
import { CLI, host, ownServer } from "./support/server.js";
import { run } from "./support/processes.js";

test("SEED_SCENARIO is every tenant's start, and what a plain reset returns to", async () => {
  const { url } = await ownServer({ variables: { SEED_SCENARIO: "busy-shop" } });
  for (const world of [tenant(url), tenant(url, "")]) {
    expect((await world.control("world.get")).counts.jobs).toBe(100);
    await world.openJob();
    expect((await world.control("world.reset")).counts.jobs).toBe(100);
    expect((await world.control("world.reset", { scenario: "default" })).counts.jobs).toBe(1);
  }
});

const WRONG = { SEED_SCENARIO: "busy-shoppe" };
const NAMES_THE_FIX = /SEED_SCENARIO.*busy-shoppe.*busy-shop\b/;

test.runIf(host === "workerd")("a wrong scenario fails each request, with the right names", async () => {
  const { url } = await ownServer({ variables: WRONG });
  for (const answer of [await send(`${url}/health`), await tenant(url).call("businesses.list")]) {
    expect(answer).toMatchObject({ status: 500, hint: expect.stringMatching(NAMES_THE_FIX) });
  }
});

test.runIf(host === "embedded")("a wrong scenario stops the start, with the right names", async () => {
  const result = await run("node", [CLI, "serve", "--port", "0"], { env: { ...process.env, ...WRONG } });
  expect(result).toMatchObject({ code: 3, stderr: expect.stringMatching(NAMES_THE_FIX) });
});
