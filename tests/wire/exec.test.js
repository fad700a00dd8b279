import { readdirSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { REPAIRER, SECRETS, SUPPLIER, tenant } from "./support/api.js";
import { launch, run, scratchFolder } from "./support/processes.js";
import { CLI, projectWithPackage } from "./support/server.js";

const exec = (args, variables) => run("node", [CLI, "exec", ...args], { env: { ...process.env, ...variables } });
const script = (source) => ["node", "--input-type=module", "--eval", source];
const PRINT_ENVIRONMENT = "console.log(JSON.stringify(process.env));";
const STAY = "setInterval(() => {}, 1000);";

/** An `exec` whose command waits, once it has printed its environment. */
async function waiting({ flags = [], variables, prelude = "" } = {}) {
  const args = [CLI, "exec", ...flags, "--", ...script(prelude + PRINT_ENVIRONMENT + STAY)];
  const harness = launch("node", args, { env: { ...process.env, ...variables } });
  onTestFinished(() => harness.stop("SIGKILL"));
  const [line] = await harness.printed(/^\{.*\}$/m);
  return { ...harness, environment: JSON.parse(line) };
}

const variablesOf = (side, { api_key, integration_id, webhook_secret }) => ({
  [`RAILS_SANDBOX_${side}_API_KEY`]: api_key,
  [`RAILS_SANDBOX_${side}_INTEGRATION_ID`]: integration_id,
  [`RAILS_SANDBOX_${side}_WEBHOOK_SECRET`]: webhook_secret,
});
const DEMO_VARIABLES = {
  ...variablesOf("REPAIRER", { ...REPAIRER, webhook_secret: SECRETS.repairer }),
  ...variablesOf("SUPPLIER", { ...SUPPLIER, webhook_secret: SECRETS.supplier }),
};

test("the command gets an untouched sandbox and its credentials, and the sandbox ends with it", async () => {
  const { environment, child, finished } = await waiting({ variables: { MINE: "kept" } });
  expect(environment).toMatchObject({ ...DEMO_VARIABLES, MINE: "kept" });
  const base = tenant(environment.RAILS_SANDBOX_URL, "");
  const observe = async (method) => (await base.post(`/__sandbox/${method}`, {}, { "x-partifact-observer": "1" })).body;
  expect((await observe("world.get")).expires_at).toBeNull();
  expect((await observe("requests.list")).items).toEqual([]);
  expect((await base.lifecycle()).status.type).toBe("reconciled");
  child.kill("SIGTERM");
  expect(await finished).toMatchObject({ code: 143, stderr: "" });
});

test("the credentials are read behind a token, and nothing is stored for it", async () => {
  const data = scratchFolder();
  const { code, stdout } = await exec(["--data", data, ...script(PRINT_ENVIRONMENT)], { SANDBOX_TOKEN: " secret " });
  expect([code, JSON.parse(stdout)]).toMatchObject([0, DEMO_VARIABLES]);
  expect(readdirSync(data, { recursive: true })).toEqual(["rails-sandbox-TenantObject"]);
});

test("with a seed they are the seed's, and a side that it lacks is unset", async () => {
  const world = await tenant().control("world.export");
  const repairer = { ...world.credentials[0], api_key: "partly_our_own_key", webhook_secret: "pwh_our_own_secret" };
  const seed = join(scratchFolder(), "our world.json");
  writeFileSync(seed, JSON.stringify({ ...world, credentials: [repairer] }));
  const { environment } = await waiting({ flags: ["--seed", seed], variables: DEMO_VARIABLES });
  expect(environment).toMatchObject(variablesOf("REPAIRER", repairer));
  expect(Object.keys(environment).filter((name) => name.startsWith("RAILS_SANDBOX_SUPPLIER"))).toEqual([]);
  expect((await tenant(environment.RAILS_SANDBOX_URL).call("repairer.jobs.list", {}, repairer)).status).toBe(200);
});

test.for([[["--"]], [[]], [["--port", "0"]], [["--port=0", "--"]]])(
  "after %j, the command's arguments arrive as they are",
  async ([ours]) => {
    const args = ["--help", "-h", "--", "--port", "", "two words", "$HOME", "*", "a;b", "Ōtautahi"];
    const { code, stdout } = await exec([...ours, "printf", "%s\\n", ...args]);
    expect([code, stdout]).toEqual([0, `${args.join("\n")}\n`]);
  },
);

test("the streams and the exit code are the command's, also through npx", async () => {
  const line = `echo in | npx --no rails-sandbox exec -- sh -c 'cat; echo out >&2; exit 42'`;
  expect(await run("sh", ["-c", line], { cwd: projectWithPackage() })).toMatchObject({
    code: 42,
    stdout: "in\n",
    stderr: expect.stringContaining("out\n"),
  });
  expect((await exec(["sh", "-c", "kill -9 $$"])).code).toBe(137);
});

test.for(["SIGINT", "SIGTERM", "SIGHUP"])("after %s the command can still use the sandbox", async (signal) => {
  const prelude = `process.on("${signal}", async () => {
    const { status } = await fetch(process.env.RAILS_SANDBOX_URL + "/health");
    process.exit(status === 200 ? 7 : 8);
  });`;
  const { child, finished } = await waiting({ prelude });
  child.kill(signal);
  expect((await finished).code).toBe(7);
});

test.for([
  ["Ctrl-C", "pass", 'os.write(terminal, b"\\x03")'],
  ["Ctrl-C, with standard input redirected,", "os.dup2(os.open(os.devnull, 0), 0)", 'os.write(terminal, b"\\x03")'],
  ["Ctrl-C that npx passes on too", "pass", 'os.write(terminal, b"\\x03")', "time.sleep(0.05); os.kill(pid, 2)"],
  ["a SIGINT to exec alone", "os.dup2(os.open(os.devnull, 0), 0)", "os.kill(pid, 2)"],
])("in a terminal, %s reaches the command once", async ([, redirection, interruption, afterwards = ""]) => {
  // SIGTERM is passed on after any second SIGINT would have been. A pause in exec keeps the two from merging.
  const counter = `let count = 0;
    process.on("SIGINT", () => ++count === 1 && setTimeout(() => process.kill(process.ppid, "SIGTERM"), 400));
    process.on("SIGTERM", () => process.exit(10 + count));
    console.log("ready"); ${STAY}`;
  const terminal = `import os, pty, sys, time
pid, terminal = pty.fork()
if pid == 0: ${redirection}; os.execvp("node", sys.argv[1:])
while b"ready" not in os.read(terminal, 1000): pass
os.kill(pid, ${constants.signals.SIGSTOP})
${interruption}
time.sleep(0.1)
os.kill(pid, ${constants.signals.SIGCONT})
${afterwards}
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
  expect((await run("python3", ["-c", terminal, "node", CLI, "exec", ...script(counter)])).code).toBe(11);
});

test.for([
  [["--", "no-such-command"], 127, 'There is no command "no-such-command". Check the spelling'],
  [["--", "npm test"], 127, "as separate words"],
  [["--", "./README.md"], 126, "it is not an executable file"],
  [[], 2, "Name the command to run"],
  [["--", ""], 2, "Name the command to run"],
  [["--prot", "0", "--", "echo", "ran"], 2, "--prot"],
  [["--seed", "--", "echo", "ran"], 2, "--seed"],
  [["--seed", "missing.json", "--", "echo", "ran"], 3, "there is no such file"],
])("%j ends with %i and names the cause", async ([args, code, cause]) => {
  expect(await exec(args)).toEqual({ code, stdout: "", stderr: expect.stringContaining(cause) });
});

test("its own help names the variables", async () => {
  expect(await exec(["--help"])).toMatchObject({ code: 0, stdout: expect.stringContaining("RAILS_SANDBOX_URL") });
});
