import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Events } from "./events.js";
import { Report } from "./report.js";
import { Requests } from "./requests.js";

const TABS = ["Requests", "Webhooks", "Report"];

export function Inspector(): JSX.Element {
  const [tab, setTab] = useState(TABS[0]);
  const [filter, setFilter] = useState("");
  const show = (name: string, only = ""): void => {
    setTab(name);
    setFilter(only);
    document.getElementById(`tab-${name}`)?.focus();
  };
  const step = ({ key }: KeyboardEvent): void => {
    const offset = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[key];
    if (offset) show(TABS[(TABS.indexOf(tab) + offset) % TABS.length]);
  };
  return (
    <section class="panel inspector" aria-labelledby="inspector-title">
      <div class="panel-head">
        <h2 id="inspector-title">Inspector</h2>
        <div role="tablist" onKeyDown={step}>
          {TABS.map((name) => (
            <button
              type="button"
              key={name}
              id={`tab-${name}`}
              role="tab"
              aria-selected={name === tab}
              tabIndex={name === tab ? 0 : -1}
              onClick={() => show(name)}
            >
              {name}
            </button>
          ))}
        </div>
      </div>
      <div class="panel-body" role="tabpanel" aria-labelledby={`tab-${tab}`}>
        {tab === "Requests" && <Requests {...{ filter, setFilter }} />}
        {tab === "Webhooks" && <Events {...{ filter, setFilter }} />}
        {tab === "Report" && <Report show={show} />}
      </div>
    </section>
  );
}
