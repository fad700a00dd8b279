// What the page reads. Each view takes one call, whatever the size of the world.
import type { Client, ClientOptions } from "../../../js/client.js";
import type { ResponseOf, Schemas } from "../../../js/types.js";

/** Makes a client for the open tenant. The page's own reads are all made as an observer. */
export type Connect = (options: Pick<ClientOptions, "credential" | "observer" | "fetch">) => Client;

export type JobFile = Schemas["JobFile"];

export interface Overview extends ResponseOf<"desk.get"> {
  /** When `world.now` was read, on this machine's clock. */
  readAt: number;
  /** The credential that the repairer's side acts with. */
  repairer: Schemas["Credential"] | undefined;
  /** The job that was asked for. `file` is of another if there is no such job. */
  askedFor: string | undefined;
  /** True if it was read because of something that the user did on this page. */
  isOwn?: boolean;
}

export const LARGEST_PAGE = { page: { limit: 200 } };

/** The world's clock in milliseconds, run on from the last reading. */
export const worldNow = ({ world, readAt }: Overview): number =>
  Date.parse(world.now) + (world.frozen ? 0 : Date.now() - readAt);

export async function allOf<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const newestFirst = async <T>(items: AsyncIterable<T>): Promise<T[]> => (await allOf(items)).toReversed();

export async function readOverview(connect: Connect, job: string | undefined): Promise<Overview> {
  const desk = await connect({ observer: true }).call("desk.get", { job });
  const repairer = desk.credentials.find(({ scope }) => scope === "repairer");
  return { ...desk, readAt: Date.now(), repairer, askedFor: job };
}
