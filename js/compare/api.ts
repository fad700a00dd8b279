// Reads an OpenAPI document as methods with dotted names.
import { entriesOf, type Fields, isObject, listOf } from "./json.js";
import { parseYaml } from "./libraries.js";
import { type Direction, type Schema, Schemas } from "./schemas.js";

export interface Method {
  verb: string;
  /** Absent if it takes no JSON body. */
  request?: Schema;
  /** Absent if its success is not JSON. */
  response?: Schema;
  /** Those that it requires besides the credential's two. */
  otherHeaders: string[];
}

export interface Api {
  methods: Map<string, Method>;
  schemas: Schemas;
}

const VERSION = "2026-01";
const VERBS = ["post", "put", "patch", "get", "delete"];
const USUAL_HEADERS = ["authorization", "partly-integration-id", "content-type", "accept"];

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

function jsonSchemaOf(message: unknown, direction: Direction, schemas: Schemas): Schema | undefined {
  if (message === undefined) return undefined;
  const followed = schemas.follow(message);
  if (!followed) return {};
  const [, body] =
    entriesOf(followed.content).find(([type]) => /^(\*\/\*|application\/([^;]*\+)?json)/i.test(type)) ?? [];
  return isObject(body) ? schemas.add(body.schema, direction) : undefined;
}

function methodOf(verb: string, entry: Fields, operation: Fields, schemas: Schemas): Method {
  const [, success] = entriesOf(operation.responses).find(([status]) => status.startsWith("2")) ?? [];
  const parameters = [...listOf(entry.parameters), ...listOf(operation.parameters)].map((it) => schemas.follow(it));
  const headers = parameters.filter((it) => it?.in === "header" && it.required === true).map((it) => String(it?.name));
  return {
    verb: verb.toUpperCase(),
    request: jsonSchemaOf(operation.requestBody, "request", schemas),
    response: jsonSchemaOf(success, "response", schemas),
    otherHeaders: headers.filter((name) => !USUAL_HEADERS.includes(name.toLowerCase())),
  };
}

/** `file` names the document in messages. */
export function readApi(text: string, file: string): Api {
  const document = parse(text, file);
  if (!isObject(document) || !(document.openapi ?? document.swagger))
    throw new Error(`${file} is not an OpenAPI document: it has no "openapi" field.`);
  const version = String(document.openapi ?? document.swagger);
  if (!/^3(\.|$)/.test(version)) throw new Error(`${file} is of version ${version}. Convert it to OpenAPI 3.0 or 3.1.`);

  const schemas = new Schemas(document, /^3(\.0|$)/.test(version));
  const methods = new Map<string, Method>();
  for (const [path, value] of entriesOf(document.paths).filter(([key]) => !/^x-|\/__/.test(key))) {
    const name = path.replace(/\/+$/, "").split("/").at(-1) ?? "";
    // A document may hold several versions of the API.
    if (methods.has(name) && !path.includes(VERSION)) continue;
    const entry = schemas.follow(value);
    const verb = VERBS.find((it) => isObject(entry?.[it]));
    if (!entry) methods.set(name, { verb: "POST", request: {}, response: {}, otherHeaders: [] });
    else if (verb) methods.set(name, methodOf(verb, entry, entry[verb] as Fields, schemas));
  }
  if (methods.size === 0) throw new Error(`${file} describes no method: its "paths" is missing or empty.`);
  return { methods, schemas };
}
