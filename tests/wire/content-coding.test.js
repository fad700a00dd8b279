import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { headersOf, REPAIRER, SEEDED, tenant } from "./support/api.js";

const MIB = 1024 * 1024;
const BODY = JSON.stringify(SEEDED);
const getJob = (world, coding, body) =>
  world.post("/api/2026-01/repairer.jobs.get", body, {
    ...headersOf(REPAIRER),
    ...(coding && { "content-encoding": coding }),
  });

test("a packed body gives the same answer as a plain one", async () => {
  const world = tenant();
  const plain = await world.ok("repairer.jobs.get", SEEDED);
  for (const [coding, body] of [
    ["gzip", gzipSync(BODY)],
    ["X-GZIP", gzipSync(Buffer.from(`\ufeff${BODY}`, "utf16le"))],
    ["gzip", new Blob([gzipSync(BODY)]).stream()],
    ["deflate", deflateSync(BODY)],
    ["deflate", deflateRawSync(BODY)],
    ["deflate, gzip", gzipSync(deflateSync(BODY))],
    ["identity", BODY],
    ["utf-8", BODY],
    ["gzip", BODY],
  ]) {
    expect((await getJob(world, coding, body)).body, coding).toEqual(plain);
  }
});

test("the size limit holds for what a body unpacks to", async () => {
  const world = tenant();
  expect((await getJob(world, "gzip", gzipSync(BODY.padEnd(MIB)))).status).toBe(200);
  // Half a megabyte that would unpack to half a gigabyte.
  const bomb = Buffer.concat(Array(512).fill(gzipSync(" ".repeat(MIB))));
  for (const [coding, body] of [
    ["gzip", gzipSync(BODY.padEnd(MIB + 1))],
    ["deflate", deflateSync(BODY.padEnd(MIB + 1))],
    ["gzip", bomb],
  ]) {
    expect(await getJob(world, coding, body)).toMatchObject({ status: 413, hint: expect.stringContaining("1 MiB") });
  }
  const exported = JSON.stringify(await world.control("world.export")).padEnd(2 * MIB);
  const imported = await world.post("/__sandbox/world.import", gzipSync(exported), { "content-encoding": "gzip" });
  expect(imported.status, imported.hint).toBe(200);
});

test("a body that can't be unpacked is told why", async () => {
  const world = tenant();
  for (const [coding, body, cause] of [
    ["br", brotliCompressSync(BODY), /"br" is not supported; use gzip or deflate/],
    ["gzip", gzipSync(BODY).subarray(0, 20), /not whole gzip data/],
    [undefined, gzipSync(BODY), /send it with Content-Encoding: gzip/],
  ]) {
    expect((await getJob(world, coding, body)).body).toEqual({
      type: "bad_request",
      message: expect.stringMatching(cause),
    });
  }
});
