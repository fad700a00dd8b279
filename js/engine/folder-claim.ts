// Gives a folder to one server at a time, since two would overwrite each other's worlds.
//
// Each contender puts down a claim file and then looks for others. Whoever finds no live one has the folder: of any
// two, the later sees the earlier. Those who meet step back and try again. No claim's name is ever used twice, so
// clearing a dead one can't harm a live one.
//
// Node has no file locks, and a lock that goes stale with time would hold up a restart. So a claim names a loopback
// port, which the system closes when its owner dies. An owner in another container shows that it lives by touching its
// claim. One that was only paused then finds its claim gone, and must leave the folder alone.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface FolderClaim {
  announce(url: string): void;
  /** False for good once the claim has been cleared. Asking also renews it. */
  isHeld(): boolean;
  /** Resolves if that happens before the release. */
  lost: Promise<void>;
  release(): void;
}

interface Claim {
  name: string;
  place: string;
  pid: number;
  port: number;
}

interface OwnClaim extends Claim, Pick<FolderClaim, "isHeld" | "lost"> {
  withdraw(): void;
}

/** What server.json holds. A server that runs on workerd writes no `claim`, and reads only this file. */
interface Announcement {
  pid: number;
  url: string;
  claim?: string;
}

/** All is in the name, so that nobody can read half a claim. */
const CLAIM_NAME = /^server-(?<place>[0-9a-f]+)-(?<pid>\d+)-(?<port>\d+)-[0-9a-f]+\.claim$/;
const GONE = ["ENOENT", "ENOTDIR", "ESTALE"];
const HEARTBEAT_MS = 500;
/** How long an owner gets to show that it lives. */
const PATIENCE_MS = 2000;
/** How long an owner gets to announce its address or give up. */
const START_MS = 10_000;

/** Process ids and loopback ports mean something only on one machine, and in one container. */
function thisPlace(...within: unknown[]): string {
  const namespaces = ["pid", "net"].map((kind) => {
    try {
      return readlinkSync(`/proc/self/ns/${kind}`);
    } catch {
      return "";
    }
  });
  return createHash("sha256")
    .update([hostname(), ...namespaces, ...within].join())
    .digest("hex")
    .slice(0, 12);
}

