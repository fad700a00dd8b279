// How this drill was started, so that a report can say how to run one case again.
import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, relative } from "node:path";
import type { CommandLine } from "../drill/report/again.js";
import type { Invocation } from "./command.js";
import { drill } from "./drill.js";

const NAME = "rails-sandbox";

/** They choose other cases, hide details, or would overwrite the whole drill's files. Any other may change a verdict. */
const LEFT_OUT = new Set("only skip last-failed list jobs bail known accept brief json junit html".split(" "));

const withParents = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...withParents(dirname(folder))];

/** The shortest words that start this very program from the current folder. */
function launcher(): string[] {
  const self = realpathSync(process.argv[1]);
  const isSelf = (path: string): boolean => existsSync(path) && realpathSync(path) === self;
  const installed = withParents(process.cwd()).map((folder) => join(folder, "node_modules", NAME, "dist/cli.js"));
  if (installed.some(isSelf)) return ["npx", NAME];
  // npm and npx put folders on the PATH that the user's own shell lacks.
  const onPath = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));
  if (onPath.some((folder) => isSelf(join(folder, NAME)))) return [NAME];
  const nearby = relative(process.cwd(), self);
  return ["node", nearby.startsWith("..") ? self : nearby];
}

export function commandLineOf({ texts, has, program }: Invocation): CommandLine {
  const flags = Object.entries(drill.flags).flatMap(([name, flag]) => {
    if (LEFT_OUT.has(name)) return [];
    if (!flag.value) return has(name) ? [`--${name}`] : [];
    return texts(name)
      .slice(flag.repeats ? 0 : -1)
      .flatMap((value) => (value.startsWith("-") ? [`--${name}=${value}`] : [`--${name}`, value]));
  });
  return { ours: [...launcher(), "drill", ...flags], program };
}
