import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished, test } from "vitest";
import { REPAIRER, send, tenant } from "./support/api.js";
import { behindProxy } from "./support/proxy.js";
import { watch } from "./support/socket.js";

const KINDS = [
  ["strips", true],
  ["keeps", false],
];

test.for(KINDS)("every absolute URL has PUBLIC_URL, behind a proxy that %s its prefix", async ([, strips]) => {
  const { url, innerUrl } = await behindProxy({ strips });
  for (const base of [url, `${url}/t/a%20b`])
    expect((await send(`${base}/openapi.json`)).body.servers).toEqual([{ url: base }]);
  const pages = ["llms.txt", "llms-full.txt", "docs/quickstart", "docs/quickstart.md", "docs/search?q=job"];
  for (const page of pages) {
    const { status, text } = await send(`${url}/${page}`, { headers: { accept: "application/json" } });
    expect([status, text.includes(url), text.includes(innerUrl)], page).toEqual([200, true, false]);
  }

  const agent = new Client({ name: "tests", version: "1" });
  await agent.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp/agent`)));
  onTestFinished(() => agent.close());
  const found = await agent.callTool({ name: "search_docs", arguments: { query: "verify a webhook" } });
  const told = JSON.stringify([found, agent.getInstructions(), await agent.listResources()]);
  expect(told).toContain(`${url}/docs/webhooks`);
  expect(told).not.toContain(innerUrl);
});

test.for(KINDS)("calls, the watch socket and the sink work behind a proxy that %s its prefix", async ([, strips]) => {
  const world = tenant((await behindProxy({ strips })).url);
  const { ofType } = await watch(world);
  await world.subscribe(REPAIRER, `https://tools.example/mocks/t/${world.name}/__webhooks/sink`);
  await world.openJob();
  await expect.poll(() => ofType("event")).toHaveLength(1);
  expect((await send(`${world.base}/t/${world.name}/__webhooks/sink`)).body.items).toMatchObject([{ verified: true }]);
});
