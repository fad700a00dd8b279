// Generates each client with the command in the docs, then runs a program of programs/ on it.
// Every program makes the same calls, and prints what its client parsed.
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI } from "../wire/support/hosts.js";
import { codeBlocks, readPage } from "../wire/support/pages.js";
import { root, run, scratchFolder } from "../wire/support/processes.js";

const COMMANDS = codeBlocks(readPage("docs/other-languages.md"), "text").flatMap((block) => block.split("\n"));

/** The programs read these as their client's own type, send them with a job, and print what comes back. */
const IMAGES = ["https://example.com/left.jpg", { url: "https://example.com/front.jpg" }];

const SEEN = {
  job: "draft",
  images: IMAGES,
  part: "estimated",
  order: "order_requested",
  confirmed: "order_confirmed",
  invoice: "reconciled",
  freight: "12.50",
  tagged_error: "not_found",
  bare_errors: ["not_found", "bad_request"],
  // The same status of the same method, in the other shape.
  tagged_error_beside_bare: "bad_request",
  journal_has_responses: true,
  exported_jobs: 2,
};

const JAR = `"$(python -c 'from importlib.resources import files; print(files("openapi_generator_cli"))')/openapi-generator.jar"`;

test.for([
  ["openapi-python-client", /^openapi-python-client /, ["python with_openapi_python_client.py"]],
  ["openapi-generator for Python", / -g python /, ["PYTHONPATH=python-client python with_openapi_generator.py"]],
  [
    "openapi-generator for Java",
    / -g java /,
    [
      `javac -proc:none -encoding UTF-8 -cp ${JAR} -d classes *.java $(find java-client/src/main/java -name '*.java')`,
      `java -cp classes:${JAR} Lifecycle`,
    ],
  ],
  [
    "@hey-api/openapi-ts",
    /^npx openapi-ts /,
    [
      "tsc --strict --noEmit --skipLibCheck --types node --target es2023 --module preserve with-hey-api.ts",
      "esbuild --bundle --format=esm --log-level=error with-hey-api.ts | node --input-type=module",
    ],
  ],
])(
  "the client from %s goes through the lifecycle and both error shapes",
  { timeout: 300_000 },
  async ([, pattern, steps]) => {
    const cwd = scratchFolder();
    cpSync(join(root, "tests/clients/programs"), cwd, { recursive: true });
    symlinkSync(join(root, "node_modules"), join(cwd, "node_modules"));
    const generate = COMMANDS.find((line) => pattern.test(line)).replace("http://localhost:8787", "$RAILS_SANDBOX_URL");
    const script = [`${generate} > generator.log 2>&1 || { cat generator.log; exit 1; }`, ...steps].join("\n");
    const env = {
      ...process.env,
      IMAGES: JSON.stringify(IMAGES),
      // Each JVM lives for seconds, too short to gain from its optimizing compiler.
      JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    };
    const { code, stdout, stderr } = await run("node", [CLI, "exec", "--", "bash", "-euo", "pipefail", "-c", script], {
      cwd,
      env,
    });
    expect(code, stdout + stderr).toBe(0);
    expect(JSON.parse(stdout)).toEqual(SEEN);
    // openapi-python-client leaves out what it can't generate, and still succeeds.
    expect(readFileSync(join(cwd, "generator.log"), "utf8")).not.toMatch(
      /Warning\(s\) encountered|Inline schema created/,
    );
  },
);
