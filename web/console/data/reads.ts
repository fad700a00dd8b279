// What the page reads, through the same methods as any client.
import type { Client, Credential } from "../../../js/client.js";
import type { Schemas } from "../../../js/types.js";

/** Makes a client for the open tenant. The page's own reads are all made as an observer. */
export type Connect = (options: { credential?: Credential; observer?: boolean }) => Client;

export interface Overview {
  world: Schemas["WorldSummary"];
  /** When `world.now` was read, on this machine's clock. */
  readAt: number;
  credentials: Schemas["Credential"][];
  /** The credential that the repairer's side acts with. */
  repairer: Schemas["Credential"] | undefined;
  businesses: Schemas["Business"][];
  /** Newest first. */
  jobs: Schemas["Job"][];
}

export interface JobFile {
  parts: Schemas["Part"][];
  basket: Schemas["Basket"];
  orders: { order: Schemas["Procurement"]; invoice: Schemas["Invoice"] | undefined }[];
  returns: Schemas["Return"][];
  costs: Schemas["JobCosts"];
}

export const LARGEST_PAGE = { page: { limit: 200 } };

/** The world's clock in milliseconds, run on from the last reading. */
export const worldNow = ({ world, readAt }: Overview): number =>
  Date.parse(world.now) + (world.frozen ? 0 : Date.now() - readAt);

export async function newestFirst<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all.toReversed();
}

export async function readOverview(connect: Connect): Promise<Overview> {
  const control = connect({ observer: true });
  const [world, { items: credentials }] = await Promise.all([
    control.call("world.get"),
    control.call("credentials.list"),
  ]);
  const readAt = Date.now();
  const repairer = credentials.find((credential) => credential.scope === "repairer");
  const credential = repairer ?? credentials[0];
  const client = connect({ observer: true, credential });
  const [businesses, jobs] = await Promise.all([
    credential ? client.call("businesses.list").then(({ items }) => items) : [],
    repairer ? newestFirst(client.paginate("repairer.jobs.list", LARGEST_PAGE)) : [],
  ]);
  return { world, readAt, credentials, repairer, businesses, jobs };
}

export async function readJobFile(repairer: Client, id: string): Promise<JobFile> {
  const identity = { id };
  const withInvoice = async (order: Schemas["Procurement"]): Promise<JobFile["orders"][number]> => ({
    order,
    invoice:
      order.status.type === "order_confirmed"
        ? await repairer.call("repairer.invoices.get", { procurement_id: order.id })
        : undefined,
  });
  const [{ items: parts }, basket, orders, returns, costs] = await Promise.all([
    repairer.call("repairer.jobs.parts.list", { identity }),
    repairer.call("repairer.jobs.baskets.latest.get", { identity }),
    newestFirst(repairer.paginate("repairer.procurements.list", { identity, ...LARGEST_PAGE })),
    newestFirst(repairer.paginate("repairer.returns.list", { identity, ...LARGEST_PAGE })),
    repairer.call("repairer.jobs.costs.get", { identity }),
  ]);
  return { parts, basket, orders: await Promise.all(orders.map(withInvoice)), returns, costs };
}
