import { expect, test } from "vitest";
import { SEEDED, tenant, times } from "./support/api.js";
import { ownServer } from "./support/server.js";
import { watch } from "./support/socket.js";

const MIB = 1024 * 1024;

test("a world that is full to the byte can be read, exported, forked, reset and imported", async () => {
  const world = tenant((await ownServer()).url);
  const insert = (bytes) =>
    world.call("repairer.jobs.insert", {
      identity: { external: crypto.randomUUID() },
      claim_number: "x".repeat(bytes),
    });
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
    expect((await world.tryControl("world.import", body)).body).toEqual({
      type: "payload_too_large",
      message: expect.stringContaining("16 MiB"),
    });
  }
  expect((await world.control("world.get")).counts.jobs).toBe(1);
  await world.control("world.import", new Blob([padded(16 * MIB)]).stream());
  expect(exported.equals(Buffer.from((await world.tryControl("world.export")).text))).toBe(true);
});

test("a body of about 4 KiB arrives whole, with its odd characters", async () => {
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
  await expect
    .poll(() =>
      watch(world).then(
        () => "open",
        () => "refused",
      ),
    )
    .toBe("open");
});

test("200 tenants run the lifecycle at once, and none sees another", { timeout: 300_000 }, async () => {
  const { url } = await ownServer();
  await times(200, async (number) => {
    const world = tenant(url, `tenant-${number}`);
    const job = { identity: { external: "SAME-IN-ALL" } };
    await world.openJob(job.identity.external, { claim_number: world.name, vehicle: { plate: "LTR482" } });
    await world.ok("repairer.jobs.parts.insert", {
      ...job,
      parts: [{ name: "Front bumper cover", quantity: number + 1 }],
    });
    expect(await world.lifecycle(job)).toMatchObject({
      status: { type: "reconciled" },
      total: `${489 * (number + 1)}.00`,
    });
    const { jobs, procurements } = await world.control("world.export");
    expect([jobs.length, jobs[1].claim_number, procurements.length]).toEqual([2, world.name, 1]);
    expect((await world.control("requests.list")).items).toHaveLength(6);
  });
});
