import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type OutboxRow = Schema["portico_outbox"];

export class OutboxGateway extends Gateway {
  async insert(row: OutboxRow): Promise<void> {
    await this.db.insertInto("portico_outbox").values(row).execute();
  }

  due(kind: string, now: number, limit: number): Promise<OutboxRow[]> {
    return this.db
      .selectFrom("portico_outbox")
      .selectAll()
      .where("kind", "=", kind)
      .where("dueAt", "<=", now)
      .orderBy("dueAt")
      .limit(limit)
      .execute();
  }

  /** Takes one attempt for this node. If the node dies, the delivery is due again at `until`. */
  async claim({ id, attempts }: OutboxRow, until: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("portico_outbox")
      .set({ attempts: attempts + 1, dueAt: until })
      .where("id", "=", id)
      .where("attempts", "=", attempts)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }

  async postpone(id: string, dueAt: number): Promise<void> {
    await this.db.updateTable("portico_outbox").set({ dueAt }).where("id", "=", id).execute();
  }

  /** False if it was gone already. */
  async delete(id: string): Promise<boolean> {
    const { numDeletedRows } = await this.db
      .deleteFrom("portico_outbox")
      .where("id", "=", id)
      .executeTakeFirstOrThrow();
    return numDeletedRows > 0n;
  }

  /** How many deliveries of each kind have been tried and still wait. */
  overdue(): Promise<{ kind: string; count: number; since: number }[]> {
    return this.db
      .selectFrom("portico_outbox")
      .select(({ fn }) => ["kind", fn.countAll<number>().as("count"), fn.min<number>("createdAt").as("since")])
      .where("attempts", ">", 0)
      .groupBy("kind")
      .execute();
  }
}
