// Runs some other Worker on the same workerd as `serve`. It may import the built one as "#sandbox".
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "./shell.mjs";

/**
 * @param {string} script @param {string} folder takes the config and the data @param {number} port
 * @param {Record<string, string>} variables @returns {[string, string[]]} a command and its arguments
 */
export function workerdCommand(script, folder, port, variables) {
  const source = readFileSync(join(root, script), "utf8");
  writeFileSync(join(folder, "main.js"), source.replace("#sandbox", "./index.js"));
  const modules = ['(name = "main.js", esModule = embed "main.js")'];
  if (source.includes("#sandbox")) {
    for (const file of ["index.js", "index.wasm"]) copyFileSync(join(root, "build", file), join(folder, file));
    modules.push('(name = "index.js", esModule = embed "index.js")', '(name = "index.wasm", wasm = embed "index.wasm")');
  }
  for (const [name, value] of Object.entries(variables)) writeFileSync(join(folder, name), value);
  const bindings = Object.keys(variables).map((name) => `, (name = "${name}", text = embed "${name}")`);
  const config = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [${modules.join(", ")}],
      compatibilityDate = ${readFileSync(join(root, "wrangler.toml"), "utf8").match(/compatibility_date = (.+)/)?.[1]},
      durableObjectNamespaces = [(className = "TenantObject", uniqueKey = "wrapped", enableSql = true)],
      durableObjectStorage = (localDisk = "disk"),
      bindings = [(name = "TENANTS", durableObjectNamespace = "TenantObject")${bindings.join("")}],
    )),
    (name = "disk", disk = (writable = true)),
  ],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
);`;
  writeFileSync(join(folder, "config.capnp"), config);
  return [createRequire(import.meta.url)("workerd").default, ["serve", join(folder, "config.capnp"), "-d", `disk=${folder}`]];
}
