// Stands between the sandbox and the troubled side's consumer, for the troubles that turn on a delivery's timing.
import { setTimeout as sleep } from "node:timers/promises";
import type { Post } from "../engine/core.js";
import type { Case } from "./case.js";
import type { Crash } from "./crash.js";
import { TROUBLES } from "./troubles.js";

/** A real retry comes after 5 s, and few tests wait for that. */
const REDELIVERY = { afterMs: 200, times: 10 };

const isAcknowledged = (status: number): boolean => status >= 200 && status < 300;

export class Deliveries {
  /** The integrations of the troubled side. */
  readonly consumers = new Set<string>();
  /** How many deliveries are under way whose handler should be slow, so that its race comes out the same each time. */
  racing = 0;
  #send: Post;
  #case: Case | undefined;
  #crash: Crash | undefined;
  /** The ids of the events of the case's type, as they came. */
  #ofType = new Set<string>();

  constructor(send: Post, troubled: Case | undefined, crash: Crash | undefined) {
    this.#send = send;
    this.#case = troubled;
    this.#crash = crash;
  }

  readonly post: Post = async (...request) => {
    const troubled = this.#case;
    if (!troubled || !TROUBLES[troubled.trouble].redelivers) return this.#send(...request);
    const { id, event_type, integration_id } = JSON.parse(request[2]);
    if (!this.consumers.has(integration_id)) return this.#send(...request);
    if (event_type === troubled.eventType) this.#ofType.add(id);
    const isTarget = [...this.#ofType][(troubled.nth ?? 0) - 1] === id;
    const races = Number(isTarget || troubled.trouble === "concurrent_duplicate");
    this.racing += races;
    const status = await this.#sendUntilTaken(request).finally(() => (this.racing -= races));
    if (isTarget && isAcknowledged(status)) this.#crash?.strike();
    // A test that waits for this delivery must find the app up again.
    await this.#crash?.over;
    return status;
  };

  async #sendUntilTaken(request: Parameters<Post>): Promise<number> {
    for (let left = REDELIVERY.times; left > 0; left--) {
      const status = await this.#send(...request).catch(() => 0);
      if (isAcknowledged(status)) return status;
      await this.#crash?.over;
      await sleep(REDELIVERY.afterMs, undefined, { signal: request[3] });
    }
    return this.#send(...request);
  }
}
