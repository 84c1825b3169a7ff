import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import type { Store } from "./store.js";

const LEASE_MILLIS = 10;

/**
 * Keeps in memory what every request needs and few change: clients, scopes, keys and the policy.
 *
 * A reader trusts its look at the stored version for one lease, and a writer waits one lease before it reports success.
 * So once a change has been confirmed, no process on any node acts on the old state.
 */
export class Registry {
  private checkedAt = Number.NEGATIVE_INFINITY;
  private version: Promise<string | undefined> = Promise.resolve(undefined);

  constructor(private readonly store: Store) {}

  /** `load`, run again only after a change. */
  cached<Value>(load: () => Promise<Value>): () => Promise<Value> {
    let entry: { version: string | undefined; value: Promise<Value> } | undefined;
    return async () => {
      const version = await this.currentVersion();
      if (!entry || entry.version !== version) {
        const fresh = { version, value: load() };
        entry = fresh;
        fresh.value.catch(() => {
          if (entry === fresh) entry = undefined;
        });
      }
      return entry.value;
    };
  }

  async change<Result>(work: (tx: Store) => Promise<Result>): Promise<Result> {
    const result = await this.store.exclusively("registry", async (tx) => {
      await tx.meta.set("registryVersion", randomUUID());
      return work(tx);
    });
    // Timers may fire a millisecond early.
    await pause(LEASE_MILLIS + 2);
    return result;
  }

  private currentVersion(): Promise<string | undefined> {
    const now = performance.now();
    if (now - this.checkedAt >= LEASE_MILLIS) {
      this.checkedAt = now;
      this.version = this.store.meta.get("registryVersion");
    }
    return this.version;
  }
}
