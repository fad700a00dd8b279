// What the list of jobs and the list of orders share: a filter, pages, and badges for what needs attention.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import { type Read, useRead } from "../data/use-read.js";
import { Badge, Choice, Field } from "../parts/basics.js";
import { useSession } from "../session.js";

type Attention = Schemas["Attention"];

const PAGE = 30;

/** One without a tone is an ordinary next step, and no trouble. */
const TONES: Record<Attention, string> = {
  disputed: "bad",
  invoice_differs: "bad",
  return_requested: "waiting",
  back_ordered: "waiting",
  out_of_stock: "bad",
  declined: "bad",
  no_offer: "bad",
  to_confirm: "",
  to_reconcile: "",
  to_order: "",
};

const KINDS = Object.keys(TONES) as Attention[];
export const OF_JOBS = KINDS;
export const OF_ORDERS = KINDS.filter((kind) => !["out_of_stock", "declined", "no_offer", "to_order"].includes(kind));

const inWords = (kind: Attention): string => (kind === "back_ordered" ? "back-ordered" : kind.replaceAll("_", " "));

/** All the trouble, or else the next step, or else the status. */
export function Needs({ attention, status }: { attention: Attention[]; status: string }): JSX.Element {
  const trouble = attention.filter((kind) => TONES[kind]);
  const shown = trouble.length > 0 ? trouble : attention.slice(0, 1);
  return (
    <span class="needs">
      {shown.map((kind) => (
        <Badge key={kind} of={inWords(kind)} tone={TONES[kind] || "next"} />
      ))}
      {shown.length === 0 && <Badge of={status} />}
    </span>
  );
}

interface Query {
  query: string;
  attention: Attention[];
  skip: number;
  limit: number;
}

interface Matches<T> {
  items: T[];
  total: number;
  next_skip: number | null;
}

export interface Finder<T> {
  read: Read<Matches<T>>;
  /** It changes when the user turns to another page, filter or context. */
  view: string;
  isFiltered: boolean;
  filter: JSX.Element;
  pager: JSX.Element | false;
}

/** `what` is "jobs" or "orders". The list is read again when the world or `context` changes. */
export function useFinder<T>(
  what: string,
  kinds: Attention[],
  context: unknown,
  search: (query: Query) => Promise<Matches<T>>,
): Finder<T> {
  const { revisions } = useSession();
  const [{ words, need, skip }, set] = useState({ words: "", need: "", skip: 0 });
  const attention = kinds.filter((kind) => need === kind || need === "any" || (need === "trouble" && TONES[kind]));
  const query = { query: words.slice(0, 200), attention, skip, limit: PAGE };
  const view = JSON.stringify([context, query]);
  const read = useRead(what, `${revisions.world} ${view}`, () => search(query));
  const total = read.data?.total ?? 0;
  // A page of large records is shorter.
  const end = read.data?.next_skip ?? total;
  const turnTo = (place: number): void => set({ words, need, skip: place });
  useEffect(() => void (skip > 0 && skip >= total && turnTo(0)), [read.data]);

  const filter = (
    <div class="row finder">
      <Field
        bare
        label={`Filter the ${what}`}
        type="search"
        placeholder="Reference, claim, plate"
        value={words}
        set={(value) => set({ words: value, need, skip: 0 })}
      />
      <Choice
        bare
        label={`Show these ${what}`}
        value={need}
        set={(value) => set({ words, need: value, skip: 0 })}
        options={[
          ["", `All ${what}`],
          ["any", "Needs attention"],
          ["trouble", "In trouble"],
          ...kinds.map((kind): [string, string] => [kind, `– ${inWords(kind)}`]),
        ]}
      />
    </div>
  );
  const pager = (skip > 0 || end < total) && (
    <div class="pager">
      <button
        type="button"
        data-repeats
        aria-label={`Previous ${what}`}
        disabled={skip === 0}
        onClick={() => turnTo(Math.max(0, skip - PAGE))}
      >
        ‹
      </button>
      <small>
        {skip + 1}–{end} of {total}
      </small>
      <button
        type="button"
        data-repeats
        aria-label={`Next ${what}`}
        disabled={end >= total}
        onClick={() => turnTo(end)}
      >
        ›
      </button>
    </div>
  );
  return { read, view, isFiltered: Boolean(words || need), filter, pager };
}
