// A list of what has happened, newest first. It reads only the latest, until a filter or the user asks for more.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LARGEST_PAGE, newestFirst } from "../data/reads.js";
import { useRead } from "../data/use-read.js";
import { Empty, Loaded, Some } from "../parts/basics.js";

interface Props<T> {
  revision: number;
  list(query: { latest?: number; page?: { limit: number } }): AsyncIterable<T>;
  /** Absent while nothing is filtered. */
  keep: ((item: T) => boolean) | undefined;
  empty: string;
  children: (item: T) => JSX.Element;
}

const LATEST = 30;

export function Log<T>({ revision, list, keep, empty, children }: Props<T>): JSX.Element {
  const [wantsOlder, setWantsOlder] = useState(false);
  const needsAll = wantsOlder || keep !== undefined;
  const read = useRead("log", `${revision} ${needsAll}`, () =>
    newestFirst(list(needsAll ? LARGEST_PAGE : { latest: LATEST })),
  );
  return (
    <Loaded read={read}>
      {(items) => {
        const kept = keep ? items.filter(keep) : items;
        if (kept.length === 0) return <Empty>{items.length === 0 ? empty : "Nothing matches."}</Empty>;
        return (
          <div class="entries">
            <Some of={kept} step={100}>
              {children}
            </Some>
            {!needsAll && items.length === LATEST && (
              <button type="button" class="more" onClick={() => setWantsOlder(true)}>
                Show older
              </button>
            )}
          </div>
        );
      }}
    </Loaded>
  );
}
