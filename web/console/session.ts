// What every part of the page needs.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Connect, Overview } from "./data/reads.js";
import type { Revisions } from "./data/watch.js";

export interface Session {
  connect: Connect;
  overview: Overview;
  revisions: Revisions;
  /** Tells the user how a button's call went. */
  tell(outcome: Outcome): void;
  showCurl(command: string): void;
}

export interface Outcome {
  text: string;
  isError?: boolean;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => useContext(SessionContext)!;
