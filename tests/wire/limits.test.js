import { expect, onTestFinished, test } from "vitest";
import { SEEDED, statusCounts, tenant, times } from "./support/api.js";
import { readPage } from "./support/pages.js";
import { freePort, launch, scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";
import { watch } from "./support/socket.js";

const MIB = 1024 * 1024;

test("a world that is full to the byte can be read, exported, forked, reset and imported", async () => {
  const world = tenant((await ownServer()).url);
  const insert = (bytes) => world.call("repairer.jobs.insert", { identity: { external: crypto.randomUUID() }, claim_number: "x".repeat(bytes) });
  let last;
  for (const bytes of [900_000, 30_000, 1000, 0]) {
    do last = await insert(bytes);
    while (last.status === 200);
  }
  expect(last.body).toEqual({ type: "quota_exceeded", message: expect.stringContaining("16 MiB") });

  await world.ok("repairer.jobs.get", SEEDED);
  const exported = Buffer.from((await world.tryControl("world.export")).text);
  const { counts } = await world.control("world.get");
  await world.control("world.fork", { to: "copy" });
  expect((await tenant(world.base, "copy").control("world.get")).counts.jobs).toBe(counts.jobs);
  await world.control("world.reset");

  const padded = (length) => Buffer.concat([exported, Buffer.alloc(length - exported.length, " ")]);
  for (const body of [padded(16 * MIB + 1), new Blob([padded(16 * MIB + 1)]).stream()]) {
    expect((await world.tryControl("world.import", body)).body).toEqual({ type: "payload_too_large", message: expect.stringContaining("16 MiB") });
  }
  expect((await world.control("world.get")).counts.jobs).toBe(1);
  await world.control("world.import", new Blob([padded(16 * MIB)]).stream());
  expect(exported.equals(Buffer.from((await world.tryControl("world.export")).text))).toBe(true);
});

test("a body arrives whole on either side of the size that rides in a header", async () => {
  const world = tenant();
  for (const length of [4095, 4096, 4097]) {
    const start = `{"identity": {"external": "${length}"}, "claim_number": "ō;%`;
    const padding = "x".repeat(length - Buffer.byteLength(start) - 2);
    expect((await world.ok("repairer.jobs.insert", `${start}${padding}"}`)).claim_number).toBe(`ō;%${padding}`);
  }
});

test("a tenant has 50 sockets, and a closed one makes room", async () => {
  const world = tenant();
  const [first] = await times(50, () => watch(world));
  await expect(watch(world)).rejects.toThrow("refused");
  first.socket.close();
  await expect.poll(() => watch(world).then(() => "open", () => "refused")).toBe("open");
});

test("200 tenants run the lifecycle at once, and none sees another", { timeout: 300_000 }, async () => {
  const { url } = await ownServer();
  await times(200, async (number) => {
    const world = tenant(url, `tenant-${number}`);
    const job = { identity: { external: "SAME-IN-ALL" } };
    await world.openJob(job.identity.external, { claim_number: world.name, vehicle: { plate: "LTR482" } });
    await world.ok("repairer.jobs.parts.insert", { ...job, parts: [{ name: "Front bumper cover", quantity: number + 1 }] });
    expect(await world.lifecycle(job)).toMatchObject({ status: { type: "reconciled" }, total: `${489 * (number + 1)}.00` });
    const { jobs, procurements } = await world.control("world.export");
    expect([jobs.length, jobs[1].claim_number, procurements.length]).toEqual([2, world.name, 1]);
    expect((await world.control("requests.list")).items).toHaveLength(6);
  });
});

test("on wrangler dev in public mode, an address gets about 300 new tenants a minute, forks included", { timeout: 300_000 }, async () => {
  expect(readPage("wrangler.toml")).toContain(`limit = ${readPage("src/limits.rs").match(/NEW_TENANTS_A_MINUTE: usize = (\d+)/)[1]}, period = 60`);
  const port = await freePort();
  const flags = ["--port", port, "--inspector-port", await freePort(), "--persist-to", scratchFolder(), "--var", "SANDBOX_MODE:public"];
  const server = launch("wrangler", ["dev", ...flags]);
  onTestFinished(() => server.stop());
  await server.printed(/Ready on/);
  const [base, from] = [`http://localhost:${port}`, (address) => ({ "cf-connecting-ip": address })];
  const old = tenant(base);
  expect(statusCounts(await times(20, () => old.tryControl("world.get")))).toEqual({ 200: 20 });

  // A fork that finds its target in use counts too, and is quicker than seeding. The count may start again on the way.
  const fork = () => old.post("/__sandbox/world.fork", { to: old.name }, from("192.0.2.1"));
  let [admitted, fresh, refusal] = [0];
  do {
    const answers = await times(25, fork);
    admitted += statusCounts(answers)[409] ?? 0;
    if (!answers.some(({ hint }) => hint.includes("new tenants"))) continue;
    fresh = tenant(base);
    refusal = await fresh.post("/__sandbox/world.get", {}, from("192.0.2.1"));
  } while (refusal?.status !== 429);
  expect(admitted).toBeGreaterThanOrEqual(300);
  expect([refusal.body.type, refusal.headers.get("retry-after")]).toEqual(["rate_limited", "60"]);
  expect((await fresh.post("/__sandbox/world.get", {}, { "x-partifact-observer": "1" })).body.expires_at).toBeNull();
  expect((await fresh.post("/__sandbox/world.get", {}, from("192.0.2.2"))).status).toBe(200);
  expect((await fresh.post("/__sandbox/world.get", {}, from("192.0.2.1"))).status).toBe(200);
});
