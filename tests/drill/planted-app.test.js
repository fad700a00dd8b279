// Each bug that is planted in the Flask example must be named by its own trouble.
import { test } from "vitest";
import { IN_FLASK } from "./planted-bugs.js";
import { expectNamed } from "./planting.js";

const ARGS = ["--patience", "12", "--app", "python app.py", "--", "pytest", "-q", "-p", "no:cacheprovider"];

test.concurrent.for(IN_FLASK)("%s is caught by %s", (bug, context) => expectNamed("flask", ARGS, bug, context));
