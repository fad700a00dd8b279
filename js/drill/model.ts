// The types that the drill's stages hand to each other.
import type { Exit } from "../processes/exit.js";
import type { Output } from "../processes/output.js";
import type { Schemas } from "../types.js";
import type { Baseline } from "./clean/baseline.js";

export type Side = Schemas["Role"];
export type FaultType = Schemas["FaultType"];

/** The user's choices that hold for a whole drill. */
export interface Settings {
  side: Side;
  isDeep: boolean;
  /** How long a client may wait for an answer, or pause before a retry. */
  patienceMs: number;
  /** Whether each run starts an app of its own. */
  startsApp: boolean;
  /** Whether the command that starts it has `$PORT` in it. */
  appNamesPort: boolean;
  /** Whether a command of the user's checks each run's outcome. */
  hasCheck: boolean;
  /** Whether all runs have one URL. They must then take turns, and an app may outlive them. */
  hasOneAddress: boolean;
}

// What is done to a run

/** Calls and events are those of the troubled side. `nth` counts from 1, among those of one method or type. */
export type Place =
  /** With `among`, only the calls for which that holds are counted. It gets the run's calls so far. */
  | { kind: "call"; method: string; nth: number; among?(call: Call, calls: Call[]): boolean }
  | { kind: "calls"; method?: string }
  /** The next call of a method, once the injection before this one has struck. */
  | { kind: "retry"; method: string }
  /** `gapMs` is how long the next event took to come in a clean run. */
  | { kind: "event"; type?: string; nth: number; gapMs?: number }
  | { kind: "events" }
  | { kind: "world" };

export type Action =
  /** `onlyCaller` keeps a fault that goes on away from other integrations. `afterMs` first holds the call. */
  | { kind: "fault"; effect: Schemas["FaultEffect"]; onlyCaller?: boolean; afterMs?: number }
  /** Once a call has taken effect or an event has been acknowledged, the app is killed and started again. */
  | { kind: "kill" }
  /** At the same moment, the app is only stopped for a while, and loses nothing. */
  | { kind: "pause"; ms: number }
  /** A call runs, and only the head and half of its answer come. */
  | { kind: "stall" }
  /** Once a call has run, the world's clock jumps, so that the autopilot answers it at once. */
  | { kind: "skip ahead"; seconds: number }
  /** An event waits until `count` later ones about its record have been answered. */
  | { kind: "hold for later events"; count: number; mostMs: number }
  /** An event has text beyond ASCII, and comes in pieces that are cut inside its characters. */
  | { kind: "split"; isWhole?: boolean }
  /** A forgery is about the record with this id. */
  | { kind: "forge record"; id: string }
  /** What parts cost under a fault that changes prices. */
  | { kind: "prices"; prices: ChosenPrice[] }
  /** Once the trouble is over, the test runs again: `once`, or until the app has done new work and the test passes. */
  | { kind: "test again"; once?: boolean }
  /** A refused event is sent again sooner than a real retry would come. */
  | { kind: "resend soon" }
  /** After a troubled call, an event waits for the next, so that it comes from the client and not from a handler. */
  | { kind: "hold for next call" }
  /** The calls of an event's handler take a little longer, so that its race comes out the same each time. */
  | { kind: "slow handler" };

/** The engine's setting `CHOSEN_PRICES` is a list of these. */
export interface ChosenPrice {
  name: string;
  usual: string;
  price: string;
}

/** A fault of the core, or something that only the drill does. */
export type Met = FaultType | Action["kind"];

export interface Injection {
  place: Place;
  action: Action;
}

export interface RunPlan {
  injections: Injection[];
  /** How long a client may wait for an answer. */
  patienceMs: number;
  /** How many runs may share the machine with it, itself included. */
  jobs: number;
  /** For the whole command. It starts anew at a troubled call, and when a client gives up on a silent one. */
  totalMs: number;
  /** For a stretch with no request and no output. */
  quietMs?: number;
  /** From the trouble's start, where what the command does after that doesn't count. */
  enoughMs?: number;
  /** For the app to listen, and for the user's check. */
  appMs: number;
  /** Whether an app gets to finish its work after the command's end. */
  settles?: boolean;
  /** After that, the app is watched while this holds. Times are those of a trace. */
  watchesWhile?(calls: Call[], commandEndedAt: number, now: number, worlds: () => Trace["worlds"]): boolean;
}

/** Runs the user's command once. It rejects once the drill is interrupted, or if a hook of the user's fails. */
export type Runner = (plan: RunPlan) => Promise<Trace>;

// What a run leaves. It is plain JSON, and its times are milliseconds since the run began.

export interface Call {
  method: string;
  isRead: boolean;
  /** Whether it is of the troubled side. */
  isOwn: boolean;
  /** Its place among its side's calls of this method, from 1. */
  nth: number;
  body: string;
  /** Which of the headers that the API needs it had. */
  headers: string[];
  /**
   * The command runs during `test`. After that an app may `settle`, and the drill may `watch` it. With the trouble `over`,
   * the command may run `again`. Last comes the user's `check`, during which no read is noted.
   */
  phase: "test" | "settle" | "watch" | "over" | "again" | "check";
  at: number;
  /** When it was answered or dropped, or the client gave up on it. */
  endedAt?: number;
  /** Left out if no answer came. */
  status?: number;
  response?: string;
  requestId?: string;
  /** What it met, if anything. */
  met?: Met;
}

