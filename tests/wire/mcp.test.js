import { Client as NewClient, StreamableHTTPClientTransport as NewTransport } from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished, test } from "vitest";
import { tenant, url } from "./support/api.js";
import { run } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const INFO = { name: "tests", version: "1" };
const JOB = { job: "CCC-2026-04817" };
const RECONCILED = { invoice: { status: { type: "reconciled" }, total: "1099.00" } };

async function connect(address, client = new Client(INFO), Transport = StreamableHTTPClientTransport) {
  await client.connect(new Transport(new URL(address)));
  onTestFinished(() => client.close());
  // Listing makes the client check every later result against its output schema.
  const { tools } = await client.listTools();
  const attempt = (name, args) => client.callTool({ name, arguments: args });
  const call = async (name, args) => {
    const result = await attempt(name, args);
    expect(result.isError, result.content[0].text).toBe(false);
    return result.structuredContent;
  };
  const refusal = async (name, args) => {
    const result = await attempt(name, args);
    expect(result.isError).toBe(true);
    return JSON.parse(result.content[0].text);
  };
  const follow = async (result) => (result.next_call ? follow(await call(result.next_call.tool, result.next_call.arguments)) : result);
  return { client, tools, call, refusal, follow };
}

const agentIn = (world) => connect(`${world.base}/mcp/${world.name}`);

test.for([
  ["1, with a handshake", () => []],
  ["2, without one", () => [new NewClient(INFO, { versionNegotiation: { mode: { pin: "2026-07-28" } } }), NewTransport]],
])("the TypeScript client %s follows the results to a reconciled invoice", async ([, client]) => {
  const world = tenant();
  const agent = await connect(`${url}/mcp/${world.name}`, ...client());
  expect(agent.tools).toHaveLength(16);
  for (const tool of agent.tools) {
    expect(tool).toMatchObject({ outputSchema: { type: "object" }, annotations: { openWorldHint: false }, description: expect.stringContaining(tool["_meta"].fidelity) });
  }
  expect(await agent.follow(await agent.call("get_started"))).toMatchObject(RECONCILED);
  expect(await world.events()).toHaveLength(6);
  expect((await world.control("requests.list", { method: "supplier.*" })).items).toMatchObject([{ via: "mcp", status: 200 }]);
  for (const { uri } of (await agent.client.listResources()).resources) expect((await agent.client.readResource({ uri })).contents[0].text).toBeTruthy();
});

test("the Python client does the same", async () => {
  const { code, stdout, stderr } = await run("python", ["tests/wire/support/mcp_agent.py", `${url}/mcp/${tenant().name}`]);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ version: "2026-07-28", tools: 16, orders: 1, ...RECONCILED });
});

test("a new job goes from a plate to an invoice, and a disputed one is corrected", async () => {
  const { call, follow } = await agentIn(tenant());
  const { items } = await follow(await call("identify_vehicle", { plate: "mqd 317" }));
  const [, job] = (await call("list_jobs")).jobs;
  expect((await follow(await call("add_parts", { job: job.id, parts: items.slice(0, 3) }))).invoice.status.type).toBe("reconciled");
  expect(await follow(await call("reset_sandbox", { scenario: "invoice-dispute" }))).toMatchObject(RECONCILED);
  expect((await call("search_docs", { query: "bare errors" })).items[0].url).toBe(`${url}/docs/errors#the-method-with-bare-errors`);
});

test("each strategy picks the best offer for every part", async () => {
  const world = tenant();
  const { call } = await agentIn(world);
  const { offers } = await world.ok("repairer.jobs.baskets.latest.get", { identity: { external: JOB.job } });
  const costs = { cheapest: (it) => Number(it.unit_price), fastest: (it) => it.lead_time_days, oem_first: (it) => Number(it.condition !== "oem") };
  const totals = new Set();
  for (const [strategy, cost] of Object.entries(costs)) {
    const { orders, total } = await call("recommend_basket", { ...JOB, strategy });
    const chosen = offers.filter((offer) => orders.some((order) => order.offer_ids.includes(offer.id)));
    expect(new Set(chosen.map((offer) => offer.part_id)).size).toBe(6);
    for (const offer of chosen) expect(cost(offer)).toBe(Math.min(...offers.filter((it) => it.part_id === offer.part_id).map(cost)));
    expect(orders.reduce((sum, order) => sum + Number(order.total), 0).toFixed(2)).toBe(total);
    for (const order of orders) expect(order.can_confirm).toBe(order.supplier.includes("Toyota"));
    totals.add(total);
  }
  expect(totals.size).toBe(3);
});

