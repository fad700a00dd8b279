// Reads an OpenAPI document as methods with dotted names.
import { Document } from "./document.js";
import { entriesOf, type Fields, isObject } from "./json.js";
import { parseYaml } from "./libraries.js";
import { type Need, needsOf } from "./needs.js";
import { type Direction, type Schema, Schemas } from "./schemas.js";

export interface Method {
  verb: string;
  /** Absent if it takes no JSON body. */
  request?: Schema;
  /** Absent if its success is not JSON. */
  response?: Schema;
  /** What it takes in place of JSON, such as a form. */
  otherBody?: { types: string[]; isRequired: boolean };
  needs: Need[][];
}

export interface Api {
  methods: Map<string, Method>;
  schemas: Schemas;
  /** The references that lead out of the document, or nowhere. */
  unfollowed: Set<string>;
}

const VERSION = "2026-01";
const VERBS = ["post", "put", "patch", "get", "delete"];
const JSON_TYPE = /^((\*|application)\/\*|application\/([^;]*\+)?json\s*(;|$))/i;
const ELSEWHERE: Schema = { doubts: ["is described outside the document"] };

function parse(text: string, file: string): unknown {
  if (/^\s*</.test(text)) throw new Error(`${file} is a web page or XML. Download the OpenAPI document itself.`);
  try {
    return JSON.parse(text);
  } catch {
    // YAML also reads JSON with a trailing comma, and names the line of a fault.
    try {
      return parseYaml(text.replaceAll(/\r\n?/g, "\n"), {
        merge: true,
        uniqueKeys: false,
        maxAliasCount: 10_000,
        logLevel: "error",
      });
    } catch (error) {
      const fault = (error as Error).message.replace(/:?\n.*/s, "");
      throw new Error(`${file} is neither JSON nor YAML: ${fault}.`, { cause: error });
    }
  }
}

function methodOf(verb: string, path: Fields, operation: Fields, document: Document, schemas: Schemas): Method {
  function jsonSchemaOf(message: unknown, direction: Direction): Schema | undefined {
    if (message === undefined) return undefined;
    const followed = document.follow(message);
    if (!followed) return ELSEWHERE;
    const bodies = entriesOf(followed.content).filter(([type]) => JSON_TYPE.test(type));
    // The most exact type applies.
    const [, body] = bodies.find(([type]) => !type.includes("*")) ?? bodies[0] ?? [];
    return bodies.length > 0 ? schemas.add(document.follow(body)?.schema, direction) : undefined;
  }

  const [, success] = entriesOf(operation.responses).find(([status]) => status.startsWith("2")) ?? [];
  const request = jsonSchemaOf(operation.requestBody, "request");
  const body = document.follow(operation.requestBody);
  const types = entriesOf(body?.content).map(([type]) => type);
  return {
    verb: verb.toUpperCase(),
    request,
    response: jsonSchemaOf(success, "response"),
    otherBody: !request && types.length > 0 ? { types, isRequired: body?.required === true } : undefined,
    needs: needsOf(path, operation, document),
  };
}

/** `file` names the document in messages. */
export function readApi(text: string, file: string): Api {
  const root = parse(text, file);
  if (!isObject(root) || !(root.openapi ?? root.swagger))
    throw new Error(`${file} is not an OpenAPI document: it has no "openapi" field.`);
  const version = String(root.openapi ?? root.swagger);
  if (!/^3(\.|$)/.test(version)) throw new Error(`${file} is of version ${version}. Convert it to OpenAPI 3.0 or 3.1.`);

  const document = new Document(root, /^3(\.0|$)/.test(version));
  const schemas = new Schemas(document);
  const methods = new Map<string, Method>();
  for (const [path, value] of entriesOf(root.paths).filter(([key]) => !/^x-|\/__/.test(key))) {
    const name = path.replace(/\/+$/, "").split("/").at(-1) ?? "";
    // A document may hold several versions of the API.
    if (methods.has(name) && !path.includes(VERSION)) continue;
    const entry = document.follow(value);
    const verb = VERBS.find((it) => isObject(entry?.[it]));
    if (!entry) methods.set(name, { verb: "POST", request: ELSEWHERE, response: ELSEWHERE, needs: [[]] });
    else if (verb) methods.set(name, methodOf(verb, entry, entry[verb] as Fields, document, schemas));
  }
  if (methods.size === 0) throw new Error(`${file} describes no method: its "paths" is missing or empty.`);
  return { methods, schemas, unfollowed: document.unfollowed };
}
