// `npm run fuzz -- [SECONDS] [TARGET...]`: runs each fuzz target, for five minutes by default.
import { copyFileSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { cache, putFirstOnPath, root, run, say } from "./lib/shell.mjs";

const [seconds = "300", ...named] = process.argv.slice(2);
const home = join(cache, "cargo-fuzz");
if (!existsSync(join(home, "bin/cargo-fuzz"))) {
  say("Building cargo-fuzz, once for this machine (about 2 minutes)");
  run("cargo", ["install", "--debug", "--root", home, "cargo-fuzz"]);
}
putFirstOnPath(join(home, "bin"));

run("cargo", ["test", "--test", "rules", "fuzzed"], {
  env: { ...process.env, FUZZ_CORPUS: join(root, "fuzz/corpus") },
});
copyFileSync(join(root, "Cargo.lock"), join(root, "fuzz/Cargo.lock"));
// The crate has no unsafe code for a sanitizer to watch, and without one stable Rust will do.
for (const target of named.length > 0
  ? named
  : readdirSync(join(root, "fuzz/targets")).map((file) => file.replace(".rs", ""))) {
  run("cargo", [
    "fuzz",
    "run",
    "--sanitizer",
    "none",
    "--codegen-units",
    "16",
    target,
    "--",
    `-max_total_time=${seconds}`,
    "-timeout=10",
    "-verbosity=0",
    "-print_funcs=0",
    "-print_final_stats=1",
  ]);
}
