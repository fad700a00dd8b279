// Reads from a raw request what the drill needs to know of it.
import { headerPairs } from "../engine/header-lines.js";

export interface Sighting {
  tenant: string;
  /** An API method. */
  method: string | undefined;
  /** Such as `world.reset` or `subscribe`. */
  control: string | undefined;
  integrationId: string | undefined;
  isObserver: boolean;
}

const ROUTE = /^https?:\/\/[^/]*(?:\/t\/([^/?]+))?\/(?:api\/2026-01\/([^/?]+)|__(?:sandbox|webhooks)\/([^/?]+))/i;

/** Nothing for a request that is for no method, or that the sandbox will refuse for its address. */
export function sight(verb: string, url: string, headerLines: string): Sighting | undefined {
  const route = verb === "POST" ? ROUTE.exec(url) : null;
  if (!route) return undefined;
  const [, inPath, method, control] = route;
  const headers = new Map(headerPairs(headerLines));
  try {
    return {
      tenant: inPath === undefined ? (headers.get("x-partifact-tenant") ?? "") : decodeURIComponent(inPath),
      method,
      control,
      integrationId: headers.get("partly-integration-id")?.trim().toLowerCase(),
      isObserver: /^(1|true)$/i.test(headers.get("x-partifact-observer") ?? "") && isRead(method ?? ""),
    };
  } catch {
    return undefined;
  }
}

export const isRead = (method: string): boolean => /\.(get|list|search|prepare)$/.test(method);
