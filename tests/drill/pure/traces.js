// Writes traces by hand. Calls and events take their times from where they stand in the list, unless they name one.
import { expectationOf } from "../../../js/drill/clean/expectation.ts";
import { verdictOn } from "../../../js/drill/diagnose/verdict.ts";
import { planOf } from "../../../js/drill/plan/plan.ts";

export const [OPEN, ADD, LIST] = ["insert", "parts.insert", "parts.list"].map((name) => `repairer.jobs.${name}`);
export const BASKET = "repairer.jobs.baskets.latest.get";
export const ORDER = "repairer.procurements.insert";

const identity = { external: "A" };
const BODIES = { [ADD]: { identity, parts: [{ name: "Hood", quantity: 2 }] } };
const RESPONSES = {
  [LIST]: '{"items":[],"pagination":{"next_cursor":null}}',
  [BASKET]: '{"offers":[{}]}',
  [ORDER]: '{"status":{"type":"order_requested"}}',
};

export const call = (method, fields) => ({
  method,
  isRead: !method.endsWith(".insert"),
  isOwn: true,
  body: JSON.stringify(BODIES[method] ?? { identity }),
  headers: ["authorization", "partly-integration-id"],
  status: 200,
  response: RESPONSES[method] ?? "{}",
  ...fields,
});

export const failing = (method, met = "error", fields = {}) => call(method, { status: 503, met, ...fields });

/** Each answer is a status, or the fields of a delivery. */
export const event = (type, answers = [204], fields = {}) => ({ type, stream: "0", answers, ...fields });

export const extra = (status, fields) => ({ status, isExtra: true, ...fields });

export const reported = (rule, fields) => ({
  rule,
  severity: "error",
  message: `The rule ${rule} was broken. Mend it.`,
  request_ids: [],
  event_ids: [],
  ...fields,
});

export const worldWith = (parts, stage = "ordered") => ({
  businesses: [],
  work_providers: [],
  procurements: [],
  autopilot: { supplier: {} },
  jobs: [{ id: "job", external_id: "A", parts: parts.map((name, index) => ({ id: `part ${index}`, name, stage })) }],
});

const STEP_MS = 10;

/** The command passes just after the last step, unless it is given an `exit`, an `end` or a reason that it `stoppedFor`. */
export function trace(steps, { parts = ["Hood"], exit = 0, end, stoppedFor, output = "", ...fields } = {}) {
  let time = 0;
  const next = (at) => (time = at ?? time + STEP_MS);
  const [calls, events] = [[], []];
  for (const { answers, ...step } of steps) {
    const at = next(step.at);
    const nth = calls.filter(({ method }) => method === step.method).length + 1;
    const deliveries = answers?.map((answer, index) => {
      const delivery = {
        at: at + index,
        hasArrived: true,
        ...(typeof answer === "number" ? { status: answer } : answer),
      };
      return { endedAt: delivery.at + 1, ...delivery };
    });
    if (deliveries) events.push({ ...step, at, deliveries });
    else calls.push({ nth, at, endedAt: at + 1, requestId: `req_${calls.length}`, ...step });
  }
  const endedAt = end ?? next();
  for (const it of calls) it.phase ??= it.at < endedAt ? "test" : fields.wasWatched ? "watch" : "settle";
  const whole = {
    calls,
    events,
    worlds: [worldWith(parts)],
    unanswered: [],
    leaks: [],
    report: [],
    command: { exit: stoppedFor ? "SIGKILL" : exit, stoppedFor, endedAt, output },
    patienceMs: 30_000,
    wasWatched: false,
    endedAt: Math.max(endedAt, time + STEP_MS),
    leadMs: STEP_MS,
    overheadMs: 0,
    ...fields,
  };
  return JSON.parse(JSON.stringify(whole));
}

export const SETTINGS = { side: "repairer", isDeep: true, patienceMs: 30_000, startsApp: true, hasOneAddress: false };

export const INSERTED = "job.inserted";
export const REQUESTED = "procurement.order_requested";

export const CLEAN = trace([
  call(OPEN, { at: 10 }),
  event(INSERTED, [204], { at: 10 }),
  call(LIST),
  call(ADD),
  call(BASKET),
  call(ORDER),
  event(REQUESTED),
]);

export const PLAN = planOf([CLEAN, CLEAN], SETTINGS);
export const EXPECTATION = expectationOf([CLEAN, CLEAN]);

export function caseOf(id) {
  const found = PLAN.all.find((it) => it.id === id);
  if (!found) throw new Error(`There is no case ${id}`);
  return found;
}

export const at = (trouble, method) => `${trouble}/${method}/1`;

export const judged = (id, run) => verdictOn(caseOf(id), run, EXPECTATION);

export const inShort = ({ status, cause }) => (cause ? `${status} ${cause}` : status);
