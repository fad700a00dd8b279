// Runs the built Worker on the `workerd` program.
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";

/** The same as in wrangler.toml. */
export const COMPATIBILITY_DATE = "2026-12-01";
export const SETTINGS = ["SANDBOX_MODE", "SANDBOX_TOKEN", "IDLE_SECONDS", "WEBHOOK_ALLOWED_HOSTS", "ALLOWED_ORIGINS"] as const;
export type Settings = Partial<Record<(typeof SETTINGS)[number], string | number>>;

export interface WorkerdOptions {
  host: string;
  port: number;
  /** Where the config is written. */
  scratch: string;
  data: string;
  settings: Settings;
  seed: string | undefined;
  log: (text: string) => void;
}

export interface Workerd {
  pid: number | undefined;
  listening: Promise<number>;
  exited: Promise<void>;
  kill(): void;
}

// No user's text goes into the config: paths are arguments, and settings come from the environment.
// The uniqueKey names the folder of stored worlds, so it must never change.
const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "sandbox", worker = (
      modules = [(name = "index.js", esModule = embed "/index.js"), (name = "index.wasm", wasm = embed "/index.wasm")],
      compatibilityDate = "${COMPATIBILITY_DATE}",
      durableObjectNamespaces = [(className = "TenantObject", uniqueKey = "rails-sandbox-TenantObject", enableSql = true)],
      durableObjectStorage = (localDisk = "disk"),
      bindings = [
        (name = "TENANTS", durableObjectNamespace = "TenantObject"),
        (name = "SEED_WORLD", text = embed "seed.json"),
        ${SETTINGS.map((name) => `(name = "${name}", fromEnvironment = "${name}")`).join(", ")}
      ],
    )),
    (name = "disk", disk = (writable = true)),
    (name = "internet", network = (allow = ["public", "private", "0.0.0.0/32"], tlsOptions = (trustBrowserCas = true))),
  ],
  sockets = [(name = "http", http = (), service = "sandbox")],
);`;

function explain(output: string, address: string): string {
  if (/address already in use|only one usage/i.test(output)) return `${address} is already in use. Stop what listens there, or choose another port; 0 picks a free one.`;
  if (/bind\(|DNS lookup|getaddrinfo/i.test(output)) return `Can't listen on ${address}. Choose an address of this machine, and a port that you may use.`;
  return `workerd did not start:\n${output}`;
}

export function runWorkerd({ host, port, scratch, data, settings, seed, log }: WorkerdOptions): Workerd {
  const [config, address] = [join(scratch, "config.capnp"), `${host}:${port}`];
  writeFileSync(config, CONFIG);
  writeFileSync(join(scratch, "seed.json"), seed ?? "");
  const program = (createRequire(import.meta.url)("workerd") as { default: string }).default;
  const build = fileURLToPath(new URL("../build", import.meta.url));
  const env = { ...process.env, ...Object.fromEntries(SETTINGS.map((name) => [name, String(settings[name] ?? "")])) };
  const args = ["serve", config, "-I", build, "-d", `disk=${data}`, "-s", `http=${address}`, "--control-fd", "3"];
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe", "pipe"] });

  let early: string | undefined = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding("utf8").on("data", (text: string) => (early === undefined ? log(text) : (early += text)));
  }
  child.on("error", (error) => (early = error.message));
  const exited = new Promise<void>((resolve) => child.on("close", () => resolve()));
  const listening = new Promise<number>((resolve, reject) => {
    (child.stdio[3] as Readable).once("data", (line: Buffer) => {
      early = undefined;
      resolve((JSON.parse(line.toString()) as { port: number }).port);
    });
    void exited.then(() => reject(new Error(explain(early ?? "", address))));
  });
  // Every acknowledged write is already on disk, and a gentler signal would wait for open sockets.
  return { pid: child.pid, listening, exited, kill: () => void child.kill("SIGKILL") };
}
