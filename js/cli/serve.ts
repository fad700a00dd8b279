import { createClient } from "../client.js";
import { asCurl } from "../curl.js";
import { launchHere, type Sandbox } from "../launcher.js";
import { type Command, DEFAULT_PORT, EXIT, interrupted, type Invocation, print, wholeNumber } from "./command.js";
import { SCENARIO_FLAG, withScenario } from "./scenario-flag.js";

/** The engine has already judged the setting. */
function publicUrlFrom(setting: string | undefined): string | undefined {
  return setting?.trim() ? new URL(setting.trim()).href.replace(/\/+$/, "") : undefined;
}

function welcome({ url: ownUrl, credentials }: Sandbox, publicUrl: string | undefined): string[] {
  const url = publicUrl ?? ownUrl;
  const repairer = createClient({ baseUrl: url, tenant: "my-sandbox", credential: credentials.repairer });
  const pairs = Object.entries(credentials).map(([side, pair]) => `  ${side}  ${pair.api_key}  ${pair.integration_id}`);
  return `Rails Sandbox is ready at ${url}${publicUrl ? `, and listens at ${ownUrl}` : ""}

  Console   ${url}/console
  Docs      ${url}/docs
  MCP       ${url}/mcp/my-sandbox

Credentials (API key and integration id):
${pairs.join("\n")}

Make a first call:
${asCurl(repairer.prepare("repairer.jobs.list"), {})}
`.split("\n");
}

export function launchAsAsked(invocation: Invocation, port: number | undefined): Promise<Sandbox> {
  const [host, data, seed] = ["host", "data", "seed"].map(invocation.text);
  return withScenario(invocation, (settings) => launchHere({ port, host, data, seed, settings }));
}

export const serve: Command = {
  about: "Run a sandbox on this machine. Settings such as IDLE_SECONDS come from the environment.",
  flags: {
    port: { value: "PORT", about: `0 picks a free one (default: ${DEFAULT_PORT})` },
    host: { value: "HOST", about: "The address to listen on (default: 127.0.0.1 and ::1)" },
    data: { value: "DIR", about: "Keep the worlds here across restarts (default: keep nothing)" },
    scenario: SCENARIO_FLAG,
    seed: { value: "FILE", about: "An exported world that every tenant starts from" },
  },
  async run(invocation) {
    const [port, interruption] = [wholeNumber(invocation, "port", 65_535) ?? DEFAULT_PORT, interrupted()];
    const sandbox = await launchAsAsked(invocation, port);
    const [{ url, credentials }, public_url] = [sandbox, publicUrlFrom(process.env.PUBLIC_URL)];
    print(invocation.json ? JSON.stringify({ url, public_url, credentials }) : welcome(sandbox, public_url));
    const code = await Promise.race([interruption.then(() => EXIT.ok), sandbox.stopped.then(() => EXIT.unavailable)]);
    await sandbox.stop();
    return code;
  },
};
