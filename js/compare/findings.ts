// What a comparison finds. The order of the kinds is the order in which they are shown.
export const HEADINGS = {
  missing_method: "Methods that the real API lacks",
  refused: "Calls that it would refuse",
  request_differs: "Requests that differ",
  unknown_field: "Request fields that it doesn't have",
  not_sent: "Fields of our answers that it would not send",
  answer_differs: "Answers that differ",
  only_real: "Methods that only the real API has",
  refused_here_too: "Calls that the sandbox refused too",
  not_checked: "Not checked",
};

export type Kind = keyof typeof HEADINGS;

export interface Finding {
  kind: Kind;
  /** Empty if it concerns the whole document. */
  method: string;
  /** The field, or empty. */
  path: string;
  /** Empty where the kind says it all. */
  reason: string;
  /** The calls in the journal that it is true of. */
  request_ids: string[];
}

export type Note = (kind: Kind, path?: string, reason?: string) => void;

/** Gathers findings, each once. */
export class Findings {
  readonly #all = new Map<string, Finding>();

  about(method: string, requestId?: string): Note {
    return (kind, path = "", reason = "") => {
      const key = JSON.stringify([kind, method, path, reason]);
      const finding = this.#all.get(key) ?? { kind, method, path, reason, request_ids: [] };
      if (requestId && finding.request_ids.at(-1) !== requestId) finding.request_ids.push(requestId);
      this.#all.set(key, finding);
    };
  }

  list(): Finding[] {
    return Object.keys(HEADINGS).flatMap((kind) => [...this.#all.values()].filter((it) => it.kind === kind));
  }
}
