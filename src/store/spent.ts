import { compiledOnce, Gateway } from "./sql.js";

const insert = compiledOnce((db, row: { id: string; expiresAt: number }) =>
  db
    .insertInto("portico_spent")
    .values(row)
    .onConflict((conflict) => conflict.doNothing())
    .returning("id"),
);

const select = compiledOnce((db, { id }: { id: string }) =>
  db.selectFrom("portico_spent").select("id").where("id", "=", id),
);

/** Ids start with their kind, as in `assertion:…`. */
export class SpentGateway extends Gateway {
  /** True for exactly one caller, on any node. */
  async spend(id: string, expiresAt: number): Promise<boolean> {
    // The expiry may come from a client's assertion, and PostgreSQL takes only what fits an integer column.
    const whole = Math.min(Math.ceil(expiresAt), Number.MAX_SAFE_INTEGER);
    return (await insert(this.sql, { id, expiresAt: whole })).length > 0;
  }

  async has(id: string): Promise<boolean> {
    return (await select(this.sql, { id })).length > 0;
  }
}
