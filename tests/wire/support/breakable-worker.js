// The built Worker, with a switch for each thing under it that can fail, and a count of its subrequests.
// POST /break takes a `Fault`, or {} to mend it.
// GET /subrequests gives each invocation's count and pause, and /gauges the rest.
import Sound, { TenantObject as SoundObject } from "#sandbox";
import { env } from "cloudflare:workers";

/** @typedef {{ thing?: string | string[], message?: string, overloaded?: boolean, after?: number }} Fault */

/** @type {Fault} */
let fault = {};

/** The runtime charges an object's subrequest to its latest invocation. */
const invocations = [];

function throwIfBroken(thing, Kind = Error) {
  if (![fault.thing].flat().includes(thing)) return;
  const error = new Kind(fault.message ?? `${thing} is broken`);
  throw fault.overloaded ? Object.assign(error, { overloaded: true }) : error;
}

// The wasm doesn't expect the clock to throw, so the exception cuts through it as a panic does.
for (const [owner, name] of [
  [Date, "now"],
  [Date.prototype, "getTime"],
]) {
  const read = owner[name];
  owner[name] = function () {
    throwIfBroken("wasm");
    throwIfBroken("trap", WebAssembly.RuntimeError);
    return read.call(this);
  };
}

/** Those that are pending. Only an object sets them. */
const timers = new Set();
const { setTimeout: start, clearTimeout: cancel } = globalThis;
globalThis.setTimeout = (ring, ms) => {
  const id = start(() => (timers.delete(Number(id)), ring()), ms);
  timers.add(Number(id));
  return id;
};
globalThis.clearTimeout = (id) => (timers.delete(Number(id)), cancel(id));

let [memoryBytes, deletions] = [0, 0];
const { get: bufferOf } = Object.getOwnPropertyDescriptor(WebAssembly.Memory.prototype, "buffer");
Object.defineProperty(WebAssembly.Memory.prototype, "buffer", {
  get() {
    const buffer = bufferOf.call(this);
    memoryBytes = buffer.byteLength;
    return buffer;
  },
});

const gauges = () => ({ timers: timers.size, memoryBytes, deletions });

const namespace = Object.getPrototypeOf(env.TENANTS);
for (const name of ["get", "getByName"]) {
  const getStub = namespace[name];
  namespace[name] = function (...args) {
    const stub = getStub.apply(this, args);
    return {
      async fetch(...request) {
        throwIfBroken("object");
        return stub.fetch(...request);
      },
    };
  };
}

const send = globalThis.fetch.bind(globalThis);
globalThis.fetch = async (...request) => {
  const invocation = invocations.at(-1);
  invocation.subrequests++;
  if (invocation.subrequests > (fault.after ?? 0)) throwIfBroken("fetch");
  return send(...request);
};

export default class extends Sound {
  async fetch(request) {
    if (request.url.endsWith("/subrequests")) return Response.json(invocations);
    if (request.url.endsWith("/gauges")) return Response.json(gauges());
    if (!request.url.endsWith("/break")) return super.fetch(request);
    fault = await request.json();
    return Response.json(fault);
  }
}

export class TenantObject extends SoundObject {
  constructor(state, environment) {
    const { sql } = state.storage;
    const exec = Object.getPrototypeOf(sql).exec.bind(sql);
    sql.exec = (query, ...values) => {
      if (values.some((value) => String(value).includes("UNSTORABLE"))) throw new Error("the disk is full");
      throwIfBroken(query.startsWith("INSERT") ? "writing" : "reading");
      return exec(query, ...values);
    };
    const { deleteAll, setAlarm } = Object.getPrototypeOf(state.storage);
    state.storage.deleteAll = () => (throwIfBroken("deleting"), deletions++, deleteAll.call(state.storage));
    state.storage.setAlarm = async (time) => {
      throwIfBroken("alarm");
      invocations.at(-1).pause = Number(time) - Number(new Date());
      return setAlarm.call(state.storage, time);
    };
    super(state, environment);
  }

  fetch(request) {
    invocations.push({ kind: "fetch", subrequests: 0 });
    return super.fetch(request);
  }

  alarm() {
    invocations.push({ kind: "alarm", subrequests: 0 });
    return super.alarm();
  }
}
