// Every button that changes something: one call of the public API, which it can also show as curl.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Credential } from "../../../js/client.js";
import { asCurl, asCurlOfFile } from "../../../js/curl.js";
import type { MethodName, RequestOf, ResponseOf } from "../../../js/types.js";
import { explain } from "../format.js";
import { useSession } from "../session.js";

interface Props<M extends MethodName> {
  method: M;
  body: RequestOf<M> | File;
  /** Controls need none. */
  as?: Credential;
  primary?: boolean;
  /** What to say when it has worked. */
  done?: string | ((response: ResponseOf<M>) => string);
  onDone?(response: ResponseOf<M>): void;
  children: ComponentChildren;
}

export function Action<M extends MethodName>({
  method,
  body,
  as,
  primary,
  done,
  onDone,
  children,
}: Props<M>): JSX.Element {
  const { connect, tell, showCurl } = useSession();
  const [isBusy, setBusy] = useState(false);
  const client = connect({ credential: as });

  async function act(form: HTMLFormElement | null): Promise<void> {
    if (isBusy || form?.reportValidity() === false) return;
    setBusy(true);
    try {
      const sent = body instanceof File ? new Uint8Array(await body.arrayBuffer()) : JSON.stringify(body);
      const response = (await client.send(method, sent)) as ResponseOf<M>;
      tell({ text: (typeof done === "function" ? done(response) : done) ?? "" });
      onDone?.(response);
    } catch (error) {
      tell({ text: explain(error as Error), isError: true });
    }
    setBusy(false);
  }

  const command = (): string =>
    body instanceof File ? asCurlOfFile(client.prepare(method), body.name) : asCurl(client.prepare(method), body);
  // Enter in a field clicks its form's first submit button, so this serves the keyboard too.
  return (
    <span class={primary ? "action primary" : "action"}>
      <button aria-disabled={isBusy} onClick={(event) => (event.preventDefault(), void act(event.currentTarget.form))}>
        {children}
      </button>
      <button
        type="button"
        class="curl"
        aria-label={`Show ${method} as curl`}
        title="Show as curl"
        onClick={() => showCurl(command())}
      >
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <path d="m3 4 4 4-4 4M9 12h4" />
        </svg>
      </button>
    </span>
  );
}
