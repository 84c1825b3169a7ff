import { sql } from "kysely";
import type { Schema } from "./schema.js";
import { compiledOnce, Gateway } from "./sql.js";

export type CounterRow = Schema["portico_counters"];

const select = compiledOnce((db, { id, now }: { id: string; now: number }) =>
  db.selectFrom("portico_counters").selectAll().where("id", "=", id).where("expiresAt", ">", now),
);

const increment = compiledOnce((db, { id, now, expiresAt }: { id: string; now: number; expiresAt: number }) => {
  const running = sql`portico_counters."expiresAt" > ${now}`;
  return db
    .insertInto("portico_counters")
    .values({ id, count: 1, expiresAt })
    .onConflict((conflict) =>
      conflict.column("id").doUpdateSet({
        count: sql`case when ${running} then portico_counters.count + 1 else 1 end`,
        expiresAt: sql`case when ${running} then portico_counters."expiresAt" else excluded."expiresAt" end`,
      }),
    )
    .returningAll();
});

/** Counts in windows that begin with their first hit. */
export class CounterGateway extends Gateway {
  async find(id: string, now: number): Promise<CounterRow | undefined> {
    return (await select(this.sql, { id, now }))[0];
  }

  async increment(id: string, now: number, expiresAt: number): Promise<CounterRow> {
    return (await increment(this.sql, { id, now, expiresAt }))[0] as CounterRow;
  }

  async decrement(id: string): Promise<void> {
    await this.db
      .updateTable("portico_counters")
      .set((row) => ({ count: row("count", "-", 1) }))
      .where("id", "=", id)
      .where("count", ">", 0)
      .execute();
  }

  async delete(id: string): Promise<void> {
    await this.db.deleteFrom("portico_counters").where("id", "=", id).execute();
  }

  async anyRunning(idPrefix: string, now: number): Promise<boolean> {
    const row = await this.db
      .selectFrom("portico_counters")
      .select("id")
      .where("id", ">=", idPrefix)
      .where("id", "<", `${idPrefix}\u{10ffff}`)
      .where("expiresAt", ">", now)
      .limit(1)
      .executeTakeFirst();
    return row !== undefined;
  }
}
