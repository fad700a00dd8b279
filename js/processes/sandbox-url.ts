// The variables that lead a user's command to its sandbox, and past any proxy.

const LOOPBACK = ["localhost", "127.0.0.1", "::1"];

function hostsWithoutProxy({ no_proxy, NO_PROXY }: NodeJS.ProcessEnv, url: string): string {
  // A program reads one of the two spellings, so each gets what either had.
  const given = [no_proxy, NO_PROXY].flatMap((list) => list?.split(/[\s,]+/) ?? []).filter(Boolean);
  // A star means every host, but only if it stands alone.
  if (given.includes("*")) return "*";
  return [...new Set([...given, ...LOOPBACK, new URL(url).hostname.replaceAll(/[[\]]/g, "")])].join(",");
}

export function leadingTo(url: string, environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // With no proxy in a variable, `no_proxy` would make Python ignore the one in the system's settings.
  const hasProxy = Object.entries(environment).some(([name, value]) => value && /^(https?|all)_proxy$/i.test(name));
  const hosts = hasProxy && hostsWithoutProxy(environment, url);
  return { ...environment, RAILS_SANDBOX_URL: url, ...(hosts && { no_proxy: hosts, NO_PROXY: hosts }) };
}
