import { randomUUID } from "node:crypto";
import { SECOND } from "../config/clock.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";

const PREFIX = "node:";
export const PRESENCE_INTERVAL = 5 * SECOND;

export function anyNodeServing(store: Store, now: number): Promise<boolean> {
  return store.counters.anyRunning(PREFIX, now);
}

/** Tells a starting node that others serve from this PostgreSQL database, so its odd key pair is a mistake. */
export class Presence {
  private id: string | undefined;

  constructor(private readonly parts: Pick<Parts, "store" | "clock">) {}

  async renew(): Promise<void> {
    const { store, clock } = this.parts;
    if (store.sql.dialect !== "postgres") return;
    const id = PREFIX + randomUUID();
    await store.counters.increment(id, clock(), clock() + 3 * PRESENCE_INTERVAL);
    await this.leave();
    this.id = id;
  }

  async leave(): Promise<void> {
    if (this.id) await this.parts.store.counters.delete(this.id);
  }
}
