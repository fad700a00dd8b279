// Small helpers for putting results into words.

export const plural = (noun: string): string => noun + (noun.endsWith("s") ? "es" : "s");

export const counted = (count: number, noun: string): string => `${count} ${count === 1 ? noun : plural(noun)}`;

/** Such as `0.4 s` or `33 s`. */
export const inSeconds = (ms: number): string => `${Number((ms / 1000).toFixed(ms < 3000 ? 1 : 0))} s`;

export const andMore = (items: string[], most: number): string[] =>
  items.length > most ? [...items.slice(0, most), `and ${items.length - most} more`] : items;

/** For HTML and XML. The latter has no way at all to write most control characters. */
export const escaped = (text: string): string =>
  text
    .replaceAll(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replaceAll(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);

export function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** A usual reason that a script with nothing left to do goes on running. */
export const UNREAD_BODY = "a response body that is never read can keep a Node process from exiting";
