import { randomUUID } from "node:crypto";
import { duration } from "../activity/wording.js";
import { HOUR, MINUTE, SECOND } from "../config/clock.js";
import { messageOf } from "../config/errors.js";
import type { Sealer } from "../keys/sealer.js";
import type { Parts } from "../parts.js";
import type { OutboxRow } from "../store/outbox.js";
import type { Store } from "../store/store.js";

export interface Delivery<Payload = unknown> {
  kind: string;
  payload: Payload;
  /** Milliseconds after which it is given up. */
  lifetime: number;
  /** For the activity log: "Invitation mail to ada@example.org". */
  what: string;
  sub?: string;
  clientId?: string;
}

/** Throws when the delivery should be tried again. It must end within `CLAIMED_FOR`. */
type Deliver<Payload> = (payload: Payload) => Promise<void>;

const CLAIMED_FOR = MINUTE;
const AT_ONCE = 16;

function backOff(attempts: number): number {
  return Math.min(HOUR, 2 * SECOND * 2 ** (attempts - 1));
}

/** Mail and logout tokens wait here, sealed, so that no request waits for another server and no restart loses one. */
export class Outbox {
  private readonly handlers = new Map<string, Deliver<never>>();
  private readonly rounds = new Map<string, Promise<void>>();
  private stopped = false;

  constructor(private readonly parts: Parts & { sealer: Sealer }) {}

  handle<Payload>(kind: string, deliver: Deliver<Payload>): void {
    this.handlers.set(kind, deliver);
  }

  async queue(tx: Store, delivery: Delivery): Promise<void> {
    const now = this.parts.clock();
    await tx.outbox.insert({
      id: randomUUID(),
      kind: delivery.kind,
      sealedPayload: this.parts.sealer.seal("outbox", delivery),
      attempts: 0,
      dueAt: now,
      createdAt: now,
      giveUpAt: now + delivery.lifetime,
    });
  }

  /** Tries whatever is due, after any round that is under way. */
  async deliverDue(): Promise<void> {
    await Promise.allSettled(this.rounds.values());
    await Promise.all([...this.handlers.keys()].map((kind) => this.round(kind)));
  }

  /** Starts a round for each kind that has none, so a slow mail server holds up no logout. */
  poll(): void {
    for (const kind of this.handlers.keys()) {
      if (this.rounds.has(kind)) continue;
      this.round(kind).catch((err: unknown) => this.parts.logger.warn({ err, kind }, "Deliveries could not be read"));
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.allSettled(this.rounds.values());
  }

  private round(kind: string): Promise<void> {
    const round = this.rounds.get(kind) ?? this.drain(kind).finally(() => this.rounds.delete(kind));
    this.rounds.set(kind, round);
    return round;
  }

  private async drain(kind: string): Promise<void> {
    while (!this.stopped) {
      const due = await this.parts.store.outbox.due(kind, this.parts.clock(), AT_ONCE);
      await Promise.all(due.map((row) => this.attempt(row)));
      if (due.length < AT_ONCE) return;
    }
  }

  private async attempt(row: OutboxRow): Promise<void> {
    const { store, clock, sealer, activity } = this.parts;
    if (!(await store.outbox.claim(row, clock() + CLAIMED_FOR))) return;
    const { payload, what = "A delivery", sub, clientId } = sealer.open<Delivery>("outbox", row.sealedPayload) ?? {};
    const report = (outcome: string, summary: string, cause?: string): Promise<void> =>
      activity.record({ category: "delivery", action: `${row.kind}.${outcome}`, summary, sub, clientId, cause });

    if (payload === undefined || clock() >= row.giveUpAt) {
      await store.outbox.delete(row.id);
      return report("abandoned", `${what} was given up after ${row.attempts} attempts`);
    }
    try {
      await (this.handlers.get(row.kind) as Deliver<unknown>)(payload);
    } catch (error) {
      const wait = backOff(row.attempts + 1);
      await store.outbox.postpone(row.id, Math.min(clock() + wait, row.giveUpAt));
      const cause = messageOf(error);
      this.parts.logger.warn({ kind: row.kind, cause }, "A delivery failed");
      return report("failed", `${what} failed, and is tried again in ${duration(wait)}`, cause);
    }
    await store.outbox.delete(row.id);
    await report("delivered", `${what} was delivered`);
  }
}
