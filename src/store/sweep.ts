import { setImmediate as nextTurn } from "node:timers/promises";
import { DAY, HOUR, MINUTE, SECOND } from "../config/clock.js";
import type { Settings } from "../config/settings.js";
import { eventCategories } from "./events.js";
import type { Db } from "./sql.js";
import type { Store } from "./store.js";

const BATCH = 250;

/** Each table's key, and how long a row stays after it expired: for nodes whose clocks differ, or to explain a refusal. */
const expiring = [
  ["portico_spent", "id", 5 * MINUTE],
  ["portico_counters", "id", 0],
  ["portico_rate_limits", "id", 0],
  ["portico_sessions", "sid", 0],
  ["portico_device_codes", "deviceCodeHash", HOUR],
  ["portico_links", "tokenHash", 7 * DAY],
] as const;

async function inBatches(signal: AbortSignal, batch: () => Promise<number>): Promise<void> {
  while (!signal.aborted && (await batch()) >= BATCH) await nextTurn();
}

async function sweepGrants(db: Db, now: number, keptFor: number): Promise<number> {
  const due = await db.selectFrom("portico_grants").select("id").where("sweepAt", "<", now).limit(BATCH).execute();
  const ids = due.map(({ id }) => id);
  if (ids.length === 0) return 0;
  await db
    .deleteFrom("portico_grants")
    .where("id", "in", ids)
    .where("expiresAt", "<", now - keptFor)
    .execute();
  await db
    .updateTable("portico_grants")
    .set((row) => ({ sweepAt: row("expiresAt", "+", keptFor) }))
    .where("id", "in", ids)
    .execute();
  return ids.length;
}

/** Deletes what has expired, in batches so small that requests pass between them. */
export async function sweep(store: Store, settings: Settings, now: number, signal: AbortSignal): Promise<void> {
  const { db } = store.sql;
  for (const [table, key, keptFor] of expiring) {
    const expired = db
      .selectFrom(table)
      .select(key)
      .where("expiresAt", "<", now - keptFor);
    await inBatches(signal, async () => {
      if (!(await expired.limit(1).executeTakeFirst())) return 0;
      // The expiry is asked again because a counter may have begun a new window.
      const query = db.deleteFrom(table).where(key, "in", expired.limit(BATCH)).where("expiresAt", "<", now);
      return Number((await query.executeTakeFirstOrThrow()).numDeletedRows);
    });
  }

  // A grant must outlive its last access token, and its session: sign-out finds the apps to tell by their grants.
  const sessionBeyondGrant = settings.sessionLifetimeSeconds - settings.refreshTokenLifetimeSeconds;
  const grantsKeptFor = Math.max(DAY, settings.accessTokenLifetimeSeconds * SECOND, sessionBeyondGrant * SECOND);
  await inBatches(signal, () => sweepGrants(db, now, grantsKeptFor));

  // Each category has its own bound, so refusals cannot push out administrative entries.
  for (const category of eventCategories) {
    const overflowId = await store.events.overflowId(category, settings.activityMaxEntries);
    const olderThan = now - settings.activityMaxAgeDays * DAY;
    await inBatches(signal, () => store.events.trim(category, overflowId, olderThan, BATCH));
  }
}
