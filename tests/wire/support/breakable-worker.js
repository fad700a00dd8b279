// The built Worker, with a switch for each thing under it that can fail. GET /break/<thing> throws one.
import sandbox, { TenantObject as Sound } from "#sandbox";

let broken;

const failing = (thing, works) => (...args) => {
  if (broken === thing) throw new Error(`${thing} is broken`);
  return works(...args);
};

// The wasm doesn't expect this to throw, so the exception cuts through it as a panic does.
Date.now = failing("wasm", Date.now);

export default {
  fetch(request, env) {
    const [, thing] = request.url.split("/break/");
    if (thing) return new Response((broken = thing));
    return sandbox.fetch(request, { ...env, TENANTS: { getByName: failing("object", (name) => env.TENANTS.getByName(name)) } });
  },
};

export class TenantObject extends Sound {
  constructor(state, env) {
    const { sql } = state.storage;
    const exec = sql.exec.bind(sql);
    sql.exec = (query, ...values) => {
      if (values.some((value) => String(value).includes("UNSTORABLE"))) throw new Error("the disk is full");
      return failing(query.startsWith("INSERT") ? "writing" : "reading", exec)(query, ...values);
    };
    super(state, env);
  }
}
