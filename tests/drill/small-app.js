// The smallest app, and a test for it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../wire/support/processes.js";
import { PRELUDE, script } from "./support.js";

/** A shell command for an app that does `work` in the background of each request, and tells whether it is done. */
export function appDoing(work, { host = "127.0.0.1", first = "", onTestFinished } = {}) {
  const file = join(scratchFolder(onTestFinished), "the app.mjs");
  const source = `${PRELUDE} ${first}
    let done = 0;
    (await import("node:http")).createServer((request, response) => {
      if (request.method === "POST") (async () => { ${work} })().then(() => done++, console.error);
      response.end(String(done));
    }).listen(Number(env.PORT), "${host}", () => console.log("listening"));`;
  writeFileSync(file, source);
  return `node "${file}"`;
}

export const waitingFor = (deadlineMs, first = "") =>
  script(`${first}
    const ask = async (method) => (await fetch(env.RAILS_SANDBOX_APP_URL, { method })).text();
    const [before, deadline] = [await ask("POST"), Date.now() + ${deadlineMs}];
    while ((await ask("GET")) === before) Date.now() < deadline ? await sleep(20) : process.exit(1);`);
