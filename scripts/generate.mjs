// `npm run generate`: rewrites the checked-in files that follow from the method table.
import { run } from "./lib/shell.mjs";

const env = { ...process.env, UPDATE_GENERATED: "1" };
// The scenario is compiled in before the examples run.
for (const tests of ["generated::the_busy_shop", "generated::"])
  run("cargo", ["test", "--test", "rules", tests], { env });
