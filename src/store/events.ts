import type { Insertable, Selectable } from "kysely";
import type { Schema } from "./schema.js";
import { compiledOnce, Gateway } from "./sql.js";

export type EventRow = Selectable<Schema["portico_events"]>;
export type NewEventRow = Required<Omit<Insertable<Schema["portico_events"]>, "id">>;
export type EventCategory = EventRow["category"];

export const eventCategories: readonly EventCategory[] = ["admin", "account", "sign-in", "refusal", "delivery"];

export interface EventFilter
  extends Partial<Record<"action" | "actor" | "sub" | "clientId" | "address" | "reference", string>> {
  category?: EventCategory;
  from?: number;
  until?: number;
  /** The id of the last entry on the page before. */
  before?: number;
}

/** PostgreSQL takes 65,535 parameters in one statement. */
const ROWS_PER_STATEMENT = 1000;

const insert = compiledOnce((db, row: NewEventRow) => db.insertInto("portico_events").values(row));

export class EventGateway extends Gateway {
  async insert(rows: readonly NewEventRow[]): Promise<void> {
    // SQLite shares one commit among the statements; PostgreSQL needs one statement for that.
    if (this.sql.dialect === "sqlite") {
      await Promise.all(rows.map((row) => insert(this.sql, row)));
      return;
    }
    for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
      const batch = rows.slice(start, start + ROWS_PER_STATEMENT);
      await this.db.insertInto("portico_events").values(batch).execute();
    }
  }

  /** Newest first. */
  list({ from, until, before, ...exact }: EventFilter, limit: number): Promise<EventRow[]> {
    let query = this.db.selectFrom("portico_events").selectAll();
    query = query.where((row) => row.and(exact));
    if (from !== undefined) query = query.where("at", ">=", from);
    if (until !== undefined) query = query.where("at", "<", until);
    if (before !== undefined) query = query.where("id", "<", before);
    return query.orderBy("id", "desc").limit(limit).execute();
  }

  /** The id of the newest entry that no longer fits among `keep`, or 0. */
  async overflowId(category: EventCategory, keep: number): Promise<number> {
    const row = await this.db
      .selectFrom("portico_events")
      .select("id")
      .where("category", "=", category)
      .orderBy("id", "desc")
      .limit(1)
      .offset(keep)
      .executeTakeFirst();
    return row?.id ?? 0;
  }

  /** Deletes those of the oldest `batch` entries that overflow or are too old, and says how many. */
  async trim(category: EventCategory, overflowId: number, olderThan: number, batch: number): Promise<number> {
    const oldest = this.db.selectFrom("portico_events").select("id").where("category", "=", category);
    const { numDeletedRows } = await this.db
      .deleteFrom("portico_events")
      .where("id", "in", oldest.orderBy("id").limit(batch))
      .where((row) => row.or([row("id", "<=", overflowId), row("at", "<", olderThan)]))
      .executeTakeFirstOrThrow();
    return Number(numDeletedRows);
  }
}
