import { once } from "node:events";
import { get } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { createClient, demoCredentials } from "rails-sandbox";
import { expect, onTestFinished, test } from "vitest";
import { headersOf, REPAIRER, tenant, url } from "./support/api.js";
import { makeCertificate } from "./support/certificate.js";
import { startConsumer } from "./support/consumer.js";
import { readPage } from "./support/pages.js";
import { launch, run } from "./support/processes.js";
import { behindProxy } from "./support/proxy.js";
import { CLI } from "./support/server.js";

function start(args, variables) {
  const server = launch("node", args, { env: { ...process.env, ...variables } });
  onTestFinished(() => server.stop());
  return server;
}

test("the server announces how long it keeps an idle connection, as the manual does", async () => {
  const [response] = await once(get(`${url}/health`), "response");
  expect(response.resume().headers["keep-alive"]).toBe("timeout=3600");
  expect(readPage("docs/package.md")).toContain("Keep-Alive: timeout=3600");
});

test("requests that come at once are served in order, and answered though the client has stopped sending", async () => {
  const headers = Object.entries(headersOf(REPAIRER)).map((header) => `${header.join(": ")}\r\n`);
  const { name } = tenant();
  const request = (method) => {
    const body = '{"identity": {"external": "A-1"}}';
    const head = `host: localhost\r\n${headers.join("")}content-length: ${body.length}`;
    return `POST /t/${name}/api/2026-01/repairer.jobs.${method} HTTP/1.1\r\n${head}\r\n\r\n${body}`;
  };
  const socket = connect(new URL(url).port, "127.0.0.1").end(["get", "insert", "get", "insert"].map(request).join(""));
  expect((await text(socket)).match(/(?<=HTTP\/1.1 )\d+/g)).toEqual(["404", "200", "200", "409"]);
});

test.for([
  ["serve", [CLI, "serve", "--port", "0"]],
  ["startSandbox", ["-e", 'require("rails-sandbox").startSandbox().then(({ url }) => console.log(url))']],
])("%s delivers to a consumer whose certificate is in NODE_EXTRA_CA_CERTS", async ([, args]) => {
  const tls = makeCertificate();
  const [base] = await start(args, { NODE_EXTRA_CA_CERTS: tls.file }).printed(/http:\S+(?=\n)/);
  const [world, consumer] = [tenant(base), await startConsumer(undefined, { tls })];
  await world.subscribe(REPAIRER, consumer.url);
  await world.openJob();
  await expect.poll(() => world.events()).toMatchObject([{ attempts: [{ status: 200 }] }]);
});

test("serve prints PUBLIC_URL, and where it listens", async () => {
  const server = start([CLI, "serve", "--port", "0"], { PUBLIC_URL: " HTTPS://Tools.example/mocks/ " });
  await server.printed(/-d '/);
  expect(server.output().match(/https?:[^\s,']+/g)).toEqual([
    "https://tools.example/mocks",
    expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/),
    "https://tools.example/mocks/console",
    "https://tools.example/mocks/docs",
    "https://tools.example/mocks/mcp/my-sandbox",
    "https://tools.example/mocks/t/my-sandbox/api/2026-01/repairer.jobs.list",
  ]);
  expect(await start([CLI, "serve", "--port", "0"], { PUBLIC_URL: "/mocks" }).finished).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("PUBLIC_URL"),
  });
});

test("the client and the commands take a base URL with a prefix", async () => {
  const [{ url: base, strays }, consumer] = [await behindProxy({ hasPublicUrl: false }), await startConsumer()];
  const named = `${base}/t/ana`;
  const client = createClient({ baseUrl: `${named}/`, tenant: "ana", credential: demoCredentials.repairer });
  expect(client.url).toBe(named);
  expect(() => createClient({ baseUrl: named, tenant: "bo" })).toThrow("another tenant");

  await start([CLI, "listen", "--url", base, "--tenant", "ana", "--forward-to", consumer.url]).printed(/Ready/);
  await client.call("repairer.jobs.insert", { identity: { external: "behind" } });
  await expect.poll(() => consumer.received).toMatchObject([{ event: { data: { external_id: "behind" } } }]);
  const cli = async (...args) => JSON.parse((await run("node", [CLI, ...args, "--json", "--url", named])).stdout);
  expect((await cli("call", "repairer.jobs.get", '{"identity":{"external":"behind"}}')).external_id).toBe("behind");
  expect((await cli("report")).requests_reviewed).toBe(2);
  expect(strays).toEqual([]);
});