test("a wrong step gets an error that names the right one", async () => {
  const world = tenant();
  const { call, refusal, follow } = await agentIn(world);
  const naming = (code, next) => ({ code, message: expect.stringContaining(next), retryable: false });
  expect(await refusal("add_parts", { job: "nope", parts: [{ name: "Hood" }] })).toEqual(naming("not_found", "list_jobs"));
  expect(await refusal("place_procurement", { ...JOB, offer_ids: [crypto.randomUUID()] })).toEqual(naming("not_found", "recommend_basket"));
  expect(await refusal("get_procurement", { procurement_id: crypto.randomUUID() })).toEqual(naming("not_found", "get_job"));
  expect(await refusal("open_repair_job", { reference: JOB.job })).toEqual(naming("conflict", "get_job"));
  expect(await refusal("get_job", {})).toEqual(naming("bad_request", "job: is missing"));

  const [{ offer_ids }] = (await call("recommend_basket", { ...JOB, strategy: "cheapest" })).orders;
  const order = { procurement_id: (await call("place_procurement", { ...JOB, offer_ids })).procurement.id };
  expect(await refusal("place_procurement", { ...JOB, offer_ids })).toEqual(naming("unprocessable", "get_job"));
  expect(await refusal("reconcile_invoice", order)).toEqual(naming("unprocessable", "confirm_procurement"));
  expect(await refusal("confirm_procurement", order)).toEqual(naming("not_found", "cancel_procurement"));
  expect(await follow(await call("cancel_procurement", order))).toMatchObject(RECONCILED);
  expect(await refusal("confirm_procurement", order)).toEqual(naming("not_found", "recommend_basket"));

  await world.control("faults.insert", { method: "*", effect: { type: "error", status: 503 }, times: 1 });
  expect(await refusal("list_jobs")).toMatchObject({ code: "unavailable", retryable: true });
});

test("two tenants don't meet, however they are named", async () => {
  const [one, other] = [tenant(), tenant()];
  await (await agentIn(one)).call("open_repair_job", { reference: "mine" });
  expect((await (await agentIn(other)).refusal("get_job", { job: "mine" })).code).toBe("not_found");
  await (await connect(`${url}/t/${one.name}/mcp/`)).call("get_job", { job: "mine" });
  const byHeader = await one.post("/mcp", { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "list_jobs" } });
  expect(byHeader.body.result.structuredContent.jobs).toHaveLength(2);
});

test("the token may be in the path, and the public base world can't be reset", async () => {
  const server = await ownServer({ variables: { SANDBOX_MODE: "public", SANDBOX_TOKEN: "a/b" } });
  for (const path of ["/mcp", "/mcp/a%2Fb", "/mcp/wrong/name"]) expect((await tenant(server.url, "").post(path)).status).toBe(401);
  await (await connect(`${server.url}/mcp/a%2Fb/name`)).call("reset_sandbox");
  const reset = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "reset_sandbox" } };
  const { body } = await tenant(server.url, "").post("/mcp", reset, { authorization: "Bearer a/b" });
  expect(JSON.parse(body.result.content[0].text)).toMatchObject({ code: "forbidden", message: expect.stringContaining("/mcp/<any name>") });
});

test("messages that break the protocol get its own errors", async () => {
  const world = tenant();
  const stateless = (method, version = "2026-07-28") => ({ jsonrpc: "2.0", id: 1, method, params: { _meta: { "io.modelcontextprotocol/protocolVersion": version } } });
  const mirrored = (method) => ({ "mcp-protocol-version": "2026-07-28", "mcp-method": method });
  for (const [body, headers, status, code] of [
    ["{", {}, 400, -32700],
    [{ id: 1 }, {}, 400, -32600],
    [stateless("tools/list", "2099-01-01"), {}, 400, -32022],
    [stateless("tools/list"), mirrored("tools/call"), 400, -32020],
    [stateless("prompts/list"), mirrored("prompts/list"), 404, -32601],
    [{ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "getJob" } }, {}, 200, -32602],
  ]) {
    const answer = await world.post("/mcp", body, headers);
    expect([answer.status, answer.body.error.code]).toEqual([status, code]);
  }
  expect((await world.post("/mcp", { jsonrpc: "2.0", method: "notifications/initialized" })).status).toBe(202);
});
