// A swallowed failure must show in the world, whichever field it leaves wrong.
import { expect, test } from "vitest";
import { factsOf } from "../../js/drill/clean/facts.ts";
import { drillAsData, script } from "./support.js";

const THE_ORDER = `const [order] = (await call("supplier.procurements.list")).items;
  const [{ part_id }] = order.lines;
  const update = (line) => call("supplier.procurements.update", { id: order.id, lines: [{ part_id, ...line }] });`;
const ON_THE_ORDER = "with Christchurch Toyota — Parts on job CCC-2026-04817";

test.for([
  [
    "a back-order",
    `await update({ expected_at: new Date(Date.now() + 7 * 864e5) }).catch(() => {});`,
    `the order line "Front bumper cover" ${ON_THE_ORDER} has expected at none, where the clean run has …`,
  ],
  [
    "a later date",
    `await again(() => update({ expected_at: "2040-01-01T00:00:00Z" }));
     await update({ expected_at: "2040-02-01T13:00:00+13:00" }).catch(() => {});`,
    "has expected at 2040-01-01T00:00:00.000Z, where the clean run has 2040-02-01T00:00:00.000Z",
  ],
  [
    "a dropped line",
    `await update({ available: false }).catch(() => {});`,
    `no dropped line "Front bumper cover" ${ON_THE_ORDER}, where the clean run has 1`,
  ],
])("a supplier that swallows %s fails", async ([, source, problem]) => {
  const flags = ["--as", "supplier", "--scenario", "awaiting-confirmation", "--only", "error/*.update"];
  const { causes, cases } = await drillAsData([...flags, ...script(THE_ORDER + source)]);
  expect(cases.at(-1).problems).toContainEqual(expect.stringContaining(problem));
  expect(causes.map(({ cause }) => cause)).toEqual(["no_retry"]);
});

test("a supplier is not told how to open a job", async () => {
  const confirmingTheNext = script(`await again(async () => {
    const { items } = await call("supplier.procurements.list", { page: { limit: 200 } });
    await call("supplier.procurements.confirm", { id: items.find((it) => it.status.type === "order_requested").id });
  });`);
  const flags = ["--as", "supplier", "--scenario", "busy-shop", "--only", "lost_response"];
  expect((await drillAsData([...flags, ...confirmingTheNext])).causes).toMatchObject([
    { cause: "blind_retry", fix: "A failed call may have taken effect. Read what exists before you write again." },
  ]);
});

/** The path to each value in a document. */
const pathsIn = (value, path = []) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, [...path, key]))
    : [path];

test("each field of a world is compared, also one that no release has yet", async () => {
  const { default: sample } = await import("../formats/2/export.json");
  const world = structuredClone(sample);
  world.procurements[0].lines[0].added_later = { depth: 1 };
  world.procurements[0].invoice.accepted = true;
  world.procurements[0].invoice.revision = 2;
  world.added_later = [{ size: 1 }];
  const before = JSON.stringify(factsOf(world, []));
  const unseen = pathsIn(world).filter((path) => {
    const changed = structuredClone(world);
    const owner = path.slice(0, -1).reduce((value, key) => value[key], changed);
    owner[path.at(-1)] = "changed";
    return JSON.stringify(factsOf(changed, [])) === before;
  });
  const leftOut = new Set(unseen.map((path) => (["id", "revision"].includes(path.at(-1)) ? path.at(-1) : path[0])));
  expect([...leftOut].toSorted()).toEqual(["access_codes", "clock", "faults", "id", "random", "revision"]);
});
