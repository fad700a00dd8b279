// Where a run's sandbox listens: on a port of its own, or at one address for all runs.
import type { Answerer } from "../../engine/core.js";
import { listen, type Listener } from "../../engine/listen.js";

export interface Address {
  open(sandbox: Answerer): Promise<Listener>;
  close(): Promise<void>;
}

type Log = (text: string) => void;

export const freshPorts = (log: Log): Address => ({
  open: (sandbox) => listen(sandbox, { host: undefined, port: 0 }, log),
  close: async () => {},
});

/** Connections stay open from run to run, since an app keeps them in its pool. */
export async function oneAddress(wanted: Parameters<typeof listen>[1], log: Log): Promise<Address> {
  let current: Answerer | undefined;
  const switchboard: Answerer = {
    get largestBody() {
      return current?.largestBody ?? 0;
    },
    serve: (caller, ...request) => (current ? current.serve(caller, ...request) : caller.abandon()),
  };
  const { url, close } = await listen(switchboard, wanted, log);
  return {
    async open(sandbox) {
      current = sandbox;
      return { url, close: async () => {} };
    },
    close,
  };
}
