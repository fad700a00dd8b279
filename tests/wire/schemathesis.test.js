import { expect, test } from "vitest";
import { headersOf, REPAIRER, SUPPLIER, tenant, url } from "./support/api.js";
import { run, scratchFolder } from "./support/processes.js";

test.for([
  ["repairer", REPAIRER, "^(repairer|tier1|businesses|integrations)"],
  ["supplier", SUPPLIER, "^supplier"],
])(
  "Schemathesis finds no 5xx and no response off its schema, as the %s",
  { timeout: 300_000 },
  async ([, pair, methods]) => {
    const headers = Object.entries({ ...headersOf(pair), "x-partifact-tenant": tenant().name }).flatMap((header) => [
      "-H",
      header.join(": "),
    ]);
    const checks =
      "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance";
    const { code, stdout } = await run(
      "schemathesis",
      [
        "run",
        `${url}/openapi.json`,
        ...headers,
        "--include-operation-id-regex",
        methods,
        "--checks",
        checks,
        "--phases",
        "examples,coverage,fuzzing",
        "--max-examples",
        "15",
        "--seed",
        "1",
      ],
      { cwd: scratchFolder() },
    );
    expect(code, stdout).toBe(0);
    expect(stdout).toMatch(/\d{3,} generated/);
  },
);
