import { send, tenant } from "./api.js";
import { ownServer } from "./server.js";

/** Starts breakable-worker.js for the current test. */
export async function startBreakable(variables) {
  const server = await ownServer({ host: "workerd", variables, script: "tests/wire/support/breakable-worker.js" });
  const breakWith = (fault) => send(`${server.url}/break`, { method: "POST", body: JSON.stringify(fault) });
  return {
    server,
    world: tenant(server.url),
    breakWith,
    mend: () => breakWith({}),
    gauges: async () => (await send(`${server.url}/gauges`)).body,
    invocations: async () => (await send(`${server.url}/subrequests`)).body,
  };
}
