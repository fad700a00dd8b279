import { expect, test } from "vitest";
import { INSTALL, SEEDED, tenant } from "./support/api.js";
import { ownServer } from "./support/server.js";

/** Takes a new job and the seeded one to their invoices, with refusals on the way. Gives each answer as it came. */
async function transcriptOn(host) {
  const world = tenant((await ownServer({ host })).url, "same");
  const transcript = [];
  async function call(method, body, status = 200) {
    const answer = await world.call(method, body);
    expect(answer.status, `${method} on ${host}: ${answer.hint}`).toBe(status);
    transcript.push({ method, text: answer.text, hint: answer.hint });
    return answer.body;
  }

  await world.control("world.reset", { random_seed: 42, frozen_at: "2026-03-02T09:00:00Z" });
  await call("integrations.insert", INSTALL);
  await call("tier1.prepare", { identifiers: [{ plate: "MQD317" }, { plate: "none" }] });
  const opened = { identity: { external: "Ōtautahi — 東京 🚗" } };
  await call("repairer.jobs.insert", { ...opened, data: { vehicle: { plate: "LTR482" } } });
  await call("repairer.jobs.insert", opened, 409);
  await call("repairer.jobs.insert", "{", 400);
  await call("repairer.jobs.parts.insert", { ...opened, parts: [{ name: "Front bumper cover", quantity: 3 }] });
  for (const job of [SEEDED, opened]) {
    await call("repairer.jobs.baskets.latest.get", job);
    const { id } = await call("repairer.procurements.insert", { ...job, offer_ids: await world.toyotaOffers(job) });
    await world.control("clock.advance", { seconds: 90 });
    await call("supplier.procurements.confirm", { id });
    await call("supplier.procurements.confirm", { id }, 422);
    expect((await call("repairer.invoices.reconcile", { procurement_id: id })).status.type).toBe("reconciled");
    await call("repairer.jobs.get", job);
  }
  await call("repairer.jobs.list", { page: { limit: 1 } });
  await call("repairer.procurements.list");
  return {
    transcript,
    events: (await world.events()).map(({ id, event_type }) => `${id} ${event_type}`),
    exported: (await world.tryControl("world.export")).text,
  };
}

test("a seeded lifecycle gives the same bodies on both hosts, byte for byte", async () => {
  expect(await transcriptOn("embedded")).toEqual(await transcriptOn("workerd"));
});
