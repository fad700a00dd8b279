// The console's entry: which tenant it shows, and with which token.
import { type JSX, render } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { createClient } from "../../js/client.js";
import { fromRoot, ROOT } from "../root.js";
import { Page } from "./page.js";
import type { Connect } from "./data/reads.js";
import { addressOf, type Place, placeInAddress, unguessableName } from "./place.js";
import { TenantForm } from "./top/header.js";
import "./styles/index.css";

function Console(): JSX.Element {
  const [place, setPlace] = useState(placeInAddress);
  const [token, setToken] = useState<string>();
  const { tenant } = place;
  useEffect(() => addEventListener("popstate", () => setPlace(placeInAddress())), []);
  useLayoutEffect(() => history.replaceState(null, "", addressOf(place)), [place]);
  const open = (name = unguessableName()): void => {
    if (name === tenant) return;
    history.pushState(null, "", location.href);
    setPlace({ tenant: name, side: place.side });
  };
  const go = (change: Partial<Place>): void => setPlace((before) => ({ ...before, ...change }));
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
  return <Page key={JSON.stringify([tenant, token])} {...{ place, go, token, connect, open, setToken }} />;
}

// The address is about to change, and a relative link would then lead elsewhere.
document.querySelector("link[rel=icon]")?.setAttribute("href", fromRoot("assets/icon.svg"));
render(<Console />, document.getElementById("console")!);
