import { type CallArguments, type Client, type Credential, demoCredentials } from "../client.js";
import { launchHere } from "../launcher.js";
import type { MethodName, ResponseOf } from "../types.js";
import { clientFor, type Command, CONNECTION_FLAGS, EXIT, interrupted, print, UsageError } from "./command.js";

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

type Connect = (credential?: Credential) => Client;

const DEMO_CLIENT = { client_id: "partly_client_demo", client_secret: "secret_demo_8f3a" };
const INSTALLS = "The repairer installs the integration.";

/** The repairer's client, and the job that the story is about. */
type Beginning = { repairer: Client; identity: { external: string } };

async function beginAfresh(step: Step, connect: Connect): Promise<Beginning> {
  const [control, identity] = [connect(), { external: "CCC-2026-04817" }];
  await step("Start from the default scenario, in a private world.", control, "world.reset", { scenario: "default" });
  const install = { ...DEMO_CLIENT, access_code: "ac_demo_valid_15m" };
  const repairer = connect(await step(INSTALLS, control, "integrations.insert", install));
  await step("It reads the job: a Corolla with front-end damage.", repairer, "repairer.jobs.get", { identity });
  return { repairer, identity };
}

/** A reset would lose what the tenant holds, so the demo adds a job of its own. */
async function beginInUsedWorld(step: Step, connect: Connect): Promise<Beginning> {
  const [control, identity] = [connect(), { external: `DEMO-${crypto.randomUUID().slice(0, 8).toUpperCase()}` }];
  const { access_code } = await step("The repairer consents, which gives a code.", control, "access-codes.insert", {});
  const repairer = connect(await step(INSTALLS, control, "integrations.insert", { ...DEMO_CLIENT, access_code }));
  const data = { vehicle: { plate: "LTR482" } };
  await step("It opens a job for a Corolla.", repairer, "repairer.jobs.insert", { identity, data });
  const parts = [{ name: "Front bumper cover" }, { name: "Headlamp left" }];
  await step("It adds the damaged parts.", repairer, "repairer.jobs.parts.insert", { identity, parts });
  return { repairer, identity };
}

async function tell(step: Step, connect: Connect, { repairer, identity }: Beginning): Promise<string> {
  const supplier = connect(demoCredentials.supplier);
  const { offers } = await step("Suppliers offer parts for it.", repairer, "repairer.jobs.baskets.latest.get", {
    identity,
  });
  const offer_ids = offers.filter((offer) => offer.condition === "oem").map((offer) => offer.id);
  if (offer_ids.length === 0)
    throw new UsageError(
      "This tenant has no genuine offers for the demo's job. Give --tenant a name that is not in use.",
    );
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
    tenant: { value: "NAME", about: "The world to play in. If it is in use, a job is added (default: a new one)" },
    token: CONNECTION_FLAGS.token,
  },
  async run(invocation) {
    void interrupted().then(() => process.exit(130));
    const own = invocation.text("url") === undefined ? await launchHere() : undefined;
    const options = {
      tenant: invocation.text("tenant") ?? `demo-${crypto.randomUUID()}`,
      ...(own && { baseUrl: own.url }),
    };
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
      const connect: Connect = (credential) => clientFor(invocation, { ...options, credential });
      const { expires_at } = await clientFor(invocation, { ...options, observer: true }).call("world.get");
      const ending = await tell(step, connect, await (expires_at ? beginInUsedWorld : beginAfresh)(step, connect));
      print(invocation.json ? JSON.stringify({ tenant: options.tenant, steps }) : ending);
    } finally {
      await own?.stop();
    }
    return EXIT.ok;
  },
};
