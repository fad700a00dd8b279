// Finds every process that a command has started, also one that has left its process group and lost its parent.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

interface Process {
  id: number;
  parent: number;
  group: number;
  environment: string;
}

/** Empty for a process that has just ended, or that is another user's. */
function procFile(id: string, name: string): string {
  try {
    // Node reads UTF-8 in one native call, and this runs for every process several times a run.
    return readFileSync(`/proc/${id}/${name}`, "utf8");
  } catch {
    return "";
  }
}

/** The fields after the program's name, which may itself hold spaces. */
const statusOf = (id: string): string[] =>
  procFile(id, "stat")
    .replace(/^.*\) /s, "")
    .split(" ");
const STARTED_AT = 19;

function fromProc(): Process[] {
  const ownStart = Number(statusOf("self")[STARTED_AT]);
  return readdirSync("/proc").flatMap((id) => {
    const status = /^\d+$/.test(id) ? statusOf(id) : [];
    const [state, parent, group] = status;
    const mayBeOurs = Number(status[STARTED_AT]) >= ownStart && state !== "Z";
    if (!mayBeOurs) return [];
    return [{ id: Number(id), parent: Number(parent), group: Number(group), environment: procFile(id, "environ") }];
  });
}

/** For macOS, where -E adds the environment to the command. It hides that of the system's own programs. */
function fromPs(): Process[] {
  const flags = ["-xwwE", "-o", "pid=,ppid=,pgid=,command="];
  const listing = spawnSync("ps", flags, { encoding: "latin1", maxBuffer: Infinity }).stdout ?? "";
  return [...listing.matchAll(/^ *(\d+) +(\d+) +(\d+) (.*)$/gm)].map(([, id, parent, group, environment]) => ({
    id: Number(id),
    parent: Number(parent),
    group: Number(group),
    environment,
  }));
}

export interface Founder {
  /** Its group has the same one. */
  id: number;
  hasEnded: boolean;
  /** A variable in its environment. */
  marker: string;
}

/** The living processes that are in the founder's group or have its marker, and all their descendants. */
export function familyOf(founder: Founder, all = process.platform === "linux" ? fromProc() : fromPs()): number[] {
  // An id is given out again only once its group is empty.
  const isReused = founder.hasEnded && all.some(({ id }) => id === founder.id);
  const belongs = (it: Process): boolean =>
    (it.group === founder.id && !isReused) || it.environment.includes(founder.marker);
  const family = new Set(all.filter(belongs).map(({ id }) => id));
  for (const member of family) {
    for (const { id, parent } of all) if (parent === member) family.add(id);
  }
  return [...family];
}
