// The tenants that this browser has had open, newest first.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ROOT } from "../../root.js";

/** Several sandboxes can share an origin behind a proxy. */
const KEY = `rails-sandbox.recent-tenants ${ROOT.pathname}`;
const MOST = 10;

/** A browser may refuse storage, and then nothing is remembered. */
function remembered(): string[] {
  try {
    return (JSON.parse(localStorage.getItem(KEY) ?? "[]") as unknown[]).filter((name) => typeof name === "string");
  } catch {
    return [];
  }
}

function remember(names: string[]): string[] {
  try {
    localStorage.setItem(KEY, JSON.stringify(names));
  } catch {
    return [];
  }
  return names;
}

export function RecentTenants({ tenant, open }: { tenant: string; open(tenant: string): void }): JSX.Element | null {
  const [names, setNames] = useState<string[]>([]);
  useEffect(() => setNames(remember([...new Set([tenant, ...remembered()])].slice(0, MOST))), [tenant]);
  const others = names.filter((name) => name !== tenant);
  if (others.length === 0) return null;
  const choose = (value: string): void => (value === "forget" ? setNames(remember([])) : open(others[Number(value)]));
  return (
    <select class="recent" aria-label="Recently opened" value="" onChange={(it) => choose(it.currentTarget.value)}>
      <option value="" disabled>
        Recent
      </option>
      {others.map((name, place) => (
        <option key={name} value={place}>
          {name || "the base world"}
        </option>
      ))}
      <option value="forget">Forget these</option>
    </select>
  );
}
