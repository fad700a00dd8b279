// The system's package manager: what to tell a user to run, and the one place that runs it.
import { existsSync, readFileSync } from "node:fs";
import { fail, run, say, succeeds } from "./shell.mjs";

/** With this, apt gives up before it would remove a package to make room for ours. */
const APT_INSTALL = ["install", "--no-remove", "--no-install-recommends"];

const INSTALL_COMMANDS = {
  debian: `apt-get ${APT_INSTALL.join(" ")}`,
  ubuntu: `apt-get ${APT_INSTALL.join(" ")}`,
  fedora: "dnf install",
  arch: "pacman -S --needed",
  alpine: "apk add",
  suse: "zypper install",
  macos: "brew install",
};

/** @typedef {keyof typeof INSTALL_COMMANDS} System */

/**
 * @typedef {object} Need something that comes from the system
 * @property {string} what such as "a C compiler"
 * @property {() => boolean} isMet
 * @property {Partial<Record<System, string>>} packages their names on each system that has them, with spaces between
 * @property {Partial<Record<System, string>>} [commands] what to run on a system that has no such package
 * @property {string} [otherwise] a sentence on another way to meet it
 */

/** @param {string} platform @param {string} osRelease the text of /etc/os-release @returns {System | undefined} */
export function systemOf(platform, osRelease) {
  if (platform === "darwin") return "macos";
  const valueOf = (/** @type {string} */ key) => osRelease.match(new RegExp(`^${key}=["']?([^"'\n]*)`, "m"))?.[1] ?? "";
  const names = `${valueOf("ID")} ${valueOf("ID_LIKE")}`.split(" ");
  return /** @type {System | undefined} */ (names.find((name) => Object.hasOwn(INSTALL_COMMANDS, name)));
}

const OS_RELEASE = "/etc/os-release";
export const system = systemOf(process.platform, existsSync(OS_RELEASE) ? readFileSync(OS_RELEASE, "utf8") : "");
export const isRoot = process.getuid?.() === 0;

/** @param {Need} need @param {System | undefined} on @returns {string[]} */
const packagesOf = (need, on) => (on && need.packages[on]?.split(" ")) || [];

/** @param {Need[]} needs @returns {string} */
const listOf = (needs) => new Intl.ListFormat("en-GB").format(needs.map(({ what }) => what));

/** @param {Need[]} missing @param {System | undefined} on @param {boolean} asRoot @returns {string} */
export function adviceFor(missing, on, asRoot) {
  const sudo = asRoot || on === "macos" ? "" : "sudo ";
  const packages = missing.flatMap((need) => packagesOf(need, on));
  const update = on === "debian" || on === "ubuntu" ? `${sudo}apt-get update && ` : "";
  const commands = missing.flatMap((need) => (on && need.commands?.[on]) || []);
  if (on && packages.length > 0) commands.push(`${update}${sudo}${INSTALL_COMMANDS[on]} ${packages.join(" ")}`);
  const unknown = missing.filter((need) => !on || !(need.packages[on] || need.commands?.[on]));
  return [
    `This machine lacks ${listOf(missing)}.`,
    commands.length > 0 && `Run this, then try again:\n\n${commands.map((command) => `  ${command}\n`).join("")}`,
    unknown.length > 0 && `Install ${listOf(unknown)}, then try again.`,
    ...missing.map(({ otherwise }) => otherwise),
  ]
    .filter(Boolean)
    .join("\n");
}

/** Whether apt has these packages, and can add them without removing any. @param {string[]} packages */
export function aptCanAdd(packages) {
  if (isRoot) succeeds("apt-get", ["update", "-qq"]);
  return succeeds("apt-get", [...APT_INSTALL, "--simulate", ...packages], { stdio: "ignore" });
}

/**
 * Root on Debian or Ubuntu, as in a container, gets the packages installed. Anyone else is told what to run.
 * @param {Need[]} needs
 */
export function ensureSystemHas(needs) {
  const lacking = () => needs.filter((need) => !need.isMet());
  const missing = lacking();
  if (missing.length === 0) return;
  const packages = missing.flatMap((need) => packagesOf(need, system));
  if (isRoot && (system === "debian" || system === "ubuntu") && packages.length > 0) {
    say(`Installing ${packages.join(", ")} with apt (about 1 minute)`);
    if (!aptCanAdd(packages))
      say("apt can't find these packages, or would have to remove others, so it changed nothing.");
    else {
      const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
      run("apt-get", [...APT_INSTALL, "-qq", "-y", ...packages], { env });
    }
  }
  const left = lacking();
  if (left.length > 0) fail(adviceFor(left, system, isRoot));
}
