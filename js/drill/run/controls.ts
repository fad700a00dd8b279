// Calls a core's controls and gets the answer at once, so that nothing can come between a fault and its call.
import type { Caller, Core } from "../../engine/core.js";
import { DIRECT_URL } from "../../engine/direct-fetch.js";
import type { MethodName, RequestOf, ResponseOf } from "../../types.js";

export interface Controls {
  /** Nothing if it is refused. */
  attempt<M extends MethodName>(method: M, body: RequestOf<M>): ResponseOf<M> | undefined;
  call<M extends MethodName>(method: M, body: RequestOf<M>): ResponseOf<M>;
}

export function controlsOf(serve: Core["serve"], tenant: string, token: string | undefined): Controls {
  const base = `${DIRECT_URL}${tenant && `/t/${encodeURIComponent(tenant)}`}/__sandbox`;
  // As an observer, a read seeds no world.
  const headers = `x-partifact-observer:1\nauthorization:Bearer ${token?.trim() ?? ""}`;

  function send(method: string, body: unknown): { status: number; text: string } {
    let answer = { status: 0, text: "no answer" };
    const caller: Caller = {
      respond: (status, _, text) => void (answer = { status, text }),
      accept: () => undefined,
      abandon: () => {},
    };
    serve(caller, "POST", `${base}/${method}`, headers, new TextEncoder().encode(JSON.stringify(body)));
    return answer;
  }

  return {
    attempt(method, body) {
      const { status, text } = send(method, body);
      return status === 200 ? JSON.parse(text) : undefined;
    },
    call(method, body) {
      const { status, text } = send(method, body);
      if (status !== 200) throw new Error(`The sandbox refused ${method}: ${text}`);
      return JSON.parse(text);
    },
  };
}
