// `--data` on the embedded host. crash.test.js kills a server in the middle of its writes.
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startSandbox } from "../../dist/index.js";
import { tenant, times } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { launch, root, run, scratchFolder } from "./support/processes.js";
import { ownServer, serveArgs } from "./support/server.js";

const TENANTS = "rails-sandbox-TenantObject";
const refused = (data) => run("node", serveArgs(data));
const inUse = (data, url, pid) => ({
  code: 3,
  stdout: "",
  stderr: `${data} is in use by the sandbox at ${url} (process ${pid}). Stop it, or choose another folder.\n`,
});
const claimsIn = (data) => readdirSync(data).filter((name) => name.endsWith(".claim"));
const filesOfTenants = (data) => readdirSync(join(data, TENANTS)).map((name) => join(data, TENANTS, name));
const hasJob = async (world, external) =>
  (await world.call("repairer.jobs.get", { identity: { external } })).status === 200;

async function listener(onConnection) {
  const server = createServer(onConnection).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server;
}

test("of six servers started at once exactly one runs, on a new folder and after each crash", async () => {
  const data = join(scratchFolder(), "Ōtautahi worlds");
  for (let round = 0; round < 3; round++) {
    const servers = await times(6, async () => {
      const server = launch("node", serveArgs(data));
      onTestFinished(() => server.stop("SIGKILL"));
      const [, url] = await server.printed(/"url":"(.+?)"/).catch(() => []);
      return { ...server, url };
    });
    const [winner, ...others] = servers.filter(({ url }) => url);
    expect([Boolean(winner), others.length]).toEqual([true, 0]);
    for (const loser of servers.filter(({ url }) => !url)) {
      expect(await loser.finished).toEqual(inUse(data, winner.url, winner.child.pid));
    }
    const world = tenant(winner.url, "shared");
    await world.openJob();
    expect((await world.control("world.get")).counts.jobs).toBe(2 + round);
    await winner.stop("SIGKILL");
  }
});

test("of three in one process exactly one runs, and a stop frees the folder", async () => {
  const data = scratchFolder();
  const results = await Promise.allSettled([1, 2, 3].map(() => startSandbox({ data })));
  const started = results.flatMap(({ value }) => value ?? []);
  for (const sandbox of started) await sandbox.stop();
  expect(started).toHaveLength(1);
  const { stderr } = inUse(data, started[0].url, process.pid);
  expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual([stderr.trim(), stderr.trim()]);
  expect(readdirSync(data)).toEqual([TENANTS]);
  await (await startSandbox({ data })).stop();
});

test("a start that fails frees the folder", async () => {
  const data = scratchFolder();
  const { port } = (await listener()).address();
  await expect(startSandbox({ data, port })).rejects.toThrow("already in use");
  expect(claimsIn(data)).toEqual([]);
});

test("a suspended server keeps its folder", async () => {
  const data = scratchFolder();
  const { child, url } = await ownServer({ data });
  child.kill("SIGSTOP");
  const second = await refused(data).finally(() => child.kill("SIGCONT"));
  expect(second).toEqual(inUse(data, url, child.pid));
});

test("a dead server's claim is cleared though its process id and its port have gone to others", async () => {
  const data = scratchFolder();
  await (await ownServer({ data })).stop("SIGKILL");
  const [, place, , , rest] = claimsIn(data)[0].split("-");
  const { port } = (await listener((socket) => socket.end("another program"))).address();
  for (const pid of [1, process.pid]) writeFileSync(join(data, ["server", place, pid, port, rest].join("-")), "");
  const { child } = await ownServer({ data });
  expect(claimsIn(data)).toEqual([expect.stringContaining(`-${child.pid}-`)]);
});

test("a claim from another container holds for as long as it is touched", async () => {
  const data = scratchFolder();
  const [claim, url] = ["server-0123456789ab-1-40000-0123456789abcdef.claim", "http://127.0.0.1:8787"];
  writeFileSync(join(data, claim), "");
  writeFileSync(join(data, "server.json"), JSON.stringify({ pid: 1, url, claim }));
  const heartbeat = setInterval(() => utimesSync(join(data, claim), new Date(), new Date()), 50);
  expect(await refused(data).finally(() => clearInterval(heartbeat))).toEqual(inUse(data, url, 1));
  await ownServer({ data });
  expect(claimsIn(data)).not.toContain(claim);
});

