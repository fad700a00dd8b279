// Set-up on machines that lack something. Each runs with nothing on its PATH but stand-ins, so no real apt is called.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { BROWSER, C_COMPILER, program } from "../../scripts/lib/needs.mjs";
import { adviceFor, systemOf } from "../../scripts/lib/system.mjs";
import { run, scratchFolder } from "../wire/support/processes.js";

/** As apt does where the new packages conflict with installed ones. */
const CONFLICTING_APT = `case "$*" in update*) ;; *--no-remove*) exit 100;; *) echo "$*" >> "$HOME/removed";; esac`;
const ENSURE_RUST = `(await import("./scripts/lib/rust.mjs")).ensureRust()`;
const FIND_BROWSER = `console.log((await import("./scripts/lib/browser.mjs")).findBrowser())`;
const hasDebianFallback = existsSync("/usr/lib/rustlib/src/rust/library");
const isMac = process.platform === "darwin";

/** `programs` are shell scripts, by their path from the folder on PATH. `source` is a script's path or its code. */
async function onMachine(programs, source, variables = {}) {
  const home = scratchFolder();
  for (const [name, script] of Object.entries({ "apt-get": CONFLICTING_APT, ...programs })) {
    const file = join(home, "bin", name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  const args = source.endsWith(".mjs") ? [source] : ["--input-type=module", "-e", source];
  const result = await run(process.execPath, args, { env: { HOME: home, PATH: join(home, "bin"), ...variables } });
  const removed = join(home, "removed");
  expect(existsSync(removed) ? readFileSync(removed, "utf8") : "", "apt removed packages").toBe("");
  return { ...result, home };
}

const rustc = (version) => `[ "$1" = --version ] && echo "rustc ${version} (abc 2026-01-01)"`;

test.for([
  ["too old", rustc("1.85.0"), "yours is 1.85.0"],
  ["without a toolchain", "exit 1", "no toolchain"],
])("a rustup that is %s is told to update, and nothing is installed", async ([, script, cause]) => {
  const { code, stderr } = await onMachine({ rustc: script, rustup: "", "apt-get": "echo APT >&2" }, ENSURE_RUST);
  expect(code).toBe(1);
  expect(stderr).toContain(cause);
  expect(stderr).toContain("\n  rustup update\n");
  expect(stderr).not.toMatch(/apt/i);
});

test.skipIf(hasDebianFallback).for([
  ["a rustup that can't add the target", { rustc: rustc("1.95.0"), rustup: "exit 1" }, "  rustup target add wasm32"],
  ["the system's own old Rust", { rustc: rustc("1.63.0") }, "https://rustup.rs"],
  ["no Rust", {}, "https://rustup.rs"],
])("with %s, set-up removes no package and names the way on", async ([, programs, advice]) => {
  const { code, stderr } = await onMachine(programs, ENSURE_RUST);
  expect([code, stderr]).toEqual([1, expect.stringContaining(advice)]);
});

test.skipIf(isMac)("npm test names all that a bare machine lacks at once, before it builds", async () => {
  const { code, stderr } = await onMachine({}, "scripts/test.mjs");
  expect(code).toBe(1);
  expect(stderr).toContain(
    "This machine lacks a C compiler, curl, jq, openssl, git, zsh, a browser such as Chromium, " +
      "Chrome or Edge, a JDK (11 or later) and python3 (3.10 or later, with venv).",
  );
  expect(stderr).toContain("set CHROMIUM");
});

test.for(["wrangler", "test", "build", "lint", "after-install"])(
  "on Windows %s.mjs stops at once, and names WSL",
  async (name) => {
    const source = `Object.defineProperty(process, "platform", { value: "win32" }); await import("./scripts/${name}.mjs")`;
    const { code, stderr } = await onMachine({}, source, { _PACOTE_NO_PREPARE_: "1" });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^.*can't be built on Windows.*WSL.*npm pack.*\n.*\n$/)]);
  },
);

test("a CHROMIUM that doesn't run is named, and no other browser takes its place", async () => {
  const { code, stderr } = await onMachine({ chromium: "" }, "scripts/test.mjs", { CHROMIUM: "/no/such browser" });
  expect([code, stderr]).toEqual([1, expect.stringContaining('CHROMIUM is "/no/such browser"')]);
});

test.skipIf(isMac).for([
  ["bin/chromium-browser", { "chromium-browser": "" }],
  ["bin/google-chrome", { "chromium-browser": "echo 'requires the chromium snap'; exit 1", "google-chrome": "" }],
  ["bin/microsoft-edge", { "microsoft-edge": "" }],
  ["bin/mine", { chromium: "", mine: "" }, { CHROMIUM: "mine" }],
  [
    "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    { "../Applications/Google Chrome.app/Contents/MacOS/Google Chrome": "" },
  ],
])("the browser at %s is found", async ([path, programs, variables]) => {
  const { stdout, home } = await onMachine(programs, FIND_BROWSER, variables);
  expect(stdout).toBe(`${join(home, path)}\n`);
});

const APT = "sudo apt-get update && sudo apt-get install --no-remove --no-install-recommends";

test.for([
  ["ID=debian", [`${APT} gcc libc6-dev jq chromium-headless-shell`]],
  ['ID=linuxmint\nID_LIKE="ubuntu debian"', ["sudo snap install chromium", `${APT} gcc libc6-dev jq`]],
  ['VERSION_ID="9"\nID="rocky"\nID_LIKE="rhel centos fedora"', ["sudo dnf install gcc jq chromium"]],
  ["ID=manjaro\nID_LIKE=arch", ["sudo pacman -S --needed gcc jq chromium"]],
  ['ID="opensuse-leap"\nID_LIKE="suse opensuse"', ["sudo zypper install gcc jq chromium"]],
  ["ID=nixos", []],
])("the advice fits the system with %j", ([osRelease, commands]) => {
  const advice = adviceFor([C_COMPILER, program("jq"), BROWSER], systemOf("linux", osRelease), false);
  expect(advice.match(/(?<=^ {2}).+/gm) ?? []).toEqual(commands);
  expect(advice).toContain("then try again");
});

test("the advice on macOS has no sudo, which Homebrew refuses", () => {
  const advice = adviceFor([C_COMPILER, program("jq"), BROWSER], systemOf("darwin", ""), false);
  expect(advice.match(/(?<=^ {2}).+/gm)).toEqual([
    "xcode-select --install",
    "brew install --cask google-chrome",
    "brew install jq",
  ]);
});
