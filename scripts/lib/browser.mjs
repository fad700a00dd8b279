// Finds a browser of the Chromium family for the tests.
import { homedir } from "node:os";
import { outputOf, pathOf } from "./shell.mjs";

const PROGRAMS = [
  // It needs far less processor time than a whole browser.
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
  "microsoft-edge-stable",
  "brave-browser",
];
const MAC_APPS = ["Chromium", "Google Chrome", "Microsoft Edge", "Brave Browser"];

/** On Ubuntu `chromium-browser` may be a stub that only asks for a snap, so being there is not enough. @param {string} name */
function working(name) {
  const path = pathOf(name);
  return path && outputOf(path, ["--version"]) !== undefined ? path : undefined;
}

/** @returns {string | undefined} the path of its program */
export function findBrowser() {
  const { CHROMIUM: chosen } = process.env;
  const apps = ["/Applications", `${homedir()}/Applications`].flatMap((folder) =>
    MAC_APPS.map((app) => `${folder}/${app}.app/Contents/MacOS/${app}`),
  );
  for (const name of chosen ? [chosen] : [...PROGRAMS, ...apps]) {
    const path = working(name);
    if (path) return path;
  }
  return undefined;
}