export interface Delivery {
  at: number;
  endedAt: number;
  /** Left out if no answer came. */
  status?: number;
  error?: string;
  /** False if nothing listened. */
  hasArrived: boolean;
  /** True for the one that a fault has added to the event's own. */
  isExtra?: boolean;
}

/** An event that was meant for a consumer of the troubled side. */
export interface Event {
  type: string;
  /** The id of the record that it is about. */
  record?: string;
  /** The same for the events of one consumer in one world. */
  stream: string;
  /** The time in its body: when it was last sent, or else when it was due. */
  at: number;
  deliveries: Delivery[];
  met?: Met;
}

export interface Downtime {
  at: number;
  backAt: number;
  /** True if it still listened after SIGKILL, as an app in a container does. */
  hasSurvived?: boolean;
  /** Why it didn't come up again, in words that follow "the app". */
  failure?: string;
  /** The test's requests that were cut off, and sent again. */
  resent: string[];
}

export interface CommandEnd {
  /** Left out if it never ran. */
  exit?: Exit;
  /** Why the drill ended it, if it did. */
  stoppedFor?: "hang" | "waiting" | "enough";
  endedAt: number;
  output: string;
}

/** A secret that was printed. It is masked in every output of a trace. */
export interface Leak {
  /** Who printed which, in words. */
  what: string;
  line: string;
}

export interface Trace {
  /** Those of both sides, in order. */
  calls: Call[];
  events: Event[];
  /** Each world that the command has used, as it was left. */
  worlds: Schemas["WorldDocument"][];
  /** The orders that the autopilot had yet to answer. In `worlds` it has answered them. */
  unanswered: string[];
  /** What the report says of those worlds. */
  report: Schemas["Finding"][];
  command: CommandEnd;
  /** When the drill ended the trouble, if the run went on after that. */
  overAt?: number;
  /** Set if the command was then to run again. */
  reruns?: CommandEnd[];
  /** That of `--check`. */
  check?: CommandEnd;
  /** Only `--deep` looks for them. */
  leaks: Leak[];
  /** Set if the integration has a process that outlives the command. */
  app?: {
    outputs?: Output[];
    /** These two are words that follow "the app". */
    startFailure?: string;
    crash?: string;
    /** In words, if a worker ended by itself. */
    deadWorker?: string;
  };
  /** Set if the drill killed the app. */
  downtime?: Downtime;
  patienceMs: number;
  /** Whether the app was watched after the command's end, for as long as it could matter. */
  wasWatched: boolean;
  /** When the drill stopped looking. */
  endedAt: number;
  /** Until the first request. No trouble changes it, so it shows how busy the machine was. */
  leadMs: number;
  /** What the drill took besides the command. */
  overheadMs: number;
}

// What is made of a trace

/** What the clean runs agree on. */
export interface Expectation {
  traces: Trace[];
  baseline: Baseline;
  /** The report's errors in the clean runs, by rule. */
  knownErrors: Set<string>;
  /** Those of every clean run. A report tells of them once, and not for each case. */
  knownLeaks: Leak[];
}

/** A warning is for what may be right, or could not be shown. */
export type Severity = "failed" | "warning";

export interface Violation {
  kind:
    "check" | "restart" | "progress" | "world" | "pause" | "repeats" | "event" | "report" | "app" | "command" | "leak";
  /** Left out, it only explains another violation. */
  severity?: Severity;
  text: string;
  /** For an error of the report. */
  rule?: string;
  /** The calls that show it. */
  calls?: Call[];
}

export type Check = (trace: Trace, clean: Expectation) => Violation[];

/** A title says what was seen, and no more. */
export interface Mistake {
  cause: string;
  title: string;
  fix: string;
  /** It is added to the fix where a case is about opening a job. */
  forJobs?: string;
  /** Whether a test's own read can look like this. */
  mayBeOwnRead?: boolean;
  /** Wider causes. If one is found at the same method too, a report shows both as one bug. */
  partOf?: string[];
}

/** A correct program that would have left the same trace. One more run tells the two apart. */
export type Doubt =
  | { kind: "own read" }
  | { kind: "test deadline" }
  | { kind: "slow restart" }
  /** If the case also goes wrong with milder injections, the cause is another. */
  | { kind: "milder"; milder(injections: Injection[]): Injection[]; instead: Diagnosis }
  /** The app may yet do its work. With `mayOutlastTest` that is no fault of the test's. */
  | { kind: "late work"; watchesWhile: RunPlan["watchesWhile"]; mayOutlastTest?: boolean; needsDeep?: boolean };

