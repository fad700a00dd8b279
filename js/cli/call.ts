import { demoCredentials } from "../client.js";
import { ApiError } from "../errors.js";
import { readBytes } from "../files.js";
import { fitsAnImport } from "../import-size.js";
import { clientFor, type Command, CONNECTION_FLAGS, EXIT, print, sideOf, UsageError } from "./command.js";

/** The bytes go as they are, so the sandbox judges them as it would any body. */
function bodyFrom(argument: string): string | Uint8Array<ArrayBuffer> {
  try {
    if (argument === "-" || argument === "@-") return readBytes(0);
    return argument.startsWith("@") ? readBytes(argument.slice(1)) : argument;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** On one line if indenting would make an export too large to import. */
function indented(value: unknown): string[] {
  const text = JSON.stringify(value, undefined, 2);
  return fitsAnImport(`${text}\n`) ? text.split("\n") : [JSON.stringify(value)];
}

/** People paste a method's path or its whole URL. */
const methodIn = (path: string): string =>
  path
    .trim()
    .replace(/^\/?__webhooks\//, "webhooks.")
    .replace(/^.*\//, "");

export const call: Command = {
  about: `Call a method or a control, and print its response. The body may be @- for standard input.

Without a method it lists them all. "call METHOD --help" shows that method's fields and an example.`,
  positionals: ["[METHOD]", "[JSON|@file]"],
  helpFor: async (path) => (await import("./methods.js")).methodHelp(methodIn(path)),
  flags: {
    ...CONNECTION_FLAGS,
    as: { value: "SIDE", about: "repairer or supplier (default: the side that the method needs)" },
    "api-key": { value: "KEY", about: "With --integration-id, a credential to use in place of the demo one" },
    "integration-id": { value: "ID", about: "Goes with --api-key" },
  },
  async run(invocation) {
    const [path, body = "{}"] = invocation.positionals;
    if (path === undefined) {
      const { methodList, methodsAsData } = await import("./methods.js");
      print(invocation.json ? methodsAsData().map((it) => JSON.stringify(it)) : methodList());
      return EXIT.ok;
    }
    const method = methodIn(path);
    if (!method) throw new UsageError("Name a method, such as repairer.jobs.list or world.get.");
    const [api_key, integration_id] = [invocation.text("api-key"), invocation.text("integration-id")];
    if (!api_key !== !integration_id) throw new UsageError("--api-key and --integration-id go together.");
    const side = sideOf(invocation) ?? (method.startsWith("supplier.") ? "supplier" : "repairer");
    const client = clientFor(invocation, {
      credential: api_key && integration_id ? { api_key, integration_id } : demoCredentials[side],
    });
    const show = (value: unknown): void => print(invocation.json ? [JSON.stringify(value)] : indented(value));
    try {
      show(await client.send(method, bodyFrom(body)));
    } catch (error) {
      if (error instanceof ApiError) show(error.body);
      throw error;
    }
    return EXIT.ok;
  },
};
