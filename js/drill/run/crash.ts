// Kills the app at a case's moment and starts it again, while the test's requests wait at a proxy.
import { setTimeout as sleep } from "node:timers/promises";
import type { App } from "../../processes/app.js";
import { type AppProxy, proxyTo } from "../../processes/proxy.js";
import type { Downtime, Injection } from "../model.js";
import type { Stopwatch } from "./stopwatch.js";

/** A request that is merely under way may finish first. One that takes longer is waiting for the call that we hold. */
const DRAIN_MS = 200;
/** For the killed app's connections to be seen as closed. */
const CLOSING_MS = 50;
/** Lets the app take up its work before the test looks. */
const HEAD_START_MS = 250;

export const stopsApp = ({ action }: Injection): boolean => action.kind === "kill" || action.kind === "pause";

export class Crash {
  downtime: Downtime | undefined;
  /** From the strike until the app is dead. It then resolves, and is unset. */
  dying: Promise<void> | undefined;
  /** Resolves once the app is back, if it is down. */
  over: Promise<void> = Promise.resolve();
  #target: { app: App; proxy?: AppProxy } | undefined;
  /** If set, the app is only stopped for this long. */
  #pauseMs: number | undefined;
  #stopwatch: Stopwatch;

  constructor({ action }: Injection, stopwatch: Stopwatch) {
    this.#pauseMs = action.kind === "pause" ? action.ms : undefined;
    this.#stopwatch = stopwatch;
  }

  /** An app with a server gets a proxy, whose address is the one for the test. Close that afterwards. */
  async aimAt(app: App): Promise<AppProxy | undefined> {
    this.#target = { app, proxy: app.url ? await proxyTo(app.url) : undefined };
    return this.#target.proxy;
  }

  /** Only the first strike does anything. */
  strike(): void {
    const target = this.#target;
    this.#target = undefined;
    if (!target) return;
    const { now } = this.#stopwatch;
    const downtime: Downtime = (this.downtime = { at: now, backAt: now, resent: target.proxy?.resent ?? [] });
    const dying = this.#kill(target.app, target.proxy, downtime).finally(() => (this.dying = undefined));
    this.dying = dying;
    this.over = dying.then(() => this.#bringBack(target.app, target.proxy, downtime));
  }

  /** No strike comes after this. */
  end(): Promise<void> {
    this.#target = undefined;
    return this.over;
  }

  async #kill(app: App, proxy: AppProxy | undefined, downtime: Downtime): Promise<void> {
    await proxy?.shut(DRAIN_MS);
    if (this.#pauseMs !== undefined) return;
    downtime.at = this.#stopwatch.now;
    downtime.hasSurvived = !(await app.kill());
    await sleep(CLOSING_MS);
  }

  async #bringBack(app: App, proxy: AppProxy | undefined, downtime: Downtime): Promise<void> {
    if (this.#pauseMs !== undefined) await app.freeze(this.#pauseMs);
    else if (!downtime.hasSurvived) downtime.failure = await app.start();
    downtime.backAt = this.#stopwatch.now;
    await sleep(HEAD_START_MS);
    proxy?.open();
  }
}
