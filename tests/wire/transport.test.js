import { expect, test } from "vitest";
import { headersOf, REPAIRER, send, SUPPLIER, tenant, url } from "./support/api.js";
import { readPage } from "./support/pages.js";

const MIB = 1024 * 1024;
const GET_JOB = "/api/2026-01/repairer.jobs.get";

test("checks run in order: route, verb, size, credential, scope, shape, rules", async () => {
  const world = tenant();
  const huge = "x".repeat(MIB + 1);
  const answers = [
    await send(`${url}/api/2026-01/repairer.job.get`, { method: "PUT", body: huge }),
    await send(url + GET_JOB, { method: "PUT", body: huge }),
    await world.post(GET_JOB, huge),
    await world.post(GET_JOB, "{"),
    await world.post(GET_JOB, "{", headersOf(SUPPLIER)),
    await world.post(GET_JOB, "{", headersOf(REPAIRER)),
    await world.call("repairer.jobs.get", { identity: { external: "none" } }),
  ];
  expect(answers.map(({ status, body }) => `${status} ${body.type}`)).toEqual([
    "404 unknown_method",
    "405 method_not_allowed",
    "413 payload_too_large",
    "401 unauthorized",
    "403 forbidden",
    "400 bad_request",
    "404 not_found",
  ]);
  expect(answers[0].body.message).toContain(GET_JOB);
  expect(answers[1].headers.get("allow")).toBe("POST");
  expect(new Set(answers.map(({ headers }) => headers.get("x-request-id"))).size).toBe(answers.length);
  for (const { headers, hint } of answers) {
    expect(hint).toMatch(/^[ -~]{20,}$/);
    expect(headers.get("access-control-allow-origin")).toBe("*");
    expect(headers.get("access-control-expose-headers")).toContain("x-request-id, x-partifact-hint");
  }
});

test("a wrong version or prefix names the right path", async () => {
  for (const path of ["/api/2025-01/repairer.jobs.get", "/repairer.jobs.get", `${GET_JOB}/`]) {
    expect((await tenant().post(path)).body).toEqual({
      type: "unknown_method",
      message: expect.stringContaining(`mean ${GET_JOB}?`),
    });
  }
});

test("a body may be exactly 1 MiB, with a length or chunked", async () => {
  const world = tenant();
  for (const wrap of [(text) => text, (text) => new Blob([text]).stream()]) {
    expect((await world.call("businesses.list", wrap("{}".padEnd(MIB)))).status).toBe(200);
    expect((await world.call("businesses.list", wrap("{}".padEnd(MIB + 1)))).status).toBe(413);
  }
});

test("a browser may send all the custom headers", async () => {
  const { status, headers } = await send(url + GET_JOB, {
    method: "OPTIONS",
    headers: { origin: "https://app.example", "access-control-request-method": "POST" },
  });
  expect([status, headers.get("access-control-allow-origin")]).toEqual([204, "*"]);
  expect(headers.get("access-control-allow-headers")).toMatch(
    /authorization.*partly-integration-id.*x-partifact-tenant/,
  );
});

test("health answers, and the OpenAPI document names the base URL that was asked", async () => {
  expect((await send(`${url}/health`)).body.ok).toBe(true);
  const checkedIn = JSON.parse(readPage("openapi.json"));
  for (const base of [url, `${url}/t/a%20b`]) {
    expect((await send(`${base}/openapi.json`)).body).toEqual({ ...checkedIn, servers: [{ url: base }] });
  }
});
