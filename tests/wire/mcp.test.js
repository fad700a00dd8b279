import { Client as NewClient, StreamableHTTPClientTransport as NewTransport } from "@modelcontextprotocol/client";
import { expect, test } from "vitest";
import { REPAIRER, tenant, url } from "./support/api.js";
import { agentIn, connect, INFO, JOB } from "./support/mcp.js";
import { run } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const COMPLETED = { invoice: { status: { type: "reconciled" } }, job_status: "completed" };

test.for([
  ["1, with a handshake", () => []],
  [
    "2, without one",
    () => [new NewClient(INFO, { versionNegotiation: { mode: { pin: "2026-07-28" } } }), NewTransport],
  ],
])("the TypeScript client %s follows the results to a completed job", async ([, client]) => {
  const world = tenant();
  const agent = await connect(`${url}/mcp/${world.name}`, ...client());
  expect(agent.tools).toHaveLength(30);
  for (const tool of agent.tools) {
    expect(tool).toMatchObject({
      outputSchema: { type: "object" },
      annotations: { openWorldHint: tool.name === "resend_webhook" },
      description: expect.stringContaining(tool["_meta"].fidelity),
    });
  }
  expect(await agent.follow(await agent.call("get_started"))).toMatchObject(COMPLETED);
  expect(agent.calls.length).toBeLessThanOrEqual(25);
  expect((await world.events(REPAIRER)).at(-1).event_type).toBe("job.completed");
  expect((await world.control("requests.list", { method: "supplier.*" })).items).toMatchObject(
    Array.from({ length: 3 }, () => ({ via: "mcp", status: 200 })),
  );
  for (const { uri } of (await agent.client.listResources()).resources)
    expect((await agent.client.readResource({ uri })).contents[0].text).toBeTruthy();
});

test("the Python client does the same", async () => {
  const { code, stdout, stderr } = await run("python", [
    "tests/wire/support/mcp_agent.py",
    `${url}/mcp/${tenant().name}`,
  ]);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ version: "2026-07-28", tools: 30, orders: 3, ...COMPLETED });
});

test("a new job goes from a plate to an invoice, and a disputed one is corrected", async () => {
  const { call, follow } = await agentIn(tenant());
  const { items } = await follow(await call("identify_vehicle", { plate: "mqd 317" }));
  const [, job] = (await call("list_jobs")).jobs;
  expect((await follow(await call("add_parts", { job: job.id, parts: items.slice(0, 3) }))).invoice.status.type).toBe(
    "reconciled",
  );
  expect(await follow(await call("reset_sandbox", { scenario: "invoice-dispute" }))).toMatchObject(COMPLETED);
  expect((await call("search_docs", { query: "bare errors" })).items[0].url).toBe(
    `${url}/docs/errors#the-method-with-bare-errors`,
  );
});

test("each strategy picks the best offer for every part", async () => {
  const world = tenant();
  const { call } = await agentIn(world);
  const { offers } = await world.ok("repairer.jobs.baskets.latest.get", { identity: { external: JOB.job } });
  const costs = {
    cheapest: (it) => Number(it.unit_price),
    fastest: (it) => it.lead_time_days,
    oem_first: (it) => Number(it.condition !== "oem"),
  };
  const totals = new Set();
  for (const [strategy, cost] of Object.entries(costs)) {
    const { orders, total } = await call("recommend_basket", { ...JOB, strategy });
    const chosen = offers.filter((offer) => orders.some((order) => order.offer_ids.includes(offer.id)));
    expect(new Set(chosen.map((offer) => offer.part_id)).size).toBe(6);
    for (const offer of chosen)
      expect(cost(offer)).toBe(Math.min(...offers.filter((it) => it.part_id === offer.part_id).map(cost)));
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
  expect(await refusal("add_parts", { job: "nope", parts: [{ name: "Hood" }] })).toEqual(
    naming("not_found", "list_jobs"),
  );
  expect(await refusal("place_procurement", { ...JOB, offer_ids: [crypto.randomUUID()] })).toEqual(
    naming("not_found", "recommend_basket"),
  );
  expect(await refusal("get_procurement", { procurement_id: crypto.randomUUID() })).toEqual(
    naming("not_found", "get_job"),
  );
  expect(await refusal("open_repair_job", { reference: JOB.job })).toEqual(naming("conflict", "get_job"));
  expect(await refusal("get_job", {})).toEqual(naming("bad_request", "job: is missing"));

  const [{ offer_ids }] = (await call("recommend_basket", { ...JOB, strategy: "cheapest" })).orders;
  const order = { procurement_id: (await call("place_procurement", { ...JOB, offer_ids })).procurement.id };
  expect(await refusal("place_procurement", { ...JOB, offer_ids })).toEqual(naming("unprocessable", "get_job"));
  expect(await refusal("reconcile_invoice", order)).toEqual(naming("unprocessable", "confirm_procurement"));
  expect(await refusal("confirm_procurement", order)).toEqual(naming("not_found", "cancel_procurement"));
  const cancelled = await call("cancel_procurement", order);
  expect(await refusal("confirm_procurement", order)).toEqual(naming("not_found", "recommend_basket"));
  expect(await follow(cancelled)).toMatchObject(COMPLETED);

  await world.control("faults.insert", { method: "*", effect: { type: "error", status: 503 }, times: 1 });
  expect(await refusal("list_jobs")).toMatchObject({ code: "unavailable", retryable: true });
});

test("two tenants don't meet, however they are named", async () => {
  const [one, other] = [tenant(), tenant()];
  await (await agentIn(one)).call("open_repair_job", { reference: "mine" });
  expect((await (await agentIn(other)).refusal("get_job", { job: "mine" })).code).toBe("not_found");
  await (await connect(`${url}/t/${one.name}/mcp/`)).call("get_job", { job: "mine" });
  const byHeader = await one.post("/mcp", {
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name: "list_jobs" },
  });
  expect(byHeader.body.result.structuredContent.jobs).toHaveLength(2);
});

