// A tenant whose database file is damaged, on both hosts.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sqlite from "node-sqlite3-wasm";
import { expect, test } from "vitest";
import { SEEDED, tenant } from "./support/api.js";
import { expectUsualHeaders } from "./support/failure.js";
import { scratchFolder } from "./support/processes.js";
import { host, ownServer } from "./support/server.js";

const PAGE_BYTES = 4096;

/** Gives `work` a database, and leaves it with no log beside it. */
function inDatabase(file, work) {
  rmSync(`${file}-shm`, { force: true });
  const database = new sqlite.Database(file);
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  try {
    return work(database);
  } finally {
    database.close();
  }
}

function garbleTable(file) {
  const { rootpage } = inDatabase(file, (it) => it.get("SELECT rootpage FROM sqlite_master WHERE name = 'rows'"));
  writeFileSync(file, readFileSync(file).fill(0x55, (rootpage - 1) * PAGE_BYTES, rootpage * PAGE_BYTES));
}

const setHeader = (text) => (file) =>
  inDatabase(file, (it) => it.run("UPDATE rows SET value = ? WHERE key = 'world'", [text]));

function garbleFile(file) {
  inDatabase(file, (it) => it.get("SELECT 1 FROM rows"));
  writeFileSync(file, "not a database".repeat(1000));
}

/** A server on the data folder of one tenant, whose file has met `damage` while no server ran. */
async function startAfter(damage, variables) {
  const data = scratchFolder();
  const first = await ownServer({ data });
  await tenant(first.url, "damaged").openJob("old");
  await first.stop();
  const file = join(
    data,
    readdirSync(data, { recursive: true }).find((name) => /[0-9a-f]{64}\.sqlite$/.test(name)),
  );
  damage(file);
  const server = await ownServer({ data, variables });
  return { server, data, file, world: tenant(server.url, "damaged") };
}

async function expectDamaged(world) {
  const answer = await world.call("repairer.jobs.get", SEEDED);
  expect([answer.status, answer.text]).toEqual([500, '{"type":"internal"}']);
  expect(answer.hint).toMatch(/^this world is damaged .* world\.reset/);
  expectUsualHeaders(answer);
}

const DAMAGES = [
  ["table", garbleTable],
  ["header row", setHeader("{")],
  ...(host === "embedded" ? [["file", garbleFile]] : []),
];

test.for(DAMAGES)("a damaged %s fails only its own tenant, until a reset", async ([, damage]) => {
  const { world } = await startAfter(damage);
  await expectDamaged(world);
  await tenant(world.base).lifecycle();
  await world.control("world.reset");
  await world.openJob("old");
  expect((await world.control("requests.list")).items).toHaveLength(1);
});

test("a damaged world is deleted after its idle time", async () => {
  const { world, file } = await startAfter(garbleTable, { IDLE_SECONDS: 2 });
  await expectDamaged(world);
  await expect.poll(() => existsSync(file) && readFileSync(file).includes(Buffer.alloc(PAGE_BYTES, 0x55))).toBe(false);
  await world.openJob("old");
});

test("a world in a newer format is not taken for a damaged one", async () => {
  const { server, file, world } = await startAfter(setHeader('{"format":99}'));
  expect((await world.tryControl("world.reset")).hint).toContain("newer release");
  await server.stop();
  const header = inDatabase(file, (it) => it.get("SELECT value FROM rows WHERE key = 'world'"));
  expect(header.value).toBe('{"format":99}');
});

test.runIf(host === "workerd")("where the runtime can't open the file, the hint names the file to delete", async () => {
  const { server, data, file, world } = await startAfter(garbleFile);
  const answer = await world.tryControl("world.reset");
  expect([answer.status, answer.text]).toEqual([503, '{"type":"unavailable"}']);
  expect(answer.hint).toMatch(/damaged, so use another tenant/);
  expect(file).toContain(answer.hint.match(/[0-9a-f]{64}\.sqlite/)[0]);
  expectUsualHeaders(answer);
  await tenant(world.base).lifecycle();

  await server.stop();
  for (const suffix of ["", "-wal", "-shm"]) rmSync(file + suffix, { force: true });
  await tenant((await ownServer({ data })).url, "damaged").openJob("old");
});
