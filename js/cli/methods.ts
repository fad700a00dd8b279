// What `call` can say about the methods without a sandbox, from the package's own OpenAPI document.
import { readFileSync } from "node:fs";
import { shellWord } from "../curl.js";
import { table, UsageError } from "./command.js";
import { didYouMean, nearest } from "./nearest.js";

interface Schema {
  $ref?: string;
  description?: string;
  required?: string[];
  properties?: Record<string, Schema>;
  items?: Schema;
  enum?: unknown[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

interface Operation {
  operationId: string;
  tags: string[];
  summary: string;
  description: string;
  "x-fidelity": string;
  "x-example-scenario": string;
  "x-example-steps": { method: string; body: unknown }[];
  requestBody: { content: { "application/json": { schema: Schema; example: unknown } } };
}

interface Document {
  tags: { name: string; description: string }[];
  paths: Record<string, { post: Operation }>;
  components: { schemas: Record<string, Schema> };
}

const document = JSON.parse(readFileSync(new URL("../openapi.json", import.meta.url), "utf8")) as Document;
const operations = Object.values(document.paths).map(({ post }) => post);

export const methodsAsData = (): object[] =>
  operations.map((it) => ({ method: it.operationId, summary: it.summary, fidelity: it["x-fidelity"] }));

export function methodList(): string[] {
  const group = ({ name, description }: Document["tags"][number]): string[] => {
    const rows = operations.filter(({ tags }) => tags.includes(name)).map((it) => [it.operationId, it.summary]);
    return rows.length > 0 ? [description, ...table(rows, 34), ""] : [];
  };
  return [...document.tags.flatMap(group), "For a method's fields and an example: rails-sandbox call METHOD --help"];
}

/** The schema and all that it may stand for, or be a list of. */
function forms(schema: Schema): Schema[] {
  const named = schema.$ref ? [document.components.schemas[schema.$ref.split("/").at(-1)!]] : [];
  const inner = [...named, ...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.items ? [schema.items] : [])];
  return [schema, ...inner.flatMap(forms)];
}

/** A row for each field, with its own fields indented below it. Deeper ones are left to the reference. */
function fieldRows(schema: Schema, depth = 0): string[][] {
  const row = ([name, field]: [string, Schema], isRequired: boolean): string[][] => {
    const choices = forms(field).flatMap((it) => it.enum?.filter((choice) => choice !== null) ?? []);
    const notes = [field.description?.replaceAll("\n", " "), choices.length > 0 && `One of: ${choices.join(", ")}.`];
    const own = [`${"  ".repeat(depth)}${name}${isRequired ? "" : "?"}`, notes.filter(Boolean).join(" ")];
    return [own, ...(depth < 2 ? fieldRows(field, depth + 1) : [])];
  };
  const shapes = forms(schema).filter(({ properties }) => properties);
  return shapes.flatMap(({ properties = {}, required = [] }) =>
    Object.entries(properties).flatMap((field) => row(field, shapes.length === 1 && required.includes(field[0]))),
  );
}

export function methodHelp(method: string): string[] {
  const operation = operations.find(({ operationId }) => operationId === method);
  if (!operation) {
    const meant = nearest(
      method,
      operations.map(({ operationId }) => operationId),
    );
    throw new UsageError(
      `There is no method ${JSON.stringify(method)}.${didYouMean(meant)} "rails-sandbox call" lists them.`,
    );
  }
  const { schema, example } = operation.requestBody.content["application/json"];
  const scenario = operation["x-example-scenario"];
  const steps = [
    ...(scenario === "default" ? [] : [{ method: "world.reset", body: { scenario } }]),
    ...operation["x-example-steps"],
    { method, body: example },
  ];
  const fields = fieldRows(schema);
  return [
    ...operation.description.split("\n"),
    "",
    ...(fields.length > 0
      ? ["Fields (? marks one that may be left out):", ...table(fields, 26)]
      : ["It has no fields."]),
    "",
    "Example, in a tenant that you haven't used:",
    ...steps.map((it) => `  rails-sandbox call ${it.method} ${shellWord(JSON.stringify(it.body))} --tenant example`),
    "",
    "For the options: rails-sandbox call --help",
  ];
}
