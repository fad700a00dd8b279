// Kills the app at a case's moment and starts it again, while the test's requests wait at a door.
import { setTimeout as sleep } from "node:timers/promises";
import { now } from "../engine/clock.js";
import type { App } from "../processes/app.js";
import { type Door, doorTo } from "../processes/door.js";

export interface Downtime {
  /** In Unix milliseconds, like `backAt`. */
  at: number;
  backAt: number;
  /** True if it still listened after SIGKILL, as an app in a container does. */
  hasSurvived?: boolean;
  /** Why it didn't come up again, in words that follow "the app". */
  failure?: string;
  /** The test's requests that were cut off, and sent again. */
  resent: string[];
}

/** A request that is merely under way may finish first. One that takes longer is waiting for the call that we hold. */
const DRAIN_MS = 200;
/** For the killed app's connections to be seen as closed. */
const CLOSING_MS = 50;
/** Lets the app take up its work before the test looks. */
const HEAD_START_MS = 250;

export class Crash {
  downtime: Downtime | undefined;
  /** From the strike until the app is dead. It then resolves, and is unset. */
  dying: Promise<void> | undefined;
  /** Resolves once the app is back, if it is down. */
  over: Promise<void> = Promise.resolve();
  #target: { app: App; door: Door } | undefined;
  #freezeMs: number | undefined;

  /** With `freezeMs` the app is only stopped for that long, and loses nothing. */
  constructor(freezeMs: number | undefined) {
    this.#freezeMs = freezeMs;
  }

  /** Close the door afterwards. Its address is the one for the test. */
  async aimAt(app: App, appUrl: string): Promise<Door> {
    this.#target = { app, door: await doorTo(appUrl) };
    return this.#target.door;
  }

  /** Only the first strike does anything. */
  strike(): void {
    const target = this.#target;
    this.#target = undefined;
    if (!target) return;
    const downtime: Downtime = (this.downtime = { at: now(), backAt: now(), resent: target.door.resent });
    const dying = this.#kill(target.app, target.door, downtime).finally(() => (this.dying = undefined));
    this.dying = dying;
    this.over = dying.then(() => this.#bringBack(target.app, target.door, downtime));
  }

  /** No strike comes after this. */
  end(): Promise<void> {
    this.#target = undefined;
    return this.over;
  }

  async #kill(app: App, door: Door, downtime: Downtime): Promise<void> {
    await door.shut(DRAIN_MS);
    if (this.#freezeMs !== undefined) return;
    downtime.at = now();
    downtime.hasSurvived = !(await app.kill());
    await sleep(CLOSING_MS);
  }

  async #bringBack(app: App, door: Door, downtime: Downtime): Promise<void> {
    if (this.#freezeMs !== undefined) await app.freeze(this.#freezeMs);
    else if (!downtime.hasSurvived) downtime.failure = await app.restart();
    downtime.backAt = now();
    await sleep(HEAD_START_MS);
    door.open();
  }
}
