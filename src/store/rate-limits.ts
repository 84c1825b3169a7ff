import { createHash } from "node:crypto";
import { Gateway, inTransaction, lock } from "./sql.js";

type Change<Result> = (state: string | undefined) => { state: string; expiresAt: number; result: Result };

/** The state of the API kit's rate limiters, shared by all nodes. */
export class RateLimitGateway extends Gateway {
  async update<Result>(key: string, change: Change<Result>): Promise<Result> {
    // A key may hold any text of any length.
    const id = createHash("sha256").update(key).digest("base64url");
    return inTransaction(this.sql, async (tx) => {
      await lock(tx, `rate-limit:${id}`);
      const before = await tx.db
        .selectFrom("portico_rate_limits")
        .select("state")
        .where("id", "=", id)
        .executeTakeFirst();
      const { state, expiresAt, result } = change(before?.state);
      if (state === before?.state) return result;
      const row = { id, state, expiresAt: Math.ceil(expiresAt) };
      await tx.db
        .insertInto("portico_rate_limits")
        .values(row)
        .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
        .execute();
      return result;
    });
  }
}
