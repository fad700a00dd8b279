// What every part of the page needs.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Client, Credential } from "../js/client.js";
import type { Overview } from "./data/reads.js";
import type { Revisions } from "./data/watch.js";

/** Makes a client for the open tenant. The page's own reads are all made as an observer. */
export type Connect = (options: { credential?: Credential; observer?: boolean }) => Client;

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
