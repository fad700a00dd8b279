import { type CallArguments, type Client, type Credential, demoCredentials } from "../client.js";
import { launchHere } from "../launcher.js";
import type { MethodName, ResponseOf } from "../types.js";
import { clientFor, type Command, CONNECTION_FLAGS, EXIT, interrupted, print } from "./command.js";

type Step = <M extends MethodName>(
  story: string,
  client: Client,
  method: M,
  ...rest: CallArguments<M>
) => Promise<ResponseOf<M>>;

/** A field on each line, and an item on each line of a list, which is short enough to follow. */
function outline(response: object): string[] {
  const field = ([name, value]: [string, unknown]): string[] =>
    Array.isArray(value) && value.length > 0
      ? [`${name}:`, ...value.map((item) => `  ${JSON.stringify(item)}`)]
      : [`${name}: ${JSON.stringify(value)}`];
  return Object.entries(response)
    .flatMap(field)
    .map((line, index) => `   ${index ? " " : "←"} ${line}`);
}

async function tell(step: Step, connect: (credential?: Credential) => Client): Promise<string> {
  const [control, supplier] = [connect(), connect(demoCredentials.supplier)];
  const identity = { external: "CCC-2026-04817" };
  await step("Start from the default scenario, in a private world.", control, "world.reset", { scenario: "default" });
  const install = {
    client_id: "partly_client_demo",
    client_secret: "secret_demo_8f3a",
    access_code: "ac_demo_valid_15m",
  };
  const repairer = connect(
    await step("The repairer installs the integration.", control, "integrations.insert", install),
  );
  await step("It reads the job: a Corolla with front-end damage.", repairer, "repairer.jobs.get", { identity });
  const { offers } = await step("Three suppliers offer parts for it.", repairer, "repairer.jobs.baskets.latest.get", {
    identity,
  });
  const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
  const { id } = await step(
    "It orders the two genuine parts from Christchurch Toyota.",
    repairer,
    "repairer.procurements.insert",
    { identity, offer_ids },
  );
  await step("The supplier confirms, which issues the invoice.", supplier, "supplier.procurements.confirm", { id });
  const invoice = await step(
    "The repairer checks the invoice against the order.",
    repairer,
    "repairer.invoices.reconcile",
    { procurement_id: id },
  );
  return `The invoice is ${invoice.status.type}: ${invoice.total} ${invoice.currency_code}.`;
}

export const demo: Command = {
  about: "Take a job to a reconciled invoice, showing each request and answer.",
  flags: {
    url: { value: "URL", about: "The sandbox (default: one that is started for the demo)" },
    token: CONNECTION_FLAGS.token,
  },
  async run(invocation) {
    void interrupted().then(() => process.exit(130));
    const own = invocation.text("url") === undefined ? await launchHere() : undefined;
    const options = { tenant: `demo-${crypto.randomUUID()}`, ...(own && { baseUrl: own.url }) };
    const steps: object[] = [];
    const step: Step = async (story, client, method, ...rest) => {
      const [[request], response] = [rest, await client.call(method, ...rest)];
      steps.push({ story, method, request, response });
      const path = client.prepare(method).url.slice(client.url.length);
      if (!invocation.json)
        print([`${steps.length}. ${story}`, `   → POST ${path} ${JSON.stringify(request)}`, ...outline(response), ""]);
      return response;
    };
    try {
      const ending = await tell(step, (credential) => clientFor(invocation, { ...options, credential }));
      print(invocation.json ? JSON.stringify({ tenant: options.tenant, steps }) : ending);
    } finally {
      await own?.stop();
    }
    return EXIT.ok;
  },
};
