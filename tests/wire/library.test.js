import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { ApiError, createClient, demoCredentials, verifyWebhook } from "rails-sandbox";
import { expect, test } from "vitest";
import { SECRETS, SEEDED, tenant, url } from "./support/api.js";
import { useBrowser } from "./support/browser.js";
import { sign } from "./support/consumer.js";
import { codeBlocks, readPage } from "./support/pages.js";
import { run } from "./support/processes.js";
import { ownServer, projectWithPackage } from "./support/server.js";

const open = useBrowser();
const clientOf = (name) => createClient({ baseUrl: `${url}/`, tenant: name, credential: demoCredentials.repairer });

test("the manual's example runs, and the types refuse what the API would", async () => {
  const cwd = projectWithPackage();
  const [example] = codeBlocks(readPage("docs/package.md"), "ts");
  const mistakes = [
    'call("repairer.job.get")',
    'call("repairer.jobs.get")',
    'call("repairer.jobs.get", { identity: "A" })',
    'paginate("businesses.list")',
  ];
  writeFileSync(join(cwd, "example.mjs"), example);
  writeFileSync(
    join(cwd, "example.mts"),
    example + mistakes.map((mistake) => `// @ts-expect-error\nrepairer.${mistake};\n`).join(""),
  );
  const lines = (await run("node", ["example.mjs"], { cwd })).stdout.trim().split("\n");
  expect([new Set(lines).size, lines.at(-1)]).toEqual([101, expect.stringMatching(/^not_found .*no such job/)]);
  expect(await run("tsc", ["--strict", "--noEmit", "--module", "nodenext", "example.mts"], { cwd })).toMatchObject({
    stdout: "",
    code: 0,
  });
});

test("every kind of refusal is an ApiError with its hint", async () => {
  const client = clientOf(crypto.randomUUID());
  const refusal = (method, body) => client.call(method, body).catch((error) => error);
  const bare = await refusal("repairer.jobs.parts.insert", {
    identity: { external: "none" },
    parts: [{ name: "Bonnet" }],
  });
  expect(bare).toBeInstanceOf(ApiError);
  expect(bare).toMatchObject({
    type: "not_found",
    status: 404,
    body: "not_found",
    retryable: false,
    hint: expect.stringContaining("none"),
  });
  expect(await refusal("tier1.prepare", { identifiers: [{ plate: 1 }] })).toMatchObject({
    type: "bad_request",
    path: "identifiers[0].plate",
  });
  expect(await refusal("webhooks.subscribe", {})).toMatchObject({ type: "missing_field" });
  for (const [type, expected] of [
    ["rate_limit", { type: "rate_limited", retryAfterSeconds: 1 }],
    ["malformed", { type: "malformed_response" }],
  ]) {
    await client.call("faults.insert", { method: "*", effect: { type }, times: 1 });
    expect(await refusal("repairer.jobs.get", SEEDED)).toMatchObject({ ...expected, retryable: true, fault: type });
  }
});

test("a tenant's name arrives whole, or is refused", async () => {
  const name = `a/b?c#d %41 ${crypto.randomUUID()}`;
  await clientOf(name).call("repairer.jobs.insert", { identity: { external: "mine" } });
  await tenant(url, name).ok("repairer.jobs.get", { identity: { external: "mine" } });
  for (const wrong of [".", "..", "é".repeat(65), "\ud800"]) expect(() => clientOf(wrong)).toThrow("tenant name");
});

test("verifyWebhook takes a real event, and names what is wrong with a forgery", async () => {
  const world = tenant();
  await world.openJob("Ōtautahi");
  const [{ body, signature }] = await world.events();
  const real = { body, signature, secret: SECRETS.repairer };
  for (const raw of [body, Buffer.from(body), new TextEncoder().encode(body).buffer]) {
    expect((await verifyWebhook({ ...real, body: raw })).data.external_id).toBe("Ōtautahi");
  }
  const signed = (text) => ({ body: text, signature: sign(real.secret, text) });
  const forgeries = [
    ["missing_signature", { signature: undefined }],
    ["bad_signature", { body: `${body} ` }],
    ["bad_signature", { signature: "%%" }],
    ["bad_signature", { secret: SECRETS.supplier }],
    ["bad_body", signed("null")],
    ["stale", signed(JSON.stringify({ ...JSON.parse(body), timestamp: new Date(Date.now() - 301_000) }))],
  ];
  for (const [reason, change] of forgeries)
    await expect(verifyWebhook({ ...real, ...change })).rejects.toMatchObject({ reason });
});

test("verifyWebhook judges the age by `now`", async () => {
  const timestamp = new Date("2026-01-15T09:00:00Z");
  const body = JSON.stringify({ id: "recorded", timestamp });
  const verifyAt = (now) =>
    verifyWebhook({ body, signature: sign(SECRETS.repairer, body), secret: SECRETS.repairer, now });
  for (const now of [timestamp, timestamp.getTime() + 300_000]) expect((await verifyAt(now)).id).toBe("recorded");
  for (const now of [undefined, timestamp.getTime() + 300_001])
    await expect(verifyAt(now)).rejects.toMatchObject({ reason: "stale" });
  await expect(verifyAt(new Date("never"))).rejects.toThrow("now must be");
});

test("the client bundles for a browser with nothing of Node, and works across origins", async () => {
  const stdin = { contents: 'export * from "rails-sandbox"', resolveDir: projectWithPackage() };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    platform: "browser",
    globalName: "library",
  });
  const page = await open(`${(await ownServer()).url}/health`, { expectedErrors: new RegExp(`^${url}|status of 404`) });
  const hint = await page.evaluate(`${outputFiles[0].text};
    library.createClient({ baseUrl: "${url}", tenant: crypto.randomUUID(), credential: library.demoCredentials.repairer })
      .call("repairer.jobs.get", { identity: { external: "none" } }).catch((error) => error.hint)`);
  expect(hint).toContain("none");
});
