import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { demoCredentials, type Schemas, startSandbox, type Tenant } from "rails-sandbox";
import { afterAll, test as base } from "vitest";
import { orderParts, webhookServer } from "./repairer.js";

const ESTIMATE = { reference: "EST-1", plate: "LTR482", parts: ["Front bumper cover", "LH headlight"] };
const { integration_id } = demoCredentials.repairer;

const sandbox = await startSandbox();
afterAll(() => sandbox.stop());

const test = base.extend<{ world: Tenant; invoices: Schemas["Invoice"][] }>({
  world: ({ task }, use) => use(sandbox.tenant(task.id)),

  /** Subscribes our webhook server, and gathers the invoices that it reconciles. */
  invoices: async ({ world }, use) => {
    const invoices: Schemas["Invoice"][] = [];
    const { items } = await world.control.call("credentials.list");
    const secret = items.find((credential) => credential.integration_id === integration_id)!.webhook_secret;
    const server = webhookServer(world.repairer, secret, (invoice) => invoices.push(invoice)).listen(0, "127.0.0.1");
    await once(server, "listening");
    await world.control.call("webhooks.subscribe", { integration_id, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
    await use(invoices);
    server.close().closeAllConnections();
  },
});

test.concurrent("a confirmed order is reconciled", async ({ world, invoices, expect }) => {
  const { id } = await orderParts(world.repairer, ESTIMATE);
  await world.supplier.call("supplier.procurements.confirm", { id });
  await expect.poll(() => invoices, { timeout: 10_000 }).toMatchObject([{ status: { type: "reconciled" }, total: "1099.00" }]);
});

test.concurrent.for(["repairer.jobs.insert", "repairer.jobs.parts.insert", "repairer.procurements.insert"])(
  "a lost response to %s does nothing twice",
  async (method, { world, expect }) => {
    await world.control.call("faults.insert", { method, effect: { type: "lost_response" }, times: 1 });
    expect((await orderParts(world.repairer, ESTIMATE)).total).toBe("1099.00");
    expect((await world.control.call("world.get")).counts).toMatchObject({ jobs: 2, procurements: 1, faults: 0 });
    const { findings } = await world.control.call("report.get");
    expect(findings.filter((finding) => finding.severity !== "info")).toEqual([]);
  },
);

test.concurrent("forged webhooks are refused", async ({ world, invoices, expect }) => {
  const { checks } = await world.control.call("webhooks.probe", { integration_id });
  expect(checks.filter((check) => !check.passed)).toEqual([]);
  expect(invoices).toEqual([]);
});
