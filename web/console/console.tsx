// The console's entry: which tenant it shows, and with which token.
import { type JSX, render } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { createClient } from "../../js/client.js";
import { fromRoot, ROOT } from "../root.js";
import { Page } from "./page.js";
import type { Connect } from "./data/reads.js";
import { TenantForm } from "./top/header.js";
import "./styles/index.css";

/** Unlike `randomUUID`, this works on plain http too. */
function unguessableName(): string {
  return `console-${Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

const addressOf = (tenant: string): string => fromRoot(`console?tenant=${encodeURIComponent(tenant)}`);

/** An empty `tenant=` is the base world. With no name at all, a new one goes into the address. */
function tenantInAddress(): string {
  const prefix = location.pathname.slice(ROOT.pathname.length).match(/^t\/([^/]+)\//)?.[1];
  const named = new URLSearchParams(location.search).get("tenant") ?? (prefix && decodeURIComponent(prefix));
  const tenant = named ?? unguessableName();
  history.replaceState(null, "", addressOf(tenant));
  return tenant;
}

function Console(): JSX.Element {
  const [tenant, setTenant] = useState(tenantInAddress);
  const [token, setToken] = useState<string>();
  useEffect(() => addEventListener("popstate", () => setTenant(tenantInAddress())), []);
  const open = (name = unguessableName()): void => {
    history.pushState(null, "", addressOf(name));
    setTenant(name);
  };
  const connect = useMemo<Connect>(
    () => (options) => createClient({ baseUrl: ROOT.href, tenant, token, ...options }),
    [tenant, token],
  );

  try {
    connect({});
  } catch (error) {
    return (
      <main class="gate">
        <h1>This tenant can't be opened</h1>
        <p role="alert">{(error as Error).message}.</p>
        <TenantForm key={tenant} tenant={tenant} open={open} />
      </main>
    );
  }
  return <Page key={JSON.stringify([tenant, token])} {...{ tenant, token, connect, open, setToken }} />;
}

// The address is about to change, and a relative link would then lead elsewhere.
document.querySelector("link[rel=icon]")?.setAttribute("href", fromRoot("assets/icon.svg"));
render(<Console />, document.getElementById("console")!);
