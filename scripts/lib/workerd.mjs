// Runs a Worker on plain `workerd serve`, set up as wrangler.toml says. For the wire tests and the benchmark.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "./shell.mjs";

/** It names the folder of stored worlds, which `serve --data` reads too, so it must never change. */
const UNIQUE_KEY = "rails-sandbox-TenantObject";

/** A top-level string or list of strings, which JSON writes as TOML does. @param {string} name */
export function wranglerSetting(name) {
  const toml = readFileSync(join(root, "wrangler.toml"), "utf8");
  return JSON.parse(toml.match(new RegExp(`^${name} = (.+)$`, "m"))?.[1] ?? "null");
}

/** @param {string} folder @param {string | undefined} script @returns {string[]} the main module first */
function copyModules(folder, script) {
  const source = script && readFileSync(join(root, script), "utf8");
  const modules = [];
  if (source) {
    writeFileSync(join(folder, "main.js"), source.replace("#sandbox", "./index.js"));
    modules.push('(name = "main.js", esModule = embed "main.js")');
  }
  if (!source || source.includes("#sandbox")) {
    for (const file of ["index.js", "index_bg.wasm"])
      copyFileSync(join(root, "build/worker", file), join(folder, file));
    modules.push('(name = "index.js", esModule = embed "index.js")');
    modules.push('(name = "index_bg.wasm", wasm = embed "index_bg.wasm")');
  }
  return modules;
}

/**
 * @typedef {object} WorkerdOptions
 * @property {string} folder takes the config and the modules
 * @property {number} port with 0, the command prints the one that it picked
 * @property {string} [script] runs in place of the built Worker, which it may import as "#sandbox"
 * @property {string} [data] takes the objects' databases; `folder` by default
 * @property {Record<string, string | number>} [variables]
 */

/** @param {WorkerdOptions} options @returns {[string, string[]]} a command and its arguments */
export function workerdCommand({ folder, port, script, data = folder, variables = {} }) {
  const bindings = ['(name = "TENANTS", durableObjectNamespace = "TenantObject")'];
  for (const [name, value] of Object.entries(variables)) {
    writeFileSync(join(folder, name), String(value));
    bindings.push(`(name = "${name}", text = embed "${name}")`);
  }
  const config = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [${copyModules(folder, script).join(", ")}],
      compatibilityDate = "${wranglerSetting("compatibility_date")}",
      compatibilityFlags = ${JSON.stringify(wranglerSetting("compatibility_flags") ?? [])},
      durableObjectNamespaces = [(className = "TenantObject", uniqueKey = "${UNIQUE_KEY}", enableSql = true)],
      durableObjectStorage = (localDisk = "disk"),
      bindings = [${bindings.join(", ")}],
    )),
    (name = "disk", disk = (writable = true)),
    (name = "internet", network = (allow = ["local"], tlsOptions = (trustBrowserCas = true))),
  ],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
);`;
  writeFileSync(join(folder, "config.capnp"), config);
  const program = createRequire(import.meta.url)("workerd").default;
  return [program, ["serve", join(folder, "config.capnp"), "-d", `disk=${data}`, "--control-fd", "1"]];
}
