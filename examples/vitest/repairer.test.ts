import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { type Client, createClient, demoCredentials, startSandbox } from "rails-sandbox";
import { afterAll, test as base } from "vitest";
import { type Books, fetchWithin, jobBoard, orderParts, webhookServer } from "./repairer.js";

const ESTIMATE = { reference: "EST-1", plate: "LTR482", parts: ["Front bumper cover", "LH headlight"] };
const { integration_id } = demoCredentials.repairer;

// Under `rails-sandbox drill` there is a sandbox already.
const own = process.env.RAILS_SANDBOX_URL ? undefined : await startSandbox();
const baseUrl = own?.url ?? process.env.RAILS_SANDBOX_URL!;
afterAll(() => own?.stop());

const test = base.extend<{ world: Record<"repairer" | "supplier" | "control", Client>; books: Books }>({
  world: ({ task }, use) => {
    const place = { baseUrl, tenant: task.id };
    return use({
      // A drill leaves each call unanswered once, and waits for this time-out.
      repairer: createClient({ ...place, credential: demoCredentials.repairer, fetch: fetchWithin(1000) }),
      supplier: createClient({ ...place, credential: demoCredentials.supplier }),
      control: createClient(place),
    });
  },

  /** Subscribes our webhook server, which keeps these books. */
  books: async ({ world }, use) => {
    const books: Books = { orderStatus: new Map(), payable: [], handledEvents: new Set() };
    const { items } = await world.control.call("credentials.list");
    const secret = items.find((credential) => credential.integration_id === integration_id)!.webhook_secret;
    const server = webhookServer(world.repairer, secret, books).listen(0, "127.0.0.1");
    await once(server, "listening");
    await world.control.call("webhooks.subscribe", {
      integration_id,
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    });
    await use(books);
    server.close().closeAllConnections();
  },
});

test("happy path", async ({ world, books, expect }) => {
  const { id } = await orderParts(world.repairer, ESTIMATE);
  await world.supplier.call("supplier.procurements.confirm", { id });
  await world.control.call("events.wait", { idle: true });
  expect(books.payable).toEqual(["1099.00"]);
  expect(books.orderStatus.get(id)).toBe("order_confirmed");
  expect((await jobBoard(world.repairer)).get("EST-1")).toBe("completed");
});

test("a lost response adds no part twice", async ({ world, expect }) => {
  const method = "repairer.jobs.parts.insert";
  await world.control.call("faults.insert", { method, effect: { type: "lost_response" }, times: 1 });
  expect((await orderParts(world.repairer, ESTIMATE)).total).toBe("1099.00");
  const { findings } = await world.control.call("report.get");
  expect(findings.filter((finding) => finding.severity === "error")).toEqual([]);
});

test("forged webhooks are refused", async ({ world, books, expect }) => {
  const { checks } = await world.control.call("webhooks.probe", { integration_id });
  expect(checks.filter((check) => !check.passed)).toEqual([]);
  expect(books.payable).toEqual([]);
});
