import { MINUTE, SECOND } from "./config/clock.js";
import { PRESENCE_INTERVAL, Presence } from "./keys/presence.js";
import type { Signer } from "./keys/signer.js";
import type { Outbox } from "./outbox/outbox.js";
import type { Parts } from "./parts.js";
import { sweep } from "./store/sweep.js";

/** What a serving process does between requests. None of it keeps the process alive, and a failure is tried again. */
export class Background {
  private readonly presence: Presence;
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly running = new Map<string, Promise<void>>();
  private readonly stopping = new AbortController();

  constructor(private readonly parts: Parts & { outbox: Outbox; signer: Signer }) {
    this.presence = new Presence(parts);
  }

  async start(): Promise<void> {
    const { store, settings, clock, outbox, signer } = this.parts;
    await this.presence.renew();
    this.every(SECOND, "deliveries", async () => outbox.poll());
    this.every(PRESENCE_INTERVAL, "presence", () => this.presence.renew());
    this.every(10 * SECOND, "key files", () => signer.followRotation());
    this.every(MINUTE / 2, "sweep", () => sweep(store, settings, clock(), this.stopping.signal));
  }

  async stop(): Promise<void> {
    for (const timer of this.timers.splice(0)) clearInterval(timer);
    this.stopping.abort();
    await Promise.all([...this.running.values(), this.parts.outbox.stop()]);
    await this.attempt("presence", () => this.presence.leave());
  }

  private every(interval: number, job: string, work: () => Promise<void>): void {
    const tick = (): void => {
      if (this.running.has(job)) return;
      this.running.set(
        job,
        this.attempt(job, work).finally(() => this.running.delete(job)),
      );
    };
    this.timers.push(setInterval(tick, interval).unref());
  }

  private attempt(job: string, work: () => Promise<void>): Promise<void> {
    return work().catch((err: unknown) => this.parts.logger.warn({ err, job }, "Background work failed"));
  }
}
