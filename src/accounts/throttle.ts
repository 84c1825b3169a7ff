import { addressBucket } from "../api/client-address.js";
import { SECOND } from "../config/clock.js";
import type { Text } from "../config/language.js";
import type { Sealer } from "../keys/sealer.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";

/** A number of failures that may happen in one window. */
export interface Budget {
  id: string;
  limit: number;
  /** For the activity log: "from this address". */
  what: string;
  /** Once spent, it looks like a wrong password: saying more would tie a user name to an address. */
  silent?: boolean;
}

export interface SpentBudget extends Budget {
  retryAfterSeconds: number;
}

export function tooManyAttempts(retryAfterSeconds: number): Text {
  const minutes = Math.max(1, Math.ceil(retryAfterSeconds / 60));
  return {
    en: `Too many attempts. Try again in ${minutes} ${minutes === 1 ? "minute" : "minutes"}.`,
    de: `Zu viele Versuche. Bitte in ${minutes} ${minutes === 1 ? "Minute" : "Minuten"} erneut versuchen.`,
  };
}

/** Counts wrong passwords in the database, so that all nodes share the count and a restart keeps it. */
export class Throttle {
  constructor(private readonly parts: Parts & { sealer: Sealer }) {}

  /** What every unknown browser draws on. A name that is no account's makes the same reads and writes. */
  forStranger(key: string, sub: string | undefined, address: string): Budget[] {
    const { loginFailuresPerAccount: limit, loginFailuresPerAddress } = this.parts.settings;
    return [
      { id: `login address ${addressBucket(address)}`, limit: loginFailuresPerAddress, what: "from this address" },
      { id: this.nameId(key), limit, what: "under this name" },
      { id: `login account ${sub ?? this.nameId(key)}`, limit, what: "for this account", silent: true },
    ];
  }

  /** A browser that has signed in to the account before is not held up by what strangers try. */
  forDevice(deviceId: string): Budget[] {
    return [
      { id: `login device ${deviceId}`, limit: this.parts.settings.loginFailuresPerAccount, what: "in this browser" },
    ];
  }

  /** For someone who is signed in, and is asked for the password again. */
  forMember(sub: string): Budget[] {
    return [
      { id: `login member ${sub}`, limit: this.parts.settings.loginFailuresPerAccount, what: "on the account page" },
    ];
  }

  /** The first of these that is used up. */
  async spent(budgets: readonly Budget[]): Promise<SpentBudget | undefined> {
    const now = this.parts.clock();
    const counters = await Promise.all(budgets.map(({ id }) => this.parts.store.counters.find(id, now)));
    for (const [index, budget] of budgets.entries()) {
      const counter = counters[index];
      if (counter && counter.count >= budget.limit) {
        return { ...budget, retryAfterSeconds: Math.ceil((counter.expiresAt - now) / SECOND) };
      }
    }
    return undefined;
  }

  async countFailure(budgets: readonly Budget[]): Promise<void> {
    const { store, clock, settings } = this.parts;
    const now = clock();
    const windowEnd = now + settings.loginWindowSeconds * SECOND;
    await Promise.all(budgets.map(({ id }) => store.counters.increment(id, now, windowEnd)));
  }

  /** Guesses at the old password say nothing about the new one. */
  async clear(tx: Store, { sub, usernameKey, emailKey }: UserRow): Promise<void> {
    const names = [usernameKey, ...(emailKey ? [emailKey] : [])].map((key) => this.nameId(key));
    for (const id of [...names, `login account ${sub}`, `login member ${sub}`]) await tx.counters.delete(id);
  }

  /** People type their password into the name field, so the name is not stored as it was typed. */
  private nameId(key: string): string {
    return `login name ${this.parts.sealer.mac("login name", key)}`;
  }
}
