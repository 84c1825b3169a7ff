import { randomInt } from "node:crypto";
import { addressBucket } from "../api/client-address.js";
import { type Clock, SECOND } from "../config/clock.js";
import { definedOnly } from "../config/input.js";
import { type Logger, printable } from "../config/logger.js";
import type { EventCategory, EventFilter, EventRow, NewEventRow } from "../store/events.js";
import type { Store } from "../store/store.js";
import { FloodGate } from "./flood-gate.js";

/** Who makes a change: a user's `sub`, `client:<identifier>`, or words with a space, which no `sub` has. */
export interface Actor {
  id: string;
  address?: string;
}

export const commandLine: Actor = { id: "command line" };
export const hostApplication: Actor = { id: "host application" };

/** No part of an entry may hold a secret. */
export interface Entry {
  category: EventCategory;
  /** Stable, for filters: `client.added`. For a refusal, the error code. */
  action: string;
  summary: string;
  actor?: Actor;
  /** The user whom it concerns. */
  sub?: string;
  clientId?: string;
  address?: string;
  cause?: string;
  mend?: string;
}

const FLUSH_AFTER_MILLIS = 100;
const ROWS_PER_INSERT = 500;
const MOST_WAITING = 10_000;
const LONGEST_TEXT = 1500;

/** Crockford's base 32, which has no letters that look alike. */
const REFERENCE_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

function newReference(): string {
  return hyphenated(Array.from({ length: 8 }, () => REFERENCE_ALPHABET[randomInt(32)]).join(""));
}

function hyphenated(characters: string): string {
  return `${characters.slice(0, 4)}-${characters.slice(4)}`;
}

/** A reference as it is stored, from one that was read aloud or retyped. */
function normalReference(typed: string): string {
  const characters = typed.toUpperCase().replace(/[^0-9A-Z]/g, "");
  return hyphenated(characters.replaceAll("O", "0").replace(/[IL]/g, "1"));
}

function bounded(text: string | undefined, limit = LONGEST_TEXT): string | null {
  if (text === undefined) return null;
  return printable(text.length > limit ? `${text.slice(0, limit)}…` : text);
}

/** The activity log. */
export class Activity {
  private waiting: NewEventRow[] = [];
  private timer: NodeJS.Timeout | undefined;
  private written: Promise<void> = Promise.resolve();
  private readonly refusals = new FloodGate({ window: 10 * SECOND, perSource: 500, inAll: 2000 });

  constructor(private readonly parts: { store: Store; clock: Clock; logger: Logger }) {}

  /** Durable. Given the change's transaction, the two are stored together or not at all. */
  async record(entry: Entry, tx: Store = this.parts.store): Promise<void> {
    await tx.events.insert([this.rowOf(entry)]);
  }

  /** For what happens often: written a moment later, so that no request waits for it. */
  note(entry: Entry): void {
    this.buffer(this.rowOf(entry));
  }

  /** Returns the reference that the refused caller is shown. */
  refusal(entry: Omit<Entry, "category">): string {
    const reference = newReference();
    const row = { ...this.rowOf({ ...entry, category: "refusal" }), reference };
    const verdict = this.refusals.pass(addressBucket(row.address ?? ""), row.at);
    if (verdict === "open") {
      this.buffer(row);
      const { action, clientId, cause } = row;
      this.parts.logger.info({ reference, error: action, clientId, cause }, row.summary);
    } else if (verdict === "closing") {
      const summary = "Refusals are flooding in; more of them are left out of the log for up to 10 seconds";
      this.note({ category: "refusal", action: "flood", summary, address: entry.address });
    }
    return reference;
  }

  /** Newest first. */
  async list(filter: EventFilter, limit: number): Promise<EventRow[]> {
    await this.flush();
    const reference = filter.reference === undefined ? undefined : normalReference(filter.reference);
    // As the entries were stored. PostgreSQL would refuse a NUL.
    const asStored = Object.entries(definedOnly({ ...filter, reference })).map(([name, value]) => [
      name,
      typeof value === "string" ? printable(value) : value,
    ]);
    return this.parts.store.events.list(Object.fromEntries(asStored), limit);
  }

  async explain(reference: string): Promise<EventRow | undefined> {
    return (await this.list({ reference }, 1))[0];
  }

  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.written = this.written.then(() => this.writeWaiting());
    return this.written;
  }

  private async writeWaiting(): Promise<void> {
    for (let left = this.waiting.length; left > 0; left -= ROWS_PER_INSERT) {
      const rows = this.waiting.slice(0, ROWS_PER_INSERT);
      try {
        await this.parts.store.events.insert(rows);
      } catch (err) {
        // They stay in the buffer, and go with the next entry.
        this.parts.logger.warn({ err }, "The activity log could not be written");
        return;
      }
      this.waiting = this.waiting.slice(rows.length);
    }
  }

  private buffer(row: NewEventRow): void {
    if (this.waiting.length < MOST_WAITING) this.waiting.push(row);
    this.timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MILLIS).unref();
  }

  private rowOf(entry: Entry): NewEventRow {
    return {
      at: this.parts.clock(),
      category: entry.category,
      action: entry.action,
      actor: bounded(entry.actor?.id, 255),
      sub: bounded(entry.sub, 255),
      clientId: bounded(entry.clientId, 255),
      address: bounded(entry.address ?? entry.actor?.address, 64),
      reference: null,
      summary: bounded(entry.summary) ?? "",
      cause: bounded(entry.cause),
      mend: bounded(entry.mend),
    };
  }
}