/** A copy of a folder holds the claim of a server that lives, but that never touches it. So a copy is another place. */
function placeOf(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return thisPlace(dev, ino);
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isListening(url: string): Promise<boolean> {
  if (!URL.canParse(url)) return Promise.resolve(false);
  const { hostname: host, port } = new URL(url);
  return new Promise((resolve) => {
    const socket = connect(Number(port || 80), host.replaceAll(/[[\]]/g, ""), () => (socket.destroy(), resolve(true)));
    socket.on("error", () => resolve(false));
  });
}

/** The process id and the port may both have gone to other programs, so the owner says its claim's name. */
function answersToName({ name, port }: Claim): Promise<boolean> {
  return new Promise((resolve) => {
    let heard = "";
    const socket = connect(port, "127.0.0.1").setEncoding("utf8");
    socket.on("data", (text: string) => {
      heard += text;
      if (!name.startsWith(heard)) socket.destroy();
    });
    // A busy or suspended owner accepts the connection and says nothing.
    socket.setTimeout(PATIENCE_MS, () => (resolve(true), socket.destroy()));
    socket.on("error", () => {});
    socket.on("close", () => resolve(heard === name));
  });
}

/** An owner in another container can be seen only through the folder. */
async function hasHeartbeat(file: string): Promise<boolean> {
  const touchedAt = (): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const first = touchedAt();
  for (let waited = 0; waited < PATIENCE_MS; waited += 50) {
    const latest = touchedAt();
    if (latest === undefined) return false;
    if (latest !== first) return true;
    await sleep(50);
  }
  return false;
}

/** Clears the dead claims on the way. */
async function liveRivals(folder: string, own: Claim): Promise<Claim[]> {
  const rivals = readdirSync(folder).flatMap((name) => {
    const { place, pid, port } = CLAIM_NAME.exec(name)?.groups ?? {};
    return place && name !== own.name ? [{ name, place, pid: Number(pid), port: Number(port) }] : [];
  });
  const live = await Promise.all(
    rivals.map(async (rival) => {
      const file = join(folder, rival.name);
      // The claim of an earlier release names no folder.
      const isHere = rival.place === own.place || rival.place === thisPlace();
      const lives = isHere ? isRunning(rival.pid) && (await answersToName(rival)) : await hasHeartbeat(file);
      if (!lives) rmSync(file, { force: true });
      return lives;
    }),
  );
  return rivals.filter((_, index) => live[index]);
}

async function putDownClaim(folder: string): Promise<OwnClaim> {
  const beacon = createServer().listen({ port: 0, host: "127.0.0.1", exclusive: true }).unref();
  await once(beacon, "listening");
  const [place, { pid }, { port }] = [placeOf(folder), process, beacon.address() as AddressInfo];
  const name = `server-${place}-${pid}-${port}-${randomBytes(8).toString("hex")}.claim`;
  const file = join(folder, name);
  beacon.on("connection", (socket) => socket.on("error", () => {}).end(name, () => socket.destroy()));
  try {
    writeFileSync(file, "");
  } catch (error) {
    beacon.close();
    throw error;
  }
  let markLost: (() => void) | undefined;
  const lost = new Promise<void>((resolve) => (markLost = resolve));
  const isHeld = (): boolean => {
    try {
      // Unlike a look at the file, this can't be answered from a network drive's cache.
      if (markLost) utimesSync(file, new Date(), new Date());
    } catch (error) {
      if (!GONE.includes((error as NodeJS.ErrnoException).code ?? "")) return true;
      markLost?.();
      markLost = undefined;
    }
    return markLost !== undefined;
  };
  const heartbeat = setInterval(isHeld, HEARTBEAT_MS).unref();
  const withdraw = (): void => {
    clearInterval(heartbeat);
    beacon.close();
    rmSync(file, { force: true });
  };
  return { name, place, pid, port, isHeld, lost, withdraw };
}

function readAnnouncement(file: string): Announcement | undefined {
  try {
    return (JSON.parse(readFileSync(file, "utf8")) as Announcement | null) ?? undefined;
  } catch {
    return undefined;
  }
}

async function stillHolds({ pid, url, claim }: Announcement, rivals: Claim[]): Promise<boolean> {
  if (claim) return rivals.some(({ name }) => name === claim);
  return pid !== process.pid && isRunning(pid) && (await isListening(url));
}

const inUse = (folder: string, owner: string, pid: number): Error =>
  new Error(`${folder} is in use by ${owner} (process ${pid}). Stop it, or choose another folder.`);

export async function claimFolder(folder: string): Promise<FolderClaim> {
  const announcementFile = join(folder, "server.json");
  const deadline = performance.now() + START_MS;
  for (let round = 1; ; round++) {
    const own = await putDownClaim(folder);
    try {
      const rivals = await liveRivals(folder, own);
      const announced = readAnnouncement(announcementFile);
      if (announced && (await stillHolds(announced, rivals))) {
        throw inUse(folder, `the sandbox at ${announced.url}`, announced.pid);
      }
      const [rival] = rivals;
      if (!rival) return holding(own, announcementFile);
      if (performance.now() > deadline) throw inUse(folder, "a sandbox that is still starting", rival.pid);
    } catch (error) {
      own.withdraw();
      throw error;
    }
    own.withdraw();
    await sleep(Math.random() * Math.min(25 * 2 ** round, 500));
  }
}

function holding(own: OwnClaim, announcementFile: string): FolderClaim {
  return {
    isHeld: own.isHeld,
    lost: own.lost,
    announce(url) {
      writeFileSync(announcementFile, JSON.stringify({ pid: own.pid, url, claim: own.name } satisfies Announcement));
    },
    release() {
      if (readAnnouncement(announcementFile)?.claim === own.name) rmSync(announcementFile, { force: true });
      own.withdraw();
    },
  };
}
