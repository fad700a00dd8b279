import { useEffect, useMemo, useState } from "preact/hooks";
import { ApiError } from "../../../js/errors.js";

export interface Read<T> {
  /** Stays while it is read again, and after that fails. */
  data?: T;
  error?: Error;
  retry(): void;
}

/** A busy tenant changes far more often than anyone can look. */
const PAUSE_MS = 250;

/** Every id that is read comes from a list, so a missing one means that a reset came between. The new list is on its way. */
const isOvertaken = (error: Error | undefined): boolean => error instanceof ApiError && error.type === "not_found";

/** Loads what `subject` names, and again whenever `revision` changes, but never twice at once. */
export function useRead<T>(subject: string, revision: unknown, load: () => Promise<T>): Read<T> {
  const [result, setResult] = useState<{ subject: string; data?: T; error?: Error }>();
  const reader = useMemo(() => ({ load, isWanted: true, isRunning: false, isStale: false }), [subject]);
  reader.load = load;

  async function run(): Promise<void> {
    reader.isStale = true;
    if (reader.isRunning) return;
    reader.isRunning = true;
    while (reader.isStale && reader.isWanted) {
      reader.isStale = false;
      const outcome = await reader.load().then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (reader.isWanted && !isOvertaken(outcome.error))
        setResult((before) => ({ ...(before?.subject === subject && before), subject, ...outcome }));
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    reader.isRunning = false;
  }

  useEffect(() => () => void (reader.isWanted = false), [reader]);
  useEffect(() => void run(), [reader, revision]);
  return { ...(result?.subject === subject && result), retry: () => void run() };
}