test("the token may be in the path, and the public base world can't be reset", async () => {
  const server = await ownServer({ variables: { SANDBOX_MODE: "public", SANDBOX_TOKEN: "a/b" } });
  for (const path of ["/mcp", "/mcp/a%2Fb", "/mcp/wrong/name"])
    expect((await tenant(server.url, "").post(path)).status).toBe(401);
  await (await connect(`${server.url}/mcp/a%2Fb/name`)).call("reset_sandbox");
  const reset = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "reset_sandbox" } };
  const { body } = await tenant(server.url, "").post("/mcp", reset, { authorization: "Bearer a/b" });
  expect(JSON.parse(body.result.content[0].text)).toMatchObject({
    code: "forbidden",
    message: expect.stringContaining("/mcp/<any name>"),
  });
});

test("messages that break the protocol get its own errors", async () => {
  const world = tenant();
  const stateless = (method, version = "2026-07-28") => ({
    jsonrpc: "2.0",
    id: 1,
    method,
    params: { _meta: { "io.modelcontextprotocol/protocolVersion": version } },
  });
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

test("the stateless revision's errors have no null id, and what it forbids but works is let pass", async () => {
  const world = tenant();
  const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": "ping" };
  expect((await world.post("/mcp", "{", headers)).body).toEqual({ jsonrpc: "2.0", error: expect.anything() });
  expect((await world.post("/mcp", "{")).body.id).toBeNull();
  const params = { _meta: { "io.modelcontextprotocol/protocolVersion": "2026-07-28" } };
  const batch = JSON.stringify([{ jsonrpc: "2.0", id: 1, method: "ping", params }]);
  expect((await world.post("/mcp", batch, headers)).body).toMatchObject([
    { id: 1, result: { resultType: "complete" } },
  ]);
});

test("the list of tools is small, and its input types are plain, yet null is accepted", async () => {
  const world = tenant();
  const { text } = await world.post("/mcp", { jsonrpc: "2.0", id: 1, method: "tools/list" });
  expect(Buffer.byteLength(text)).toBeLessThan(24_000);
  const { tools, call } = await agentIn(world);
  const check = (schema) => {
    expect(schema.type).toMatch(/^(object|array|string|integer|boolean)$/);
    expect(JSON.stringify(schema)).not.toMatch(/\bnull\b|anyOf|oneOf|\$ref|"format"/);
    [...Object.values(schema.properties ?? {}), ...(schema.items ? [schema.items] : [])].forEach(check);
  };
  for (const { inputSchema } of tools) check(inputSchema);
  expect((await call("recommend_basket", { ...JOB, strategy: null, confirmable_only: null })).strategy).toBe(
    "oem_first",
  );
  const { job } = await call("update_job", { ...JOB, claim_number: null, job_number: "", plate: null, parts: null });
  expect(job).toMatchObject({ claim_number: "TMI-8841207", job_number: null, vehicle: { plate: "LTR482" } });
});

test("a blank is an argument left out, and JSON text is its value", async () => {
  const { call, refusal } = await agentIn(tenant());
  const parts = JSON.stringify([{ name: "Radiator", part_number: "", quantity: "2" }]);
  expect((await call("add_parts", { ...JOB, parts, strategy: "" })).parts).toMatchObject([{ quantity: 2 }]);
  expect((await call("list_requests", { method: "", all: "true" })).matching).toBe(1);
  expect((await call("list_webhooks", { event_id: " ", all: "" })).matching).toBe(0);
  expect(await call("advance_clock", { seconds: "60", job: "" })).not.toHaveProperty("next_call.tool");
  expect((await refusal("get_job", { job: "" })).message).toBe("job: must not be blank");
  expect(await call("update_job", { ...JOB, plate: "" })).toMatchObject({
    job: { vehicle: null },
    next_step: expect.stringContaining("erased the job's vehicle"),
  });
});

test("an unknown argument is named with the nearest real one, in a result and in an error", async () => {
  const { call, refusal } = await agentIn(tenant());
  expect(
    await call("add_parts", { ...JOB, parts: [{ name: "Radiator", quantiy: 2 }], stratgy: "cheapest" }),
  ).toMatchObject({
    parts: [{ quantity: 1 }],
    ignored_arguments: [
      { name: "parts[0].quantiy", nearest: "parts.quantity" },
      { name: "stratgy", nearest: "strategy" },
    ],
    next_step: expect.stringContaining("did you mean strategy?"),
  });
  expect(await call("get_job", { ...JOB, strategy: "cheapest" })).not.toHaveProperty("ignored_arguments");
  expect((await refusal("get_job", { job_id: JOB.job })).message).toMatch(
    /"job_id".*did you mean job\?.*job: is missing/,
  );
});

test("a search leads to one method's resource, which has its types", async () => {
  const { client, call } = await agentIn(tenant());
  const [{ heading, resource }] = (await call("search_docs", { query: "remove part from job" })).items;
  expect(heading).toBe("repairer.jobs.parts.delete");
  const [{ text }] = (await client.readResource({ uri: resource })).contents;
  expect(text.match(/^#.*/gm)).toEqual(["# repairer.jobs.parts.delete", "## Type Part"]);
  await expect(client.readResource({ uri: resource.replace("parts", "part") })).rejects.toThrow(`mean ${resource}?`);
});
