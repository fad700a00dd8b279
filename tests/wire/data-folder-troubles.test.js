// `--data` when its surroundings misbehave: a paused server, a backup, a copy, and a disk that takes no writes.
import { cpSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startSandbox } from "../../dist/index.js";
import { REPAIRER, sleep, tenant } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { launch, run, scratchFolder } from "./support/processes.js";
import { CLI, ownServer, serveArgs } from "./support/server.js";

const references = async (url) =>
  (await tenant(url, "shop").ok("repairer.jobs.list")).items.slice(1).map((job) => job.external_id);

/** A server whose built-in modules this code has changed. */
function serverAfter(code, data) {
  const preload = join(scratchFolder(), "preload.cjs");
  writeFileSync(preload, `${code}; require("node:module").syncBuiltinESMExports();`);
  return ownServer({ data, variables: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } });
}

const IN_ANOTHER_CONTAINER = `require("node:os").hostname = () => "another container"`;
const PAUSE_IN_MID_WRITE = `const fs = require("node:fs"), { writeSync } = fs;
  let hasPaused = false;
  fs.writeSync = (file, bytes, ...rest) => {
    if (!hasPaused && Buffer.from(bytes).includes("too late")) {
      hasPaused = true;
      writeSync(1, "pausing\\n");
      process.kill(process.pid, "SIGSTOP");
    }
    return writeSync(file, bytes, ...rest);
  }`;

test.for(["between calls", "in the middle of a write"])(
  "a server that loses its folder while paused %s acknowledges and harms nothing, and ends",
  async (when) => {
    const data = scratchFolder();
    const paused = await serverAfter(PAUSE_IN_MID_WRITE, data);
    onTestFinished(() => void paused.child.kill("SIGKILL"));
    await tenant(paused.url, "shop").openJob("before");
    if (when === "between calls") paused.child.kill("SIGSTOP");
    const late = tenant(paused.url, "shop")
      .call("repairer.jobs.insert", { identity: { external: "too late" } })
      .catch(() => ({ status: "dropped" }));
    if (when !== "between calls") await paused.printed(/pausing/);

    const heir = await serverAfter(IN_ANOTHER_CONTAINER, data);
    for (const external of ["first", "second"]) await tenant(heir.url, "shop").openJob(external);
    paused.child.kill("SIGCONT");
    expect([500, "dropped"]).toContain((await late).status);
    expect(await paused.finished).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`lost its claim on ${data}`),
    });

    await tenant(heir.url, "shop").openJob("third");
    await heir.stop("SIGKILL");
    const { url } = await serverAfter(IN_ANOTHER_CONTAINER, data);
    expect(await references(url)).toEqual(["before", "first", "second", "third"]);
  },
);

test("a sandbox whose folder is deleted stops, in the library and under exec", async () => {
  const [data, log] = [join(scratchFolder(), "worlds"), []];
  const sandbox = await startSandbox({ data, log: (line) => log.push(line) });
  rmSync(data, { recursive: true });
  await sandbox.stopped;
  expect(log.join("")).toContain("moved or deleted");

  const command = `rm -r "$0"; while curl -s -o /dev/null "$RAILS_SANDBOX_URL/health"; do sleep 0.1; done; sleep 0.2`;
  expect((await run("node", [CLI, "exec", "--data", data, "--", "sh", "-c", command, data])).code).toBe(3);
});

test("a copy of a running server's folder is not in use, and the original still is", async () => {
  const [data, copy] = [scratchFolder(), scratchFolder()];
  const original = await ownServer({ data });
  await tenant(original.url, "shop").openJob("copied");
  cpSync(data, copy, { recursive: true });
  expect(await references((await ownServer({ data: copy })).url)).toEqual(["copied"]);
  await tenant(original.url, "shop").openJob("later");
  expect((await run("node", serveArgs(data))).stderr).toContain("is in use");
});

test("an old backup opens under a longer IDLE_SECONDS, and otherwise its expired worlds are counted", async () => {
  const [data, backup] = [scratchFolder(), scratchFolder()];
  const variables = { IDLE_SECONDS: "2" };
  const first = await ownServer({ data, variables });
  await Promise.all(["shop", "other"].map((name) => tenant(first.url, name).openJob("kept")));
  await first.stop();
  cpSync(data, backup, { recursive: true });
  await sleep(2100);

  await (await ownServer({ data, variables })).printed(/^2 stored worlds expired while no server ran.*IDLE_SECONDS/m);
  const restored = await ownServer({ data: backup, variables: { IDLE_SECONDS: "86400" } });
  expect(await references(restored.url)).toEqual(["kept"]);
  expect((await restored.stop()).stderr).toBe("");
});

test("a tenant that can't be opened at the start is tried again, and its autopilot goes on with no call", async () => {
  const [data, consumer] = [scratchFolder(), await startConsumer()];
  const first = await ownServer({ data });
  await tenant(first.url, "shop").subscribe(REPAIRER, consumer.url);
  await tenant(first.url, "shop").control("autopilot.set", { repairer: { orders_every_seconds: 1, times: 100 } });
  await first.stop();
  const file = join(
    data,
    readdirSync(data, { recursive: true }).find((name) => name.endsWith(".sqlite")),
  );
  renameSync(file, `${file}.aside`);
  mkdirSync(file);

  await (await ownServer({ data })).printed(/"event":"storage"/);
  const before = consumer.received.length;
  rmSync(file, { recursive: true });
  renameSync(`${file}.aside`, file);
  await expect.poll(() => consumer.received.length).toBeGreaterThan(before);
});

/** Runs Node with a disk of its own at `folder`, which no other process sees. */
async function onOwnDisk(skip, folder, options, args) {
  const mounted = ["-rm", "sh", "-c", `mount -t tmpfs -o ${options} disk "$0" && exec node "$@"`, folder];
  const { code } = await run("unshare", [...mounted, "--version"]).catch(() => ({}));
  if (code !== 0) skip("this machine can't mount a disk for a test");
  const server = launch("unshare", [...mounted, ...args]);
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

test.for(["", "new/worlds"])("a read-only disk is named, for the folder %j on it", async (inner, { skip }) => {
  const disk = scratchFolder();
  const { finished } = await onOwnDisk(skip, disk, "ro", serveArgs(join(disk, inner)));
  const stderr = `Can't keep data in ${join(disk, inner)}: the disk is read-only.\n`;
  expect(await finished).toMatchObject({ code: 3, stderr });
});

test("a full disk is named to the caller and in the log, and nothing is lost", async ({ skip }) => {
  const data = scratchFolder();
  const server = await onOwnDisk(skip, data, "size=1m", serveArgs(data));
  const [, url] = await server.printed(/"url":"(.+?)"/);
  await tenant(url, "shop").openJob("before");
  const filler = `/proc/${server.child.pid}/root${data}/filler`;
  expect(() => writeFileSync(filler, Buffer.alloc(2 ** 20))).toThrow("ENOSPC");

  for (const name of ["shop", "new"]) {
    const { status, hint } = await tenant(url, name).call("repairer.jobs.insert", { identity: { external: "after" } });
    expect([status, hint]).toEqual([500, expect.stringContaining("data folder, since the disk is full")]);
    expect(hint).not.toContain(data);
  }
  await server.printed(/\.sqlite: .*the disk is full/);
  rmSync(filler);
  for (const name of ["shop", "new"]) await tenant(url, name).openJob("after");
  expect(await references(url)).toEqual(["before", "after"]);
});
