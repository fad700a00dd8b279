// What the command line does about Windows' shell and about reused process ids. `npm run test:windows` runs it for real.
import { expect, test } from "vitest";
import { withQuotesRead } from "../../../js/cli/single-quotes.ts";
import { familyOf } from "../../../js/processes/family.ts";
import { forCmd } from "../../../js/processes/start.ts";

test.for([
  ["flask run --port $PORT", "flask run --port %PORT%"],
  ["app --bind=127.0.0.1:${PORT}0 $PORT/x", "app --bind=127.0.0.1:%PORT%0 %PORT%/x"],
  ['db "$RAILS_SANDBOX_RUN_DIR\\$PORT.db"', 'db "%RAILS_SANDBOX_RUN_DIR%\\%PORT%.db"'],
  ["app ${PORT:-3000} ${RAILS_SANDBOX_APP_URL:-none} [$RAILS_SANDBOX_APP_URL]", "app %PORT% none []"],
  ["app $PORTAL $PORT_2 $HOME %PORT% $env:PORT $$", "app $PORTAL $PORT_2 $HOME %PORT% $env:PORT $$"],
])("cmd.exe gets %s as %s", ([line, expected]) => {
  expect(forCmd(line, { PORT: "20000", RAILS_SANDBOX_RUN_DIR: "C:\\a & b", HOME: "h" })).toBe(expected);
});

const read = (...args) => withQuotesRead(args, (flag) => flag !== "deep");

test.for([
  [
    ["--deep", "--app", "'flask", "run", "$PORT'", "--jobs", "2", "--only='error/*'", "--", "echo", "'a", "b'"],
    ["--deep", "--app=flask run $PORT", "--jobs", "2", "--only=error/*", "--", "echo", "'a", "b'"],
  ],
  [["--before='psql", "-c", "create database x'"], ['--before=psql -c "create database x"']],
  [
    ["--app", "'npm", "start", "--", "--port", "$PORT'", "pytest"],
    ["--app=npm start -- --port $PORT", "pytest"],
  ],
  [["--check", "'db", "$RAILS_SANDBOX_RUN_DIR/a'"], ['--check=db "$RAILS_SANDBOX_RUN_DIR/a"']],
])("what cmd.exe has cut into %j is put together", ([given, expected]) => {
  expect(read(...given)).toEqual(expected);
});

test.for([[["--app", "python -c 'a b'", "--worker=w", "pytest", "--app", "'x'"]], [["--app"]], [[]]])(
  "%j, as PowerShell gives it, stays as it is",
  ([args]) => expect(read(...args)).toEqual(args),
);

test("a quote that cmd.exe has cut off at && is named", () => {
  expect(() => read("--before", "'createdb", "x")).toThrow(/after --before is not closed.*double quotes/);
});

test("a group whose id has gone to another process is not ours", () => {
  const process = (id, parent, group, environment = "") => ({ id, parent, group, environment });
  const ours = [process(11, 1, 11, "MARK=1"), process(12, 11, 12)];
  const founder = { id: 10, marker: "MARK", hasEnded: true };
  expect(familyOf(founder, [process(10, 1, 10), process(20, 10, 10), ...ours])).toEqual([11, 12]);
  expect(familyOf(founder, [process(20, 1, 10), ...ours])).toEqual([20, 11, 12]);
  expect(familyOf({ ...founder, hasEnded: false }, [process(10, 1, 10), process(30, 1, 30)])).toEqual([10]);
});
