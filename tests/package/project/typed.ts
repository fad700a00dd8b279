import { ApiError, type MethodName, type Schemas, startSandbox } from "rails-sandbox";
import { type Client, createClient } from "rails-sandbox/client";
import { createSandbox } from "rails-sandbox/engine";

export function readJob(client: Client): Promise<Schemas["Job"]> {
  // @ts-expect-error The identity is missing.
  void client.call("repairer.jobs.get");
  return client.call("repairer.jobs.get", { identity: { external: "A" } });
}

export const amounts: Schemas["InvoiceUpdate"]["freight"][] = ["12.50", 12.5, null];
export const seeds: Schemas["Reset"]["random_seed"][] = ["42", 42];
// @ts-expect-error A webhook is no method.
export const webhook: MethodName = "on.job.inserted";

export const hintOf = (error: unknown): string | undefined => (error instanceof ApiError ? error.hint : undefined);

void startSandbox({ port: 0 }).then((sandbox) => readJob(sandbox.tenant().repairer));
void createSandbox().then((sandbox) => readJob(createClient({ baseUrl: "http://localhost", fetch: sandbox.fetch })));
// @ts-expect-error There is no such option.
void createSandbox({ port: 0 });
