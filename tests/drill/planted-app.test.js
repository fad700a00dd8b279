// Each bug that is planted in the Flask example must be named by its own trouble.
import { test } from "vitest";
import { IN_FLASK } from "./planted-bugs.js";
import { expectNamed, quickTest } from "./planting.js";

const APP = ["--app", "python app.py", "--worker", "python worker.py", "--check", "python check_books.py"];
const ARGS = ["--patience", "8", ...APP, ...quickTest("test_app", "test_two_estimates_become_two_payable_invoices")];

test.concurrent.for(IN_FLASK)("%s under %s", (bug, context) => expectNamed("flask", ARGS, bug, context));
