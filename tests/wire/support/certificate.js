import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./processes.js";

/** A self-signed certificate for 127.0.0.1, which lasts as long as the current test. */
export function makeCertificate() {
  const folder = scratchFolder();
  const command =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=consumer " +
    "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
  execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "pipe" });
  const file = join(folder, "cert.pem");
  return { file, key: readFileSync(join(folder, "key.pem")), cert: readFileSync(file) };
}
