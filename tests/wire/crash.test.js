import { expect, test } from "vitest";
import { headersOf, INSTALL, REPAIRER, sleep, SUPPLIER, tenant, times } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { scratchFolder } from "./support/processes.js";
import { ownServer } from "./support/server.js";

const EVENTS_OF_ORDER = {
  order_requested: ["order_requested"],
  order_confirmed: ["order_requested", "order_confirmed"],
};

/** Writes until the server is gone, and notes what was acknowledged. */
async function keepWriting(world, acknowledged) {
  try {
    for (;;) {
      const { id } = await world.openJob(undefined, { vehicle: { plate: "LTR482" } });
      acknowledged.jobs.push(id);
      const job = { identity: { id } };
      await world.ok("repairer.jobs.parts.insert", {
        ...job,
        parts: [{ name: "Front bumper cover" }, { name: "Headlamp left" }],
      });
      const order = await world.order(job);
      acknowledged.orders.push(order.id);
      await world.ok("supplier.procurements.confirm", { id: order.id });
      acknowledged.confirmations.push(order.id);
    }
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
}

test(
  "20 kills during concurrent writes lose nothing that was acknowledged, and leave nothing half done",
  { timeout: 600_000 },
  async () => {
    const [data, consumer] = [scratchFolder(), await startConsumer()];
    // A kill gives the launcher no chance to remove its temporary files.
    const start = () => ownServer({ data, variables: { TMPDIR: scratchFolder() } });
    let server = await start();
    for (let round = 0; round < 20; round++) {
      let world = tenant(server.url);
      const acknowledged = { jobs: [], orders: [], confirmations: [] };
      for (const side of [REPAIRER, SUPPLIER]) await world.subscribe(side, consumer.url);
      const writing = times(6, () => keepWriting(world, acknowledged));
      await Promise.race([
        writing,
        expect.poll(() => acknowledged.confirmations.length, { interval: 5 }).toBeGreaterThan(0),
      ]);
      await sleep(round * 7);
      const installed = await world.ok("integrations.insert", INSTALL);
      await server.stop("SIGKILL");
      await writing;

      server = await start();
      world = tenant(server.url, world.name);
      expect((await world.call("integrations.insert", INSTALL)).body).toEqual({ type: "invalid_access_code" });
      expect((await world.post("/api/2026-01/businesses.list", {}, headersOf(installed))).status).toBe(200);
      const {
        jobs: [, ...jobs],
        procurements: orders,
      } = await world.control("world.export");
      expect(jobs.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged.jobs));
      expect(orders.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged.orders));
      expect(orders.filter(({ invoice }) => invoice).map(({ id }) => id)).toEqual(
        expect.arrayContaining(acknowledged.confirmations),
      );
      expect((await world.control("world.get")).counts).toMatchObject({
        jobs: jobs.length + 1,
        procurements: orders.length,
      });
      for (const { id, parts } of jobs) {
        const order = orders.find(({ job_id }) => job_id === id);
        expect(order ? [["ordered", "ordered"]] : [[], ["estimated", "estimated"]]).toContainEqual(
          parts.map(({ stage }) => stage),
        );
        expect(Boolean(order?.invoice)).toBe(order?.status === "order_confirmed");
      }

      const due = [
        ...jobs.map(({ id }) => `job.inserted ${id} ${REPAIRER.integration_id}`),
        ...orders.flatMap(({ id, status }) =>
          EVENTS_OF_ORDER[status].flatMap((type) =>
            [REPAIRER, SUPPLIER].map((side) => `procurement.${type} ${id} ${side.integration_id}`),
          ),
        ),
      ];
      await expect.poll(async () => (await world.control("world.get")).counts.pending_events).toBe(0);
      const arrived = consumer.received
        .splice(0)
        .map(({ event }) => `${event.event_type} ${event.data.id} ${event.integration_id}`);
      expect(new Set(arrived)).toEqual(new Set(due));
    }
  },
);
