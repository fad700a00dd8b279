// `compare` neither passes a call that it could not check, nor fails one that the specification allows.
import { expect, test } from "vitest";
import { headersOf, REPAIRER, tenant, times, url } from "./support/api.js";
import { compare, compareText, json, named, pathOf, worldAfter } from "./support/compare.js";

const METHOD = "businesses.list";
const TEXT = { type: "string" };
const object = (properties, required) => ({ type: "object", properties, required });
const documentOf = (operation, components = {}, rest = {}) => ({
  openapi: "3.1.0",
  paths: { [pathOf(METHOD)]: { post: { responses: { 200: json({}) }, ...operation } } },
  components,
  ...rest,
});

/** The sandbox ignores this method's body, so a test may send any. Each finding loses the method's name. */
async function verdict(document, world) {
  const { code, ...found } = await compare(document, world);
  const short = Object.entries(found).map(([kind, lines]) => [kind, lines.map((it) => it.replace(`${METHOD} `, ""))]);
  return { code, ...Object.fromEntries(short) };
}

const verdictOn = async (body, schema, schemas, rest) =>
  verdict(documentOf({ requestBody: json(schema) }, { schemas }, rest), await worldAfter([METHOD, body]));

const family = (parent) => ({
  Pet: { ...object({ kind: TEXT }, ["kind"]), oneOf: [named("Cat"), named("Dog")], ...parent },
  Cat: { allOf: [named("Pet"), object({ lives: { type: "integer" } }, ["lives"])] },
  Dog: { allOf: [named("Pet"), object({ barks: { type: "boolean" } }, ["barks"])] },
});
const TAGGED = { discriminator: { propertyName: "kind", mapping: { cat: "#/components/schemas/Cat" } } };

test.for([
  ["Pet", { kind: "a", lives: 9 }, {}, undefined],
  ["Pet", { lives: "9" }, {}, ["kind is required", "lives must be a whole number, not a string"]],
  ["Pet", { kind: "a", lives: 9, barks: true }, {}, ["must match exactly one schema in oneOf"]],
  ["Cat", { kind: "a", lives: 9, barks: true }, {}, undefined],
  ["Cat", { lives: 9 }, {}, ["kind is required"]],
  ["Pet", { kind: "cat", lives: 9, barks: true }, TAGGED, undefined],
  ["Pet", { kind: "cat", barks: true }, TAGGED, ["lives is required"]],
  ["Pet", { kind: "Dog", lives: 9 }, TAGGED, ["barks is required"]],
])("children that take their parent in: as a %s, %j", async ([name, body, parent, refused]) => {
  const found = await verdictOn(body, named(name), family(parent));
  expect([found.code, found.refused, found.not_checked]).toEqual([refused ? 1 : 0, refused, undefined]);
});

test("the patterns of other languages are read", async () => {
  const patterns = {
    group: "^(?P<twice>[a-z])(?P=twice)$",
    anchors: "\\A\\d+\\z",
    flag: "(?i)^abc$",
    escapes: "^\\p{Lu}\\-\\_\\\\A$",
  };
  const schema = object(Object.fromEntries(Object.entries(patterns).map(([name, pattern]) => [name, { pattern }])));
  expect(await verdictOn({ group: "aa", anchors: "12", flag: "ABC", escapes: "Ō-_\\A" }, schema)).toEqual({ code: 0 });
  const { refused } = await verdictOn({ group: "ab", anchors: "A12z", flag: "abd", escapes: "ō-_\\A" }, schema);
  expect(refused.map((line) => line.split(" ")[0])).toEqual(Object.keys(patterns));
});

test.for([
  ["pattern", { pattern: "^[[:alpha:]]+$" }],
  ["pattern", { pattern: "^\\h++$" }],
  ["type", { type: "file" }],
  ["enum", { enum: [] }],
])("a %s that can't be read costs only its own field", async ([keyword, odd]) => {
  const schema = object({ odd: { items: odd }, name: TEXT });
  expect(await verdictOn({ name: "a" }, schema)).toEqual({ code: 0 });
  const not_checked = [`odd[] has a schema whose ${keyword} can't be read`];
  expect(await verdictOn({ odd: ["a"] }, schema)).toEqual({ code: 4, not_checked });
  const refused = ["name must be a string, not a number"];
  expect(await verdictOn({ odd: ["a"], name: 1 }, schema)).toEqual({ code: 1, refused, not_checked });
});

test("choices that are not in the document fail no call, and pass none", async () => {
  const schema = object({ part: { oneOf: [{ $ref: "a.json" }, { $ref: "b.json" }] } });
  expect((await verdictOn({}, schema)).code).toBe(0);
  expect(await verdictOn({ part: 1 }, schema)).toEqual({ code: 4, not_checked: expect.any(Array) });
});

