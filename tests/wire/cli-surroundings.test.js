// The package on a machine with a proxy, and in a pipe whose reader leaves.
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { drillAsData, PYTEST, script, testEnvironment } from "../drill/support.js";
import { tenant, url } from "./support/api.js";
import { startConsumer } from "./support/consumer.js";
import { launch, run } from "./support/processes.js";
import { CLI, projectWithPackage } from "./support/server.js";

/** A proxy that reaches nothing, and an environment that names it. */
async function withProxy(variables) {
  const asked = [];
  const proxy = createServer((request, response) => (asked.push(request.url), response.writeHead(502).end()));
  proxy.on("connect", (request, socket) => (asked.push(request.url), socket.end("HTTP/1.1 502 Bad Gateway\r\n\r\n")));
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  const address = `http://127.0.0.1:${proxy.address().port}`;
  const env = { ...testEnvironment, no_proxy: undefined, NO_PROXY: undefined, NODE_NO_WARNINGS: "1" };
  return { asked, env: { ...env, HTTP_PROXY: address, http_proxy: address, NODE_USE_ENV_PROXY: "1", ...variables } };
}

test("behind a proxy, the pytest example passes under exec, and a test under the drill", async () => {
  const { asked, env } = await withProxy();
  const { code, stdout } = await run("node", [CLI, "exec", "--", ...PYTEST, "examples/pytest"], { env });
  expect(code, stdout).toBe(0);
  const drilled = await drillAsData(["--only", "unknown_fields", ...script(`await call("businesses.list")`)], { env });
  expect([drilled.code, drilled.cases.length, asked]).toEqual([0, 1, []]);
});

const OURS = "localhost,127.0.0.1,::1";

test.for([
  [{ NO_PROXY: ".corp.example, localhost" }, `.corp.example,${OURS}`],
  [{ no_proxy: "a.example", NO_PROXY: "b.example" }, `a.example,b.example,${OURS}`],
  [{ no_proxy: "*" }, "*"],
])("exec adds its hosts to %j", async ([given, expected]) => {
  const { env } = await withProxy(given);
  const { stdout } = await run("node", [CLI, "exec", "--", "sh", "-c", 'echo "$no_proxy $NO_PROXY"'], { env });
  expect(stdout).toBe(`${expected} ${expected}\n`);
});

test("without a proxy, exec sets no exceptions to one", async () => {
  const { stdout } = await run("node", [CLI, "exec", "--", "env"], { env: { PATH: process.env.PATH } });
  expect(stdout).toContain("RAILS_SANDBOX_URL");
  expect(stdout).not.toMatch(/no_proxy/i);
});

test("where fetch goes to a proxy, our own calls to a local sandbox don't", async () => {
  const { asked, env } = await withProxy();
  for (const args of [["demo"], ["call", "world.get", "--url", url, "--tenant", tenant().name]])
    expect(await run("node", [CLI, ...args], { env })).toMatchObject({ code: 0, stderr: "" });
  const source = `import { createClient, startSandbox } from "rails-sandbox";
    const sandbox = await startSandbox();
    const { repairer, control } = sandbox.tenant();
    const outcome = (call) => call.then(() => "answered", (error) => error.type ?? error.name);
    await control.call("faults.insert", { method: "businesses.list", effect: { type: "no_answer" } });
    console.log(await outcome(createClient({ baseUrl: sandbox.url }).call("world.get")));
    console.log(await outcome(repairer.call("repairer.jobs.get", { identity: { external: "Ō" } })));
    console.log(await outcome(repairer.call("businesses.list", {}, { signal: AbortSignal.timeout(50) })));
    await sandbox.stop();
    console.log(await outcome(control.call("world.get")));
    await fetch(sandbox.url).catch(() => {});`;
  const { stdout } = await run("node", ["--input-type=module", "-e", source], { env, cwd: projectWithPackage() });
  expect(stdout).toBe("answered\nnot_found\nTimeoutError\nTypeError\n");
  expect(asked, "only the plain fetch, which shows that this Node does use a proxy").toHaveLength(1);
});

test.for([
  ["demo", 0],
  ["call no.such.method", 1],
])("%s ends as usual when nobody reads its output", async ([command, code]) => {
  const program = launch("node", [CLI, ...command.split(" "), "--url", url]);
  program.child.stdout.destroy();
  expect(await program.finished).toMatchObject({ code, stderr: expect.not.stringContaining("EPIPE") });
});

test("listen ends when its reader has left", async () => {
  const [world, consumer] = [tenant(), await startConsumer()];
  const listener = launch("node", [CLI, "listen", "--url", url, "--tenant", world.name, "--forward-to", consumer.url]);
  onTestFinished(() => listener.stop("SIGKILL"));
  await listener.printed(/Ready/);
  listener.child.stdout.destroy();
  await world.openJob();
  expect((await listener.finished).code).toBe(0);
});
