// Checks the calls in a journal against the real API's document.
import type { Schemas as Records } from "../types.js";
import type { Api, Method } from "./api.js";
import { compareBodies, NO_FIELDS, type Pair } from "./differences.js";
import type { Findings, Kind, Note } from "./findings.js";
import { entriesOf, fieldPath, itemPath } from "./json.js";
import type { Direction } from "./schemas.js";
import { unknownFields } from "./shape.js";
import { type Misfit, Validator } from "./validator.js";

export type Call = Records["JournalEntry"];

const MASK = "***";
const isMasked = (value: unknown): boolean => typeof value === "string" && value.includes(MASK);

/** The body was wrong, or the name: a mistake, or a test of error handling, and no news of the real API. */
const wasRefusedAsMalformed = ({ status, response }: Call): boolean =>
  [400, 405, 413].includes(status) || (response as { type?: unknown } | null)?.type === "unknown_method";

function maskedPaths(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => maskedPaths(item, itemPath(path)));
  if (isMasked(value)) return [path];
  return entriesOf(value).flatMap(([name, inner]) => maskedPaths(inner, fieldPath(path, name)));
}

/** The journal gives a body as text if it is not whole JSON. */
function whyUnreadable(body: unknown): string | undefined {
  if (typeof body !== "string") return undefined;
  if (body.includes("… [cut:")) return "was cut in the journal";
  return isMasked(body) ? "was masked in the journal" : "is not a JSON object";
}

class CallChecker {
  readonly #apis: Pair<Api>;
  readonly #validator: Validator;

  constructor(apis: Pair<Api>) {
    this.#apis = apis;
    this.#validator = new Validator(apis.real.schemas);
  }

  check(call: Call, note: Note): void {
    const real = this.#apis.real.methods.get(call.method);
    const failure = (kind: Kind): Kind => (wasRefusedAsMalformed(call) ? "refused_here_too" : kind);
    if (!real) return note(failure("missing_method"));
    // A method that only the real API has got no verdict here.
    const refused = this.#apis.ours.methods.has(call.method) ? failure("refused") : "refused";
    if (real.verb !== "POST") return note(refused, "", `takes ${real.verb}, not POST`);
    for (const header of real.otherHeaders)
      note("not_checked", "", `it needs the header ${header}, and the journal keeps no headers`);
    this.#checkRequest(call, real, refused, note);
    if (call.status === 200 && call.fault !== "malformed" && call.fault !== "unknown_fields")
      this.#checkAnswer(call, real, note);
  }

  #checkRequest({ request }: Call, real: Method, refused: Kind, note: Note): void {
    const unreadable = whyUnreadable(request);
    if (unreadable) return note("not_checked", "", `the request ${unreadable}`);
    const misfits = this.#misfits(real, "request", request, note);
    for (const { path, reason } of misfits) note(refused, path, reason);
    for (const path of unknownFields(request, [real.request ?? NO_FIELDS], this.#apis.real.schemas))
      if (!misfits.some((misfit) => misfit.path === path)) note("unknown_field", path);
  }

  #checkAnswer({ method, response }: Call, real: Method, note: Note): void {
    const unreadable = whyUnreadable(response);
    const ours = this.#apis.ours.methods.get(method);
    if (unreadable) {
      note("not_checked", "", `the answer ${unreadable}, so only its schema was compared`);
      return ours && compareBodies(this.#apis, { ours, real }, "response", note);
    }
    for (const path of unknownFields(response, [real.response ?? NO_FIELDS], this.#apis.real.schemas))
      note("not_sent", path);
    // A field that only the real answer has breaks no client, and one that only ours has is noted above.
    const isOfValue = ({ value }: Misfit): boolean => value !== undefined;
    for (const { path, reason } of this.#misfits(real, "response", response, note).filter(isOfValue))
      note("answer_differs", path, reason);
  }

  #misfits(real: Method, direction: Direction, body: unknown, note: Note): Misfit[] {
    const schema = real[direction];
    if (!schema) return [];
    for (const path of maskedPaths(body)) note("not_checked", path, "was masked in the journal");
    try {
      return this.#validator.misfits(schema, body).filter((it) => it.keyword === "type" || !isMasked(it.value));
    } catch (error) {
      note("not_checked", "", `the schema of its ${direction} is broken: ${(error as Error).message}`);
      return [];
    }
  }
}

export function compareCalls(apis: Pair<Api>, calls: Call[], findings: Findings): void {
  const checker = new CallChecker(apis);
  for (const call of calls) checker.check(call, findings.about(call.method, call.id));
}
