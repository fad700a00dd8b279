// Who is refused where. The routes come from the OpenAPI document, so a new control is covered by itself.
import { expect, test } from "vitest";
import { headersOf, REPAIRER, send, tenant } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { ownServer } from "./support/server.js";
import { watch } from "./support/socket.js";

const CONTROLS = Object.keys(JSON.parse(readPage("openapi.json")).paths).filter((path) => path.startsWith("/__"));
const ROUTES = [...CONTROLS, "/__webhooks/sink", "/__sandbox/watch", "/__sandbox/nonsense", "/mcp"];

async function routesRefused(world, headers, status) {
  const refused = [];
  for (const path of ROUTES) {
    const answer = await world.post(path, { timeout_ms: 1 }, headers);
    if (answer.status === status) refused.push(path);
  }
  return refused;
}

test("in public mode the base world can be read but not controlled, and its journal is closed", async () => {
  const { url } = await ownServer({ variables: { SANDBOX_MODE: "public" } });
  const open = [
    "world.get",
    "world.export",
    "world.fork",
    "scenarios.list",
    "credentials.list",
    "faults.list",
    "events.list",
    "events.wait",
    "desk.get",
    "desk.jobs.search",
    "desk.orders.search",
    "desk.parts.match",
    "watch",
    "nonsense",
    "/mcp",
  ];
  const closed = ROUTES.filter((path) => !open.includes(path.replace("/__sandbox/", "")));
  for (const headers of [{}, { "x-partifact-observer": "1", sandbox_mode: "local" }]) {
    expect(await routesRefused(tenant(url, ""), headers, 403)).toEqual(closed);
  }
  expect(await tenant(url, "").tryControl("world.reset")).toMatchObject({
    text: '{"type":"forbidden"}',
    hint: expect.stringContaining("name a tenant"),
  });
  expect(await routesRefused(tenant(url), { origin: "https://app.example" }, 403)).toEqual([]);
  await tenant(url, "").openJob();
});

test("in local mode a foreign page can call the API but no control, unless its origin is allowed", async () => {
  const { url } = await ownServer({ variables: { ALLOWED_ORIGINS: "https://App.example/, http://192.0.2.1:8787" } });
  for (const origin of ["https://evil.example", "null", "http://localhost.evil.example", "http://app.example"]) {
    expect(await routesRefused(tenant(url), { origin }, 403)).toEqual(ROUTES);
  }
  for (const origin of ["https://app.example", "http://localhost:5173", "http://[::1]:1"]) {
    expect(await routesRefused(tenant(url, ""), { origin }, 403)).toEqual([]);
  }
  expect(
    (
      await tenant(url).post(
        "/api/2026-01/businesses.list",
        {},
        { ...headersOf(REPAIRER), origin: "https://evil.example" },
      )
    ).status,
  ).toBe(200);
});

test("SANDBOX_TOKEN guards every control, and neither the API nor the pages", async () => {
  const token = "s3cret/+=";
  const world = tenant((await ownServer({ variables: { SANDBOX_TOKEN: token } })).url);
  for (const headers of [{}, { authorization: token }, { authorization: "Bearer s3cret" }, headersOf(REPAIRER)]) {
    expect(await routesRefused(world, headers, 401)).toEqual(ROUTES);
  }
  expect(await routesRefused(tenant(world.base), { authorization: `Bearer ${token}` }, 401)).toEqual([]);
  await expect(watch(world)).rejects.toThrow("refused");
  expect(
    (await watch(world, { protocols: ["rails-sandbox", `bearer.${Buffer.from(token).toString("base64url")}`] }))
      .messages[0].type,
  ).toBe("hello");
  await world.ok("businesses.list");
  expect((await send(`${world.base}/openapi.json`)).status).toBe(200);
});