test("the server.json of a server on workerd holds while it listens, and such a server can read ours", async () => {
  const data = scratchFolder();
  const old = await listener((socket) => socket.destroy());
  const url = `http://127.0.0.1:${old.address().port}`;
  writeFileSync(join(data, "server.json"), JSON.stringify({ pid: process.pid, url }));
  expect(await refused(data)).toEqual(inUse(data, url, process.pid));
  old.close();
  const server = await ownServer({ data });
  expect(JSON.parse(readFileSync(join(data, "server.json")))).toMatchObject({ pid: server.child.pid, url: server.url });
});

test.for(["", "null", '{"pid": 1}'])("a server.json of %j blocks nobody", async (text) => {
  const data = scratchFolder();
  writeFileSync(join(data, "server.json"), text);
  await tenant((await ownServer({ data })).url).openJob();
});

test("a file in place of the folder is named", async () => {
  const data = join(scratchFolder(), "worlds");
  writeFileSync(data, "mine");
  expect(await refused(data)).toMatchObject({ code: 3, stderr: `Can't keep data in ${data}: it is a file.\n` });
});

test("a world that a killed workerd left in its write-ahead log opens whole, and outlives another kill", async () => {
  const data = scratchFolder();
  cpSync(join(root, "tests/formats/1-wal/data"), data, { recursive: true });
  const { format: _, ...exported } = JSON.parse(readPage("tests/formats/1-wal/export.json"));
  const server = await ownServer({ data });
  expect(await tenant(server.url, "killed").control("world.export")).toMatchObject(exported);
  await tenant(server.url, "killed").openJob("new");
  await server.stop("SIGKILL");
  const world = tenant((await ownServer({ data })).url, "killed");
  for (const external of ["Ōtautahi-1", "nul\0inside", "last", "new"]) expect(await hasJob(world, external)).toBe(true);
});

test("more tenants than the process may open files are all kept", async () => {
  const data = scratchFolder();
  const server = launch("sh", ["-c", 'ulimit -n 200 && exec node "$@"', "sh", ...serveArgs(data)]);
  onTestFinished(() => server.stop("SIGKILL"));
  const [, url] = await server.printed(/"url":"(.+?)"/);
  const names = Array.from({ length: 120 }, (_, index) => `tenant-${index}`);
  for (const name of names) await tenant(url, name).openJob(name);
  await server.stop("SIGKILL");
  const restarted = await ownServer({ data });
  for (const name of names) expect(await hasJob(tenant(restarted.url, name), name), name).toBe(true);
});

test.for(["running", "killed"])("a world that expires leaves no file, with its server %s", async (state) => {
  const options = { data: scratchFolder(), variables: { IDLE_SECONDS: "3" } };
  const server = await ownServer(options);
  await tenant(server.url).openJob();
  expect(filesOfTenants(options.data)).not.toEqual([]);
  if (state === "killed") await server.stop("SIGKILL").then(() => ownServer(options));
  await expect.poll(() => filesOfTenants(options.data)).toEqual([]);
});

test("a deletion that a crash cut short is finished", async () => {
  const data = scratchFolder();
  const filter = (path) => !path.endsWith(".sqlite");
  cpSync(join(root, "tests/formats/1-wal/data"), data, { recursive: true, filter });
  const log = filesOfTenants(data).find((path) => /[0-9a-f]{64}\.sqlite-wal$/.test(path));
  expect(existsSync(log)).toBe(true);
  await ownServer({ data });
  expect(existsSync(log)).toBe(false);
});

test("a damaged file fails only its tenant, is named in the log and is left as it was", async () => {
  const data = scratchFolder();
  const first = await ownServer({ data });
  await tenant(first.url, "damaged").openJob();
  const file = filesOfTenants(data).find((path) => path.endsWith(".sqlite"));
  await tenant(first.url, "sound").openJob("kept");
  await first.stop();
  const damage = "not a database ".repeat(1000);
  writeFileSync(file, damage);

  const server = await ownServer({ data });
  expect((await tenant(server.url, "damaged").call("repairer.jobs.list")).status).toBe(500);
  expect(await hasJob(tenant(server.url, "sound"), "kept")).toBe(true);
  await server.stop();
  expect(server.output()).toContain(`${file}: file is not a database`);
  expect(readFileSync(file, "utf8")).toBe(damage);
});
