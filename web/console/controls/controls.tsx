// The drawer of controls. It is not modal, so that what they do can be watched beside it.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Autopilot } from "./autopilot.js";
import { Clock } from "./clock.js";
import { Faults } from "./faults.js";
import { Copies, Scenario } from "./world.js";

export function Controls({ open, close }: { open(tenant: string): void; close(): void }): JSX.Element {
  const drawer = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    drawer.current?.focus();
    return () => document.getElementById("show-controls")?.focus();
  }, []);
  return (
    <section
      ref={drawer}
      class="drawer"
      tabIndex={-1}
      aria-labelledby="controls-title"
      onKeyDown={({ key }) => key === "Escape" && close()}
    >
      <div class="panel-head">
        <h2 id="controls-title">Controls</h2>
        <button type="button" onClick={close}>
          Close
        </button>
      </div>
      <Scenario />
      <Clock />
      <Faults />
      <Autopilot />
      <Copies open={open} />
    </section>
  );
}
