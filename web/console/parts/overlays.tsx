// What appears over the page.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Outcome } from "../session.js";
import { Code, Copy } from "./basics.js";

export function CurlDialog({ command, close }: { command: string; close(): void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby="curl-title" onClose={close}>
      <h2 id="curl-title">This call as curl</h2>
      <Code value={command} />
      <form method="dialog" class="row">
        <Copy text={command}>Copy</Copy>
        <button>Close</button>
      </form>
    </dialog>
  );
}

/** An error stays until it is dismissed. */
export function Toast({ outcome, close }: { outcome: Outcome | undefined; close(): void }): JSX.Element {
  useEffect(() => {
    const timer = outcome?.isError ? undefined : setTimeout(close, 4000);
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <div class="toasts" role="status">
      {outcome?.text && (
        <p class={outcome.isError ? "notice bad" : "notice"}>
          {outcome.text}{" "}
          <button type="button" onClick={close}>
            Dismiss
          </button>
        </p>
      )}
    </div>
  );
}
