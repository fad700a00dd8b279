// Installs and configures the fixed stubs that the sandbox is compared with.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cache, run, say } from "../scripts/lib/shell.mjs";
import { GET_PATH } from "./http.mjs";

export const PEERS = ["WireMock", "Prism", "Mockoon"];
/** Later versions of Prism need Node 24. */
export const PEER_PACKAGES = ["wiremock@3.13.2", "@stoplight/prism-cli@5.14.2", "@mockoon/cli@9.9.0"];
const peers = join(cache, `peers-${PEER_PACKAGES.map((name) => name.split("@").at(-1)).join("-")}`);
/** Later versions need Rust 1.99, and this one 1.92. */
export const RIFT_CRATE = "rift-http-proxy@0.19.0";

/** @param {string} path @param {object} value @returns {string} the path */
function writeJson(path, value) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
  return path;
}

/** @param {string} program @returns {string} */
function peer(program) {
  if (!existsSync(join(peers, ".installed"))) {
    say("Installing WireMock, Prism and Mockoon, once for this machine (about 1 minute)");
    writeJson(join(peers, "package.json"), {});
    run("npm", ["install", "--loglevel=error", "--ignore-scripts", "--no-audit", "--prefix", peers, ...PEER_PACKAGES], {
      cwd: peers,
    });
    writeFileSync(join(peers, ".installed"), "");
  }
  return join(peers, "node_modules", program);
}

/** @returns {string} its program */
function rift() {
  const home = join(cache, RIFT_CRATE.replace("@", "-"));
  const program = join(home, "bin/rift-http-proxy");
  if (!existsSync(program)) {
    say("Building Rift, once for this machine (about 10 minutes)");
    // Only its scripting and Redis are left out, which a fixed stub doesn't use.
    const features = ["--no-default-features", "--features", "mimalloc,quamina-matching"];
    run("cargo", ["install", "--locked", ...features, "--bin", "rift-http-proxy", "--root", home, RIFT_CRATE]);
  }
  return program;
}

/** @typedef {(port: number, folder: string, body: string) => [string, string[]]} Command */

/** Each stub's logging is off where it has a switch for that. @type {Record<string, Command>} */
export const STUB_COMMANDS = {
  WireMock(port, folder, body) {
    const response = { status: 200, body, headers: { "content-type": "application/json" } };
    writeJson(join(folder, "mappings/get.json"), { request: { method: "POST", url: GET_PATH }, response });
    const build = peer("wiremock/build");
    const jar = join(build, readdirSync(build).find((name) => name.endsWith(".jar")) ?? "");
    const journal = ["--max-request-journal-entries", "1000"];
    return [
      "java",
      [
        "-jar",
        jar,
        "--bind-address",
        "127.0.0.1",
        "--port",
        `${port}`,
        "--root-dir",
        folder,
        "--disable-request-logging",
        ...journal,
      ],
    ];
  },
  Prism(port, folder, body) {
    const responses = { 200: { description: "A job", content: { "application/json": { example: JSON.parse(body) } } } };
    const document = {
      openapi: "3.1.0",
      info: { title: "Stub", version: "1" },
      paths: { [GET_PATH]: { post: { requestBody: { content: { "application/json": {} } }, responses } } },
    };
    return [
      process.execPath,
      [
        peer(".bin/prism"),
        "mock",
        "--port",
        `${port}`,
        "--verboseLevel",
        "silent",
        writeJson(join(folder, "api.json"), document),
      ],
    ];
  },
  Mockoon(port, folder, body) {
    const response = {
      uuid: crypto.randomUUID(),
      statusCode: 200,
      body,
      disableTemplating: true,
      default: true,
      headers: [{ key: "content-type", value: "application/json" }],
    };
    const route = {
      uuid: crypto.randomUUID(),
      type: "http",
      method: "post",
      endpoint: GET_PATH.slice(1),
      responses: [response],
    };
    const data = {
      uuid: crypto.randomUUID(),
      lastMigration: 33,
      name: "Stub",
      port,
      hostname: "127.0.0.1",
      routes: [route],
      rootChildren: [{ type: "route", uuid: route.uuid }],
    };
    return [
      process.execPath,
      [peer(".bin/mockoon-cli"), "start", "--disable-log-to-file", "--data", writeJson(join(folder, "api.json"), data)],
    ];
  },
  Rift(port, folder, body) {
    const answer = { statusCode: 200, headers: { "content-type": "application/json" }, body };
    const stub = { predicates: [{ equals: { method: "POST", path: GET_PATH } }], responses: [{ is: answer }] };
    const imposters = [{ protocol: "http", host: "127.0.0.1", port, stubs: [stub] }];
    // By default it would also open its admin and metrics ports to the network.
    const onLoopback = ["--local-only", "--host", "127.0.0.1", "--port", "0", "--metrics-port", "0"];
    const config = writeJson(join(folder, "imposters.json"), { imposters });
    return [rift(), [...onLoopback, "--nologfile", "--loglevel", "error", "--configfile", config]];
  },
};
