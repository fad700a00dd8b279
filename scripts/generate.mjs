// `npm run generate`: rewrites the checked-in files that follow from the method table.
import { run } from "./lib/shell.mjs";

run("cargo", ["test", "--test", "rules", "generated::"], { env: { ...process.env, UPDATE_GENERATED: "1" } });
