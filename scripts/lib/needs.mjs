// What the build, the tests and the benchmark need from the system, and each system's name for it.
import { findBrowser } from "./browser.mjs";
import { isOnPath, outputOf } from "./shell.mjs";

/** @typedef {import("./system.mjs").Need} Need */

/** @param {string} command @param {string[]} args */
const works = (command, args) => outputOf(command, args) !== undefined;

/** @param {string} name @returns {Need["packages"]} */
const onLinux = (name) => ({ debian: name, ubuntu: name, fedora: name, arch: name, alpine: name, suse: name });

/** A program whose package has its name. @param {string} name @returns {Need} */
export const program = (name) => ({
  what: name,
  isMet: () => isOnPath(name),
  packages: { ...onLinux(name), macos: name },
});

/** Rust links with it. @type {Need} */
export const C_COMPILER = {
  what: "a C compiler",
  isMet: () => works("cc", ["-E", "-x", "c", "-include", "stdio.h", "/dev/null"]),
  packages: { ...onLinux("gcc"), debian: "gcc libc6-dev", ubuntu: "gcc libc6-dev", alpine: "gcc musl-dev" },
  commands: { macos: "xcode-select --install" },
};

/** @type {Need} */
export const BROWSER = {
  what: "a browser such as Chromium, Chrome or Edge",
  isMet: () => findBrowser() !== undefined,
  packages: { ...onLinux("chromium"), debian: "chromium-headless-shell", ubuntu: undefined },
  commands: { ubuntu: "sudo snap install chromium", macos: "brew install --cask google-chrome" },
  otherwise: "If you have such a browser, set CHROMIUM to the path of its program.",
};

/** openapi-generator runs on Java, and the tests compile what it writes. @type {Need} */
export const JDK = {
  what: "a JDK (11 or later)",
  // Java 8 has only `-version`.
  isMet: () => works("javac", ["--version"]),
  packages: {
    debian: "default-jdk-headless",
    ubuntu: "default-jdk-headless",
    fedora: "java-latest-openjdk-devel",
    arch: "jdk-openjdk",
    alpine: "openjdk21-jdk",
    suse: "java-devel",
  },
  commands: { macos: "brew install --cask temurin" },
};

/** @type {Need} */
export const PYTHON = {
  what: "python3 (3.10 or later, with venv)",
  isMet: () => works("python3", ["-c", "import sys, ensurepip; assert sys.version_info >= (3, 10)"]),
  packages: { ...onLinux("python3"), debian: "python3-venv", ubuntu: "python3-venv", arch: "python", macos: "python" },
};

/** @type {Need} */
export const PS = {
  what: "ps",
  isMet: () => isOnPath("ps"),
  packages: { ...onLinux("procps"), fedora: "procps-ng", arch: "procps-ng" },
};

/** @type {Need} */
export const GO = {
  what: "Go (1.19 or later)",
  isMet: () => works("go", ["version"]),
  packages: { ...onLinux("go"), debian: "golang-go", ubuntu: "golang-go", fedora: "golang", macos: "go" },
};

/** @type {Need} */
export const WINE = {
  what: "Wine",
  isMet: () => isOnPath("wine"),
  packages: { ...onLinux("wine"), debian: "wine wine64", ubuntu: "wine wine64" },
};

/** It fetches Windows' own Node. @type {Need} */
export const MICROMAMBA = {
  what: "micromamba",
  isMet: () => isOnPath("micromamba"),
  packages: { macos: "micromamba" },
};
