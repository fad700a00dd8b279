import { asCurl } from "../curl.js";
import { launch, type Sandbox } from "../launcher.js";
import { SETTINGS } from "../workerd.js";
import { type Command, DEFAULT_PORT, EXIT, interrupted, print, wholeNumber } from "./command.js";

function welcome({ url, credentials, tenant }: Sandbox): string {
  const pairs = Object.entries(credentials).map(([side, pair]) => `  ${side}  ${pair.api_key}  ${pair.integration_id}`);
  return `Rails Sandbox is ready at ${url}

  Console   ${url}/console
  Docs      ${url}/docs
  MCP       ${url}/mcp/my-sandbox

Credentials (API key and integration id):
${pairs.join("\n")}

Make a first call:
${asCurl(tenant("my-sandbox").repairer.prepare("repairer.jobs.list"), {})}
`;
}

export const serve: Command = {
  about: "Run a sandbox on this machine. Settings such as IDLE_SECONDS come from the environment.",
  flags: {
    port: { value: "PORT", about: `0 picks a free one (default: ${DEFAULT_PORT})` },
    host: { value: "HOST", about: "The address to listen on (default: 127.0.0.1)" },
    data: { value: "DIR", about: "Keep the worlds here across restarts (default: keep nothing)" },
    seed: { value: "FILE", about: "An exported world that every tenant starts from" },
  },
  async run(invocation) {
    const { text, json } = invocation;
    const [port, interruption] = [wholeNumber(invocation, "port", 65_535) ?? DEFAULT_PORT, interrupted()];
    const settings = Object.fromEntries(SETTINGS.map((name) => [name, process.env[name]]));
    const sandbox = await launch({ port, host: text("host"), data: text("data"), seed: text("seed"), settings });
    print(json ? JSON.stringify({ url: sandbox.url, credentials: sandbox.credentials }) : welcome(sandbox));
    // Ctrl-C reaches workerd too, which may end before our own signal is handled.
    const crash = sandbox.stopped.then(() => new Promise((resolve) => setTimeout(resolve, 100, "crashed")));
    if (await Promise.race([interruption, crash])) throw new Error("The server ended unexpectedly.");
    await sandbox.stop();
    return EXIT.ok;
  },
};
