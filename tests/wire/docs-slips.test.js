// The manual's examples, as a reader who slips would paste them.
import { expect, inject, test } from "vitest";
import { send, url } from "./support/api.js";
import { codeBlocks, paste } from "./support/pages.js";
import { scratchFolder } from "./support/processes.js";

const SHELLS = inject("host") === "embedded" ? ["bash", "zsh"] : ["bash"];
const RECONCILED = { status: "reconciled", total: "1099.00", tax: "143.35", currency_code: "NZD" };

const hintsIn = (text) => text.match(/^x-partifact-hint: .*/gim) ?? [];

async function blocksOf(page) {
  return codeBlocks((await send(`${url}/docs/${page}.md`)).text, "bash");
}

async function steps() {
  const [tenant, functions, install, read, offers, order, confirm, reconcile, ...more] = await blocksOf("quickstart");
  expect(more).toEqual([]);
  return { tenant, functions, install, read, offers, order, confirm, reconcile };
}

/** @returns the hints that the reader saw on the way to a reconciled invoice */
async function hintsOf(shell, blocks) {
  const { stdout, stderr } = await paste(shell, blocks.join("printf '\\036'\n"));
  expect(stdout).not.toMatch(/^null$|: null/m);
  expect(stderr).not.toContain("jq:");
  expect(JSON.parse(stdout.split("\u001e").at(-1))).toEqual(RECONCILED);
  return hintsIn(stderr);
}

test.for(SHELLS)("in %s, each block can be pasted twice", async (shell) => {
  const twice = Object.values(await steps()).flatMap((block) => [block, block]);
  expect(await hintsOf(shell, twice)).toEqual([
    expect.stringMatching(/access code.* used/),
    expect.stringMatching(/already on .*order/),
    expect.stringMatching(/confirmed/),
  ]);
});

test.for(["tenant", "functions"])(
  "a reader who has finished can go back to the %s, and on from there",
  async (name) => {
    const named = await steps();
    const blocks = Object.values(named);
    const hints = await hintsOf("bash", [...blocks, ...blocks.slice(blocks.indexOf(named[name]))]);
    expect(hints).toHaveLength({ tenant: 0, functions: 3 }[name]);
  },
);

test.for(SHELLS)("in %s, a step that comes too early or has a typo prints its hint", async (shell) => {
  const { tenant, functions, install, read, offers, order, confirm, reconcile } = await steps();
  const mistyped = order.replace("procurements", "procurement");
  const blocks = [tenant, functions, read, install, offers, confirm, mistyped, order, reconcile, confirm, reconcile];
  expect(await hintsOf(shell, blocks)).toEqual([
    expect.stringContaining("Authorization"),
    expect.stringContaining("UUID"),
    expect.stringContaining("repairer.procurements.insert"),
    expect.stringContaining("confirm"),
  ]);
});

test.for(SHELLS)("in %s, the controls' examples print a hint for each call that fails", async (shell) => {
  const slip = `control world.reset '{"scenario": "hard"}' | jq -r .type`;
  const { stdout, stderr } = await paste(shell, (await blocksOf("controls")).join("") + slip, { cwd: scratchFolder() });
  expect(stdout).toMatch(/\nbad_request\n$/);
  expect(hintsIn(stderr)).toEqual([
    expect.stringContaining("access code expired"),
    expect.stringContaining("lost the response"),
    expect.stringContaining("hard-day"),
  ]);
});
