// A whole drill of a made-up app, in virtual time. The app makes each call in turn, and the test waits a second for it.
import { drill, prepare } from "../../../js/drill/drill.ts";
import { reportOf } from "../../../js/drill/report/model.ts";
import { fixedPace } from "../../../js/drill/run/pace.ts";
import { call, SETTINGS, trace } from "./traces.js";

const TEST_WAITS_MS = 1000;
const STATUSES = { server_error: 500, gateway_error: 502, rate_limit: 429, no_answer: undefined };
const TAKE_EFFECT = ["lost_response", "gateway_error", "no_answer"];

/** What an app does after a call has failed. */
export const HABITS = {
  careful: () => ({ pauseMs: 10, looks: true }),
  late: () => ({ pauseMs: 2500, looks: true }),
  blind: () => ({ pauseMs: 10 }),
  "503 only": (status) => status === 503 && { pauseMs: 10, looks: true },
  "no time-out": (status) => ({ pauseMs: status ? 10 : Infinity, looks: true }),
  never: () => false,
};

/** `steps` has each method with its habit. Each write adds a part that is named after it. */
function runOf(steps, { injections, watchesWhile, patienceMs }) {
  const [calls, written] = [[], []];
  let time = 0;
  let isDone = true;
  const faultAt = (method) => {
    const nth = calls.filter((it) => it.method === method).length + 1;
    const isDue = ({ place }) => place.method === method && (place.nth ?? 2) === nth;
    return injections.find(isDue)?.action.effect.type;
  };
  for (const [method, habit] of steps) {
    for (let hasSucceeded = false; isDone && !hasSucceeded;) {
      const met = faultAt(method);
      const status = met ? { [met]: 503, ...STATUSES }[met] : 200;
      const made = call(method, { at: (time += 10), met, status });
      const tookEffect = !made.isRead && (!met || TAKE_EFFECT.includes(met));
      calls.push(made);
      if (tookEffect) written.push({ method, at: time });
      const reaction = met && HABITS[habit](status);
      if (reaction?.pauseMs === Infinity) made.endedAt = undefined;
      isDone = !met || Number.isFinite(reaction.pauseMs);
      if (met && isDone) time += reaction.pauseMs;
      hasSucceeded = !met || (tookEffect && reaction.looks);
      if (met && isDone && hasSucceeded) calls.push(call("repairer.jobs.get", { at: (time += 10) }));
    }
  }
  const hasPassed = isDone && time < TEST_WAITS_MS;
  const end = hasPassed ? time + 10 : TEST_WAITS_MS;
  const until = (now, ending) =>
    trace(
      calls.filter(({ at }) => at <= now),
      { end, exit: hasPassed ? 0 : 1, app: {}, wasWatched: Boolean(watchesWhile), endedAt: now, patienceMs, ...ending },
    );
  let now = end;
  const goesOn = () => watchesWhile?.(until(now).calls, end, now);
  while (goesOn()) now += 500;
  return until(now, { parts: written.filter(({ at }) => at <= now).map(({ method }) => method) });
}

/**
 * `pick` chooses and orders the cases. `alter` may change each run's trace, and gets its number from 1. Resolves to the
 * report, to how many runs there were and how many at once, and to the order in which verdicts were told.
 */
export async function simulate(steps, { pick, jobs = 1, alter = (it) => it, pace = fixedPace(jobs), ...flags }) {
  const runs = [];
  const running = new Set();
  const stopper = new AbortController();
  async function runner(plan) {
    const run = { plan, mostAtOnce: 0 };
    const number = runs.push(run);
    running.add(run);
    for (const it of running) it.mostAtOnce = Math.max(it.mostAtOnce, running.size);
    // Runs end in another order than they began.
    for (let turn = 0; turn < (number * 7) % 11; turn++) await Promise.resolve();
    running.delete(run);
    if (number === flags.interruptedAt) stopper.abort();
    stopper.signal.throwIfAborted();
    return alter(runOf(steps, plan), number, run);
  }
  const prepared = await prepare(runner, { ...SETTINGS, isDeep: flags.isDeep ?? true });
  const { bails = false, isStrict = false, known } = flags;
  const [gate, told] = [{ isStrict, known }, []];
  const progress = { onStart() {}, onConfirm() {}, onResult: ({ troubled }) => told.push(troubled.id) };
  const schedule = {
    cases: pick(prepared.plan.all, prepared.plan),
    pace,
    bails,
    gate,
    signal: stopper.signal,
    progress,
  };
  const commandLine = { ours: ["rails-sandbox", "drill", "--app", "node 'my app.js'"], program: ["npm", "test"] };
  return { ...reportOf(await drill(prepared, schedule), commandLine, gate, 0), runs, told };
}

export const only =
  (...troubles) =>
  (cases) =>
    cases.filter(({ trouble }) => troubles.includes(trouble.name));
