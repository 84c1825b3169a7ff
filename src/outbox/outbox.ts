import { randomUUID } from "node:crypto";
import type { Entry } from "../activity/activity.js";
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
  /** What to look at if it fails. */
  mend?: string;
  /** Only its failures are logged. */
  routine?: boolean;
}

/** To be called once the transaction is committed. It never throws: what fails is tried again. */
export type FollowUp = () => Promise<void>;

/** Thrown by a delivery that no second attempt would help. */
export class FinalRefusal extends Error {
  constructor(
    cause: string,
    readonly mend?: string,
  ) {
    super(cause);
  }
}

/** Throws when the delivery should be tried again. It must end within `CLAIMED_FOR`, and may return what is left to do. */
type Deliver<Payload> = (payload: Payload, stopping: AbortSignal) => Promise<void> | Promise<Payload | undefined>;

/** Each kind has its own, so a slow mail server holds up no logout. */
interface Lane {
  kind: string;
  deliver(payload: never, stopping: AbortSignal): Promise<unknown>;
  attempts: Set<Promise<void>>;
  filling?: Promise<void>;
}

const CLAIMED_FOR = MINUTE;
const AT_ONCE = 16;

function backOff(attempts: number): number {
  return Math.min(HOUR, 2 * SECOND * 2 ** (attempts - 1));
}

/** Mail, logout tokens and reviews wait here, sealed, so that no request waits for another server and no restart loses one. */
export class Outbox {
  private readonly lanes = new Map<string, Lane>();
  private readonly stopping = new AbortController();

  constructor(private readonly parts: Parts & { sealer: Sealer }) {}

  handle<Payload>(kind: string, deliver: Deliver<Payload>): void {
    this.lanes.set(kind, { kind, deliver, attempts: new Set() });
  }

  async queue(tx: Store, delivery: Delivery): Promise<void> {
    await tx.outbox.insert(this.rowOf(delivery));
  }

  /** Leaves the first attempt to the caller, if this process handles the kind. */
  async queueFollowUp(tx: Store, delivery: Delivery): Promise<FollowUp> {
    const [lane, row] = [this.lanes.get(delivery.kind), this.rowOf(delivery)];
    await tx.outbox.insert(lane ? { ...row, dueAt: row.dueAt + CLAIMED_FOR } : row);
    return async () => lane && this.begin(lane, row);
  }

  /** Tries whatever is due, after any attempt that is under way. */
  async deliverDue(): Promise<void> {
    await this.idle();
    await Promise.all([...this.lanes.values()].map((lane) => this.fill(lane)));
    await this.idle();
  }

  poll(): void {
    for (const lane of this.lanes.values()) if (!lane.filling) this.fill(lane).catch((err) => this.warn(lane, err));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.idle();
  }

  private rowOf(delivery: Delivery): OutboxRow {
    const now = this.parts.clock();
    return {
      id: randomUUID(),
      kind: delivery.kind,
      sealedPayload: this.parts.sealer.seal("outbox", delivery),
      attempts: 0,
      dueAt: now,
      createdAt: now,
      giveUpAt: now + delivery.lifetime,
    };
  }

  private async idle(): Promise<void> {
    const lanes = [...this.lanes.values()];
    await Promise.allSettled(lanes.map(({ filling }) => filling));
    await Promise.all(lanes.flatMap(({ attempts }) => [...attempts]));
  }

  private fill(lane: Lane): Promise<void> {
    lane.filling ??= this.startDue(lane).finally(() => {
      lane.filling = undefined;
    });
    return lane.filling;
  }

  /** Does not wait for the attempts that it starts: a receiver that hangs takes up one place, not the whole lane. */
  private async startDue(lane: Lane): Promise<void> {
    const { store, clock } = this.parts;
    while (!this.stopping.signal.aborted) {
      if (lane.attempts.size >= AT_ONCE) {
        await Promise.race(lane.attempts);
        continue;
      }
      const places = AT_ONCE - lane.attempts.size;
      const due = await store.outbox.due(lane.kind, clock(), places);
      for (const row of due) {
        if (await store.outbox.claim(row, clock() + CLAIMED_FOR)) void this.begin(lane, row);
      }
      if (due.length < places) return;
    }
  }

  private begin(lane: Lane, row: OutboxRow): Promise<void> {
    const attempt: Promise<void> = this.attempt(lane, row)
      .catch((err) => this.warn(lane, err))
      .finally(() => lane.attempts.delete(attempt));
    lane.attempts.add(attempt);
    return attempt;
  }

  private async attempt({ kind, deliver }: Lane, row: OutboxRow): Promise<void> {
    const { store, clock, sealer, activity, logger } = this.parts;
    const delivery: Partial<Delivery> = sealer.open("outbox", row.sealedPayload) ?? {};
    const { payload, what = "A delivery", sub, clientId, mend, routine } = delivery;
    const report = (outcome: string, words: string, why?: Pick<Entry, "cause" | "mend">): Promise<void> =>
      activity.record({
        category: "delivery",
        action: `${kind}.${outcome}`,
        summary: `${what} ${words}`,
        sub,
        clientId,
        ...why,
      });

    if (payload === undefined || clock() >= row.giveUpAt) {
      await store.outbox.delete(row.id);
      return report("abandoned", `was given up after ${row.attempts} attempts`, { mend });
    }
    try {
      const rest = await deliver(payload as never, this.stopping.signal);
      if (rest !== undefined) return await this.replace(row, { ...(delivery as Delivery), payload: rest });
    } catch (error) {
      const cause = messageOf(error);
      if (error instanceof FinalRefusal) {
        await store.outbox.delete(row.id);
        return report("refused", "was refused, and is not tried again", { cause, mend: error.mend });
      }
      const wait = backOff(row.attempts + 1);
      await store.outbox.postpone(row.id, Math.min(clock() + wait, row.giveUpAt));
      logger.warn({ kind, cause }, "A delivery failed");
      return report("failed", `failed, and is tried again in ${duration(wait)}`, { cause, mend });
    }
    await store.outbox.delete(row.id);
    if (!routine) await report("delivered", "was delivered");
  }

  /** Of two attempts that overlap, only one finds the row. */
  private replace({ id }: OutboxRow, rest: Delivery): Promise<void> {
    return this.parts.store.transaction(async (tx) => {
      if (await tx.outbox.delete(id)) await this.queue(tx, rest);
    });
  }

  private warn({ kind }: Lane, err: unknown): void {
    this.parts.logger.warn({ err, kind }, "The outbox could not be read or written");
  }
}
