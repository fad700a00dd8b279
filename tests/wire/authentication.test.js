import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, SEEDED, statusCounts, SUPPLIER, tenant, times, url } from "./support/api.js";
import { run } from "./support/processes.js";

const install = (world, changes) => world.post("/api/2026-01/integrations.insert", { ...INSTALL, ...changes });

function expectExactly(answer, status, type, hint) {
  expect([answer.status, answer.text]).toEqual([status, `{"type":"${type}"}`]);
  expect(answer.hint).toMatch(hint);
}

test("an install mints a repairer's credential and uses up the code", async () => {
  const world = tenant();
  const { status, body } = await install(world);
  expect(status).toBe(200);
  expect(body).toEqual({
    api_key: expect.stringMatching(/^partly_[0-9a-f]{32}$/),
    integration_id: expect.stringMatching(/^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/),
  });
  expect(await world.ok("repairer.jobs.get", SEEDED, body)).toEqual(await world.ok("repairer.jobs.get", SEEDED));
  expectExactly(await world.call("supplier.procurements.list", {}, body), 403, "forbidden", /supplier scope/);
  expectExactly(await install(world), 401, "invalid_access_code", /was used at 20/);
});

test("install errors come in order, and use nothing up", async () => {
  const world = tenant();
  const wrong = { client_secret: "wrong_secret", access_code: "unknown" };
  expectExactly(await install(world, { ...wrong, client_id: "nobody" }), 404, "integration_not_found", /no client/);
  const noOauth = await install(world, { ...wrong, client_id: "partly_client_nooauth" });
  expectExactly(noOauth, 403, "o_auth_not_supported_by_integration", /not enabled/);
  expectExactly(await install(world, wrong), 401, "invalid_client_secret", /client_secret/);
  expectExactly(
    await install(world, { client_secret: "secret_demo_8f3a " }),
    401,
    "invalid_client_secret",
    /white space/,
  );
  expectExactly(await install(world, { access_code: "unknown" }), 401, "invalid_access_code", /no such access code/);
  expect((await install(world)).status).toBe(200);
});

test.for([
  [{}, /Authorization header is missing/],
  [{ authorization: `Bearer ${REPAIRER.api_key}` }, /Partly-Integration-ID header is missing/],
  [{ ...headersOf(REPAIRER), authorization: REPAIRER.api_key }, /lacks the Bearer prefix/],
  [{ ...headersOf(REPAIRER), authorization: `Bearer${REPAIRER.api_key}` }, /lacks the Bearer prefix/],
  [headersOf({ ...REPAIRER, integration_id: "1" }), /not a UUID/],
  [headersOf({ ...REPAIRER, api_key: SUPPLIER.api_key }), /not this integration's key/],
  [headersOf({ ...REPAIRER, integration_id: crypto.randomUUID() }), /no such integration/],
])("bad headers are unauthorized, with the reason in the hint: %#", async ([headers, hint]) => {
  expectExactly(await tenant().post("/api/2026-01/repairer.jobs.get", SEEDED, headers), 401, "unauthorized", hint);
});

test("the scheme and the id may be in any case", async () => {
  const headers = {
    AUTHORIZATION: `bEaReR \t ${REPAIRER.api_key}`,
    "PARTLY-INTEGRATION-ID": REPAIRER.integration_id.toUpperCase(),
  };
  expect((await tenant().post("/api/2026-01/repairer.jobs.get", SEEDED, headers)).status).toBe(200);
});

test("each scope reaches its own methods, and both reach businesses.list", async () => {
  const world = tenant();
  expectExactly(await world.call("supplier.procurements.confirm", {}, REPAIRER), 403, "forbidden", /supplier scope/);
  expectExactly(await world.call("repairer.jobs.get", SEEDED, SUPPLIER), 403, "forbidden", /repairer scope/);
  expectExactly(await world.call("tier1.prepare", {}, SUPPLIER), 403, "forbidden", /repairer scope/);
  const names = async (pair) => (await world.ok("businesses.list", {}, pair)).items.map((business) => business.name);
  expect((await names(REPAIRER)).slice(0, 2)).toEqual(["Canterbury Collision Group", "Christchurch Toyota — Parts"]);
  expect(await names(SUPPLIER)).toEqual(["Christchurch Toyota — Parts", "Canterbury Collision Group"]);
});

test("curl can install in a tenant, read the base world, and be refused", async () => {
  const curl = async (method, body, headers) => {
    const flags = Object.entries({ "Content-Type": "application/json", ...headers }).flatMap((header) => [
      "-H",
      header.join(": "),
    ]);
    const args = [
      "-sS",
      "-i",
      "-X",
      "POST",
      `${url}/api/2026-01/${method}`,
      ...flags,
      "-d",
      JSON.stringify(body, null, 2),
    ];
    const [head, text] = (await run("curl", args)).stdout.split("\r\n\r\n");
    return [head.split("\r\n")[0], JSON.parse(text)];
  };
  expect(await curl("integrations.insert", INSTALL, { "x-partifact-tenant": "my-sandbox" })).toEqual([
    "HTTP/1.1 200 OK",
    { api_key: expect.any(String), integration_id: expect.any(String) },
  ]);
  expect(await curl("repairer.jobs.get", SEEDED, headersOf(REPAIRER))).toMatchObject([
    "HTTP/1.1 200 OK",
    { external_id: "CCC-2026-04817" },
  ]);
  expect(await curl("integrations.insert", { ...INSTALL, client_secret: "wrong_secret" })).toEqual([
    "HTTP/1.1 401 Unauthorized",
    { type: "invalid_client_secret" },
  ]);
});

test("50 installs at once with one code give one credential", async () => {
  const world = tenant();
  expect(statusCounts(await times(50, () => install(world)))).toEqual({ 200: 1, 401: 49 });
});
