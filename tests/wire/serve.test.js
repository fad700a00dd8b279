import { readdirSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { headersOf, REPAIRER, send, tenant, url as sharedUrl } from "./support/api.js";
import { launch, run, scratchFolder } from "./support/processes.js";
import { watch } from "./support/socket.js";
import { CLI, ownServer } from "./support/server.js";

const serve = (...flags) => run("node", [CLI, "serve", ...flags]);

test.for(["SIGINT", "SIGTERM"])(
  "its first call works as printed, and %s leaves no process and no file",
  async (signal) => {
    const folder = scratchFolder();
    const server = launch("node", [CLI, "serve", "--port", "0"], {
      cwd: folder,
      env: { ...process.env, TMPDIR: folder },
    });
    onTestFinished(() => server.stop());
    const [, url, command] = await server.printed(/ready at (http:\/\/127\.0\.0\.1:\d+)[\s\S]*(curl [\s\S]*'\{\}')/);
    expect(server.output()).toContain(REPAIRER.api_key);
    expect((await run("bash", ["-c", command])).stdout).toContain("CCC-2026-04817");

    server.child.kill(signal);
    expect((await server.finished).code).toBe(0);
    expect(() => process.kill(-server.child.pid, 0)).toThrow("ESRCH");
    await expect(send(`${url}/health`)).rejects.toThrow("fetch failed");
    expect(readdirSync(folder)).toEqual([]);
  },
);

test("a busy port, a folder in use and a wrong setting are each named", async () => {
  const data = join(scratchFolder(), "Ana's = worlds");
  const { url } = await ownServer({ data });
  expect(await serve("--port", new URL(url).port)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("is already in use"),
  });
  expect(await serve("--port", "0", "--data", data)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining(`in use by the sandbox at ${url}`),
  });
  expect(await serve("--port", "eighty")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--port takes a whole number"),
  });
  const wrong = await run("node", [CLI, "serve", "--port", "0"], { env: { ...process.env, IDLE_SECONDS: "1h" } });
  expect(wrong).toMatchObject({ code: 3, stderr: expect.stringContaining("IDLE_SECONDS") });
});

test.for(["utf8", "utf16le"])(
  "every tenant starts from a seed saved as %s with a byte-order mark",
  async (encoding) => {
    const source = tenant();
    await source.openJob("Māori-1");
    const seed = join(scratchFolder(), "my world.json");
    writeFileSync(
      seed,
      `\ufeff${JSON.stringify(await source.control("world.export"), undefined, 2).replaceAll("\n", "\r\n")}`,
      encoding,
    );
    const { url } = await ownServer({ flags: ["--seed", seed] });
    for (const world of [tenant(url), tenant(url, "")]) {
      await world.ok("repairer.jobs.get", { identity: { external: "Māori-1" } });
      expect((await world.control("world.reset")).counts.jobs).toBe(2);
      expect((await world.control("world.reset", { scenario: "default" })).counts.jobs).toBe(1);
    }
  },
);

test("a broken seed stops the start, with the path of the fault", async () => {
  const document = await tenant().control("world.export");
  document.jobs[0].site_id = crypto.randomUUID();
  const seed = join(scratchFolder(), "world.json");
  expect((await serve("--port", "0", "--seed", seed)).stderr).toContain("there is no such file");
  writeFileSync(seed, JSON.stringify(document));
  expect(await serve("--port", "0", "--seed", seed)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("jobs[0].site_id"),
  });
});

/** Sends these lines as they are, and returns all that comes back before the server closes the connection. */
function exchange(lines, body = "") {
  const socket = connect(new URL(sharedUrl).port, "127.0.0.1");
  socket.write([...lines, "Host: localhost", `Content-Length: ${body.length}`, "", body].join("\r\n"));
  return text(socket);
}

const CREDENTIAL = Object.entries(headersOf(REPAIRER)).map((header) => header.join(": "));
const CLOSE = "Connection: close";

test("a call that offers h2c, as Java's client does, is served with its body", async () => {
  const start = `POST /t/${tenant().name}/api/2026-01/repairer.jobs.get HTTP/1.1`;
  const offer = ["Connection: Upgrade, HTTP2-Settings, close", "Upgrade: h2c", "HTTP2-Settings: AAEAAEAA"];
  const answer = await exchange([start, ...offer, ...CREDENTIAL], '{"identity":{"external":"CCC-2026-04817"}}');
  expect(answer).toMatch(/^HTTP\/1.1 200 [\s\S]*"external_id":"CCC-2026-04817"/);
});

test("headers may be large or UTF-8, and a repeated one is joined", async () => {
  const name = `Māori ${tenant().name}`;
  await tenant(`${sharedUrl}/t/${encodeURIComponent(name)}`, "").openJob("only-here");
  const list = ["POST /api/2026-01/repairer.jobs.list HTTP/1.1", CLOSE, `x-partifact-tenant: ${name}`, ...CREDENTIAL];
  expect(await exchange([...list, `Cookie: ${"a".repeat(100_000)}`], "{}")).toContain("only-here");
  expect(await exchange([...list, CREDENTIAL[0]], "{}")).toMatch(/^HTTP\/1.1 401 /);
});

test("a dot segment leads to no other world, and a target that can't be read is explained", async () => {
  const dotted = await exchange(["POST /t/../api/2026-01/repairer.jobs.list HTTP/1.1", CLOSE, ...CREDENTIAL], "{}");
  expect(dotted).toMatch(/^HTTP\/1.1 4/);
  expect(await exchange(["GET /t/a\u0001/health HTTP/1.1", CLOSE])).toMatch(/^HTTP\/1.1 400 [\s\S]*percent-encode/);
});

test("a refused WebSocket handshake gets its HTTP answer", async () => {
  const answer = await exchange([
    "GET /__sandbox/watch HTTP/1.1",
    "Connection: Upgrade",
    "Upgrade: websocket",
    "Sec-WebSocket-Version: 13",
    "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==",
    "Origin: https://other.example",
  ]);
  expect(answer).toMatch(/^HTTP\/1.1 403 [\s\S]*x-partifact-hint: [\s\S]*\{"type":/);
});

test.for([
  [1000, (socket) => socket.close(1000)],
  [1003, (socket) => socket.send("hello")],
])("a watch socket answers a ping, and closes cleanly with %i", async ([code, end]) => {
  const { socket, ofType } = await watch(tenant(), { protocols: ["rails-sandbox"] });
  expect(socket.protocol).toBe("rails-sandbox");
  socket.send("ping");
  await expect.poll(() => ofType("pong")).toHaveLength(1);
  const closed = new Promise((resolve) => socket.addEventListener("close", resolve));
  end(socket);
  const event = await closed;
  expect([event.code, event.wasClean]).toEqual([code, true]);
});