export interface Diagnosis {
  mistake: Mistake;
  /** Left out, that of the worst violation. */
  severity?: Severity;
  /** What the trace shows besides the violations. */
  seen?: string[];
  /** The calls that a timeline must show. */
  calls?: Call[];
  /** Advice that holds for this case only. */
  tip?: string;
  doubts?: Doubt[];
  /** The causes that a busy machine can't bring about. With these, the case may be repeated beside other runs. */
  holdsUnderLoad?: string[];
}

export interface Evidence {
  trace: Trace;
  clean: Expectation;
  /** The worst ones only. */
  violations: Violation[];
}

/** Nothing if the evidence doesn't fit. */
export type Explanation = (evidence: Evidence) => Diagnosis | undefined;

export interface Finding extends Pick<Mistake, "cause" | "title" | "fix">, Pick<Diagnosis, "holdsUnderLoad"> {
  status: Severity;
  /** The cause, and the method or type of event. It doesn't depend on position. */
  key: string;
  /** The keys of wider findings that would account for this one. */
  partOf: string[];
  tips: string[];
  problems: string[];
  calls: Call[];
  doubts: Doubt[];
}

export type Verdict = { status: "passed" } | { status: "skipped"; reason: string } | Finding;

// What fails a drill

/** An entry of the file that `--known` names. It may have more fields, which people have added. */
export interface KnownFinding {
  cause: string;
  method?: string;
  event_type?: string;
  /** Those under which it was seen. Their cases at its method or type of event tell whether it is fixed. */
  troubles?: string[];
  reason?: string;
}

export interface Gate {
  isStrict: boolean;
  known?: { file: string; findings: KnownFinding[]; accepts: boolean };
}

// Troubles and their cases

/**
 * What has a case of its own: `each call`, `each list` with pages, `each event` or `each pair` of neighbouring events.
 * The others make one case.
 */
export type Reach =
  | "each call"
  | "each list"
  | "all calls"
  | "all events"
  | "first event"
  | "each pair"
  | "each event"
  | "all records"
  | "all prices";

/** How to tell that a trouble got to the user's code. */
export interface Firing {
  /** Nothing if it never did. */
  at(trace: Trace): number | undefined;
  /** Why the run then shows nothing. */
  whyNot: string;
  /** Why a run shows nothing, however it ended. */
  whyVoid?(trace: Trace): string | undefined;
  /** Why a run in which it fired, and nothing went wrong, still shows nothing. */
  whyPartial?(trace: Trace): string | undefined;
}

export interface Trouble {
  name: string;
  /**
   * Set if it needs `--deep`, which picks a `few` of its cases, one for `each` method or type of event, `both ends` of
   * each, or the `first`.
   */
  deep?: "few" | "each" | "both ends" | "first";
  at: Reach[];
  /** What the clean run must have. */
  needs?: "app" | "autopilot" | "event from the call";
  /** A run with no trouble that must go well first. Its cases are skipped if that gives a reason. */
  premise?: { injections: Injection[]; whyNot(trace: Trace): string | undefined };
  /** The calls and events that it can meet, if not all. */
  fits?(call: Call): boolean;
  fitsEvent?(event: Event, clean: Trace): boolean;
  /** The calls and the types of event that `--deep` doesn't pick, though `--only` can. */
  spares?(call: Call, clean: Trace): boolean;
  sparesEvent?(type: string): boolean;
  /** True if a correct app may stop for good after it. */
  mayStopApp?: boolean;
  inject(place: Place, clean: Trace): Injection[];
  /** How long the command is left running after the trouble's start, if its end doesn't count. */
  enoughMs?: number;
  /** True if the test may end before the app has done what it would do. */
  outlastsTest?: boolean;
  /** Set if an app is watched in every run of it. */
  watchesWhile?: RunPlan["watchesWhile"];
  /** Left out, it follows from the case's place. */
  firing?: Firing;
  /** Besides those that apply under every trouble: the user's check, the report and leaks. */
  checks: Check[];
  /** The report's rules that correct code may break under it. */
  tolerates?: string[];
  /** The first that fits names the cause. */
  explanations: Explanation[];
  /** For people only. */
  words: {
    /** What is done. For one call or one event, it completes a sentence that starts with that. */
    done: string;
    /** What a timeline calls the delivery that it adds, if not by the event's type. */
    extraDelivery?: string;
  };
}

export interface Case {
  /** What `--only` takes: the trouble, then the method and which call of it, or which event. */
  id: string;
  /** For one event: an id by its type, which stays the same when workers overtake each other. `--only` takes it too. */
  steadyId?: string;
  trouble: Trouble;
  place: Place;
  /** The calls or events that it meets, if it keeps to one method or type. */
  method?: string;
  eventType?: string;
  /** Whether it meets a call that only reads. */
  isRead?: boolean;
  /** For a read that no write follows: the id of the case with the same trouble at the last write. */
  onLastWrite?: string;
  /** True if `--deep` never picks it by itself. */
  isSpared?: boolean;
  /** What is done, in words. */
  done: string;
}

export interface Result {
  troubled: Case;
  verdict: Verdict;
  /** The run that shows it. A case that was never run has none. */
  trace?: Trace;
}