test("prefixItems of one is a list, as JSON Schema says", async () => {
  const schema = object({ tags: { type: "array", prefixItems: [TEXT] } });
  expect(await verdictOn({ tags: ["a", 2] }, schema)).toEqual({ code: 0 });
  expect((await verdictOn({ tags: [1] }, schema)).refused).toEqual(["tags[] must be a string, not a number"]);
  expect((await verdictOn({ tags: "a" }, schema)).refused).toEqual(["tags must be a list, not a string"]);
});

test.for(["3.0.3", "3.1.0"])("in %s a readOnly field is not required, whichever part requires it", async (openapi) => {
  const schemas = {
    Id: { ...TEXT, readOnly: true },
    Base: object({ id: named("Id"), made: { allOf: [TEXT], readOnly: true }, name: TEXT }),
    Demands: { required: ["id", "made", "name"] },
  };
  const schema = { allOf: [named("Demands"), named("Base")], properties: { plain: named("Demands") } };
  expect(await verdictOn({ name: "a" }, schema, schemas, { openapi })).toEqual({ code: 0 });
  expect((await verdictOn({ plain: { made: "a", name: "a" } }, schema, schemas, { openapi })).refused).toEqual([
    "name is required",
    "plain.id is required",
  ]);
});

const required = (place, name, schema = TEXT) => ({ parameters: [{ in: place, name, required: true, schema }] });
const securitySchemes = {
  bearer: { type: "http", scheme: "Bearer" },
  basic: { type: "http", scheme: "basic" },
  key: { type: "apiKey", in: "header", name: "X-Shop" },
  inQuery: { type: "apiKey", in: "query", name: "shop id" },
};

test.for([
  [required("query", "shop id"), "the query parameter shop id", 0],
  [required("query", "shop id", { enum: ["a"] }), "the query parameter shop id", 4],
  [required("header", "X-Shop"), "the header X-Shop", 0],
  [required("cookie", "shop"), "the cookie shop", 4],
  [{ security: [{ bearer: [], key: [] }] }, "the header X-Shop", 0],
  [{ security: [{ inQuery: [] }, { basic: [], key: [] }] }, "the query parameter shop id", 0],
  [{ security: [{ basic: [] }] }, "basic authentication, not a bearer token", 1],
])("%j is looked for in the call", async ([operation, words, codeIfSent]) => {
  const document = documentOf(operation, { securitySchemes });
  expect(await verdict(document, await worldAfter([METHOD]))).toEqual({ code: 1, refused: [`needs ${words}`] });
  const world = tenant();
  await world.post(`${pathOf(METHOD)}?shop+id=b`, {}, { ...headersOf(REPAIRER), "X-SHOP": "b", cookie: "shop=b" });
  expect((await verdict(document, world)).code).toBe(codeIfSent);
  expect((await verdict(document, tenant())).request_differs).toEqual([`needs ${words} there`]);
});

test("the document's security applies unless the method has its own, and one way to sign in is enough", async () => {
  const world = await worldAfter([METHOD]);
  const codeWith = async (operation) =>
    (await verdict(documentOf(operation, { securitySchemes }, { security: [{ key: [] }] }), world)).code;
  expect(await codeWith({})).toBe(1);
  expect(await codeWith({ security: [] })).toBe(0);
  expect(await codeWith({ security: [{ undeclared: [] }] })).toBe(4);
  expect(await codeWith({ security: [], ...required("header", null) })).toBe(4);
  expect(await codeWith({ security: [{ key: [] }, { bearer: [] }] })).toBe(0);
});

test("a body that is only a form refuses JSON", async () => {
  const world = await worldAfter([METHOD, { name: "a" }]);
  const form = { "application/x-www-form-urlencoded": { schema: object({ name: TEXT }) } };
  expect(await verdict(documentOf({ requestBody: { content: form } }), world)).toEqual({
    code: 1,
    refused: ["takes application/x-www-form-urlencoded, not JSON"],
  });
  const either = { requestBody: { content: { ...form, ...json({}).content } } };
  expect(await verdict(documentOf(either), world)).toEqual({ code: 0 });
});

test("a full journal is not taken for all the calls", async () => {
  const world = tenant();
  for (let round = 0; round < 21; round++) await times(50, () => world.call(METHOD));
  expect(await compareText(JSON.stringify(documentOf({})), "--url", url, "--tenant", world.name)).toMatchObject({
    code: 4,
    stdout: expect.stringContaining("any earlier ones were not checked"),
  });
});
