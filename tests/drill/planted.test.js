// Plants one usual bug at a time in the pytest example. Each passes its happy path, and the drill must name it.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "vitest";
import { root } from "../wire/support/processes.js";
import { drillAsData, PYTEST } from "./support.js";

const NETWORK_ERRORS = "(TimeoutError, ConnectionError, urllib.error.URLError, HTTPException, json.JSONDecodeError)";
const SIGNATURE_CHECK = "if not hmac.compare_digest(";

/** The cause, the cases to run, the right code, the wrong code, and what the drill must say went wrong. */
const BUGS = [
  [
    "blind_retry",
    "lost_response/*parts.insert",
    " if name not in present]",
    "]",
    /^2 parts "Front bumper cover" on job EST-1, where the clean run has 1/,
  ],
  ["blind_retry", "no_answer/*parts.insert", " if name not in present]", "]", /^2 parts/],
  ["retry_refused", "dropped_response/*jobs.insert", ', **{"if": {"exists": "ignore"}}', "", /exited with 1/],
  ["no_retry", "error/*jobs.insert", ', "unavailable")', ")", /exited with 1/],
  ["no_retry_when_limited", "rate_limit/*jobs.insert", '"rate_limited", ', "", /exited with 1/],
  ["ignores_retry_after", "rate_limit/*jobs.insert", "error.retry_after or pause", "pause", /too soon/],
  [
    "no_retry_when_dropped",
    "dropped_request/*jobs.insert",
    NETWORK_ERRORS,
    "(TimeoutError, json.JSONDecodeError)",
    /exited with 1/,
  ],
  ["no_retry_when_cut_off", "malformed/*baskets*", ", json.JSONDecodeError)", ")", /exited with 1/],
  ["no_retry_after_timeout", "no_answer/*parts.list", "(TimeoutError, ", "(", /exited with 1/],
  ["no_timeout", "no_answer/*jobs.insert", ", timeout=self.timeout_seconds", "", /still waiting after 3 s/],
  [
    "bad_recovery",
    "lost_response/*procurements.insert",
    "                return order\n",
    "                return {}\n",
    /exited with 1/,
  ],
  [
    "unfollowed_cursor",
    "small_pages/*jobs.list",
    'if not (cursor := page["pagination"]["next_cursor"]):',
    "if True:",
    /exited with 1/,
  ],
  [
    "strict_parsing",
    "unknown_fields",
    'job["status"]["type"] for',
    '(lambda type: type)(**job["status"]) for',
    /exited with 1/,
  ],
  ["no_deduplication", "duplicate_event", 'event["id"] in books.handled_events or ', "", /exited with 1/],
  [
    "trusts_event_order",
    "swapped_events/2",
    'books.order_status[order_id] = order["status"]',
    'books.order_status[order_id] = event["data"]["status"]',
    /exited with 1/,
  ],
  [
    "accepts_tampered",
    "tampered_event",
    SIGNATURE_CHECK,
    "if not signature and not hmac.compare_digest(",
    /2xx to a tampered event/,
  ],
  [
    "accepts_unsigned",
    "unsigned_event",
    SIGNATURE_CHECK,
    "if signature and not hmac.compare_digest(",
    /2xx to an unsigned event/,
  ],
  ["accepts_stale", "stale_event", " if abs(age.total_seconds()) <= 300 else None", "", /2xx to a stale event/],
  [
    "unknown_event_type",
    "unknown_event",
    "204 if event else 401",
    '204 if event and "status" in event["data"] else 401',
    /refused a genuine event/,
  ],
];

test.concurrent.for(BUGS)(
  "%s is caught by %s",
  async ([cause, only, right, wrong, problem], { expect, onTestFinished }) => {
    const cwd = mkdtempSync(join(tmpdir(), "rails-sandbox-test-"));
    onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
    cpSync(join(root, "examples/pytest"), cwd, { recursive: true });
    const source = readFileSync(join(cwd, "repairer.py"), "utf8");
    expect(source.split(right)).toHaveLength(2);
    writeFileSync(join(cwd, "repairer.py"), source.replace(right, wrong));

    const patience = cause === "no_timeout" ? ["--patience", "3"] : [];
    const { code, clean, causes, cases } = await drillAsData(["--only", only, ...patience, "--", ...PYTEST], { cwd });
    expect(clean.failure).toBeUndefined();
    expect(causes.map((it) => it.cause)).toEqual([cause]);
    expect(cases[0].problems[0]).toMatch(problem);
    expect(code).toBe(1);
  },
);
