import { type Expression, type ExpressionBuilder, type SqlBool, sql } from "kysely";
import type { Schema } from "./schema.js";
import { compiledOnce, Gateway } from "./sql.js";

export type GrantRow = Schema["portico_grants"];

/** Grants are found through their id or their user; a session's or a client's are a narrowing of the latter. */
export type GrantFilter = { id: string } | { sub: string; sid?: string; clientId?: string };

interface Rotation {
  id: string;
  generation: number;
  rotatedAt: number;
  expiresAt: number;
}

const insert = compiledOnce((db, row: GrantRow) => db.insertInto("portico_grants").values(row));

const select = compiledOnce((db, { id }: { id: string }) =>
  db.selectFrom("portico_grants").selectAll().where("id", "=", id),
);

const selectStanding = compiledOnce((db, { id, spentId }: { id: string; spentId: string }) =>
  db
    .selectFrom("portico_grants")
    .select(["revokedAt", "revokedBecause"])
    .select((query) => query.selectFrom("portico_spent").select("id").where("id", "=", spentId).as("spent"))
    .where("id", "=", id),
);

const rotate = compiledOnce((db, { id, generation, rotatedAt, expiresAt }: Rotation) =>
  db
    .updateTable("portico_grants")
    .set((row) => ({ generation: row("generation", "+", 1), rotatedAt, expiresAt }))
    .where("id", "=", id)
    .where("generation", "=", generation)
    .where("revokedAt", "is", null)
    .returning("generation"),
);

function unrevoked(filter: GrantFilter): (row: ExpressionBuilder<Schema, "portico_grants">) => Expression<SqlBool> {
  return (row) => row.and([row.and(filter), row("revokedAt", "is", null)]);
}

/** Not LIKE, to which "_" is a wildcard and, on SQLite, case does not matter. */
function lacksScope(scope: string): Expression<SqlBool> {
  return sql`replace(' ' || scope || ' ', ${` ${scope} `}, '') = ' ' || scope || ' '`;
}

export class GrantGateway extends Gateway {
  async insert(row: GrantRow): Promise<void> {
    await insert(this.sql, row);
  }

  async find(id: string): Promise<GrantRow | undefined> {
    return (await select(this.sql, { id }))[0];
  }

  /** In one query: whether the grant was revoked, and whether one token of it was. */
  async standing(
    id: string,
    spentId: string,
  ): Promise<(Pick<GrantRow, "revokedAt" | "revokedBecause"> & { spent: string | null }) | undefined> {
    return (await selectStanding(this.sql, { id, spentId }))[0];
  }

  /** Spends the code (generation 0) or a refresh token. True for exactly one caller. */
  async rotate(rotation: Rotation): Promise<boolean> {
    return (await rotate(this.sql, rotation)).length > 0;
  }

  unrevoked(filter: GrantFilter): Promise<GrantRow[]> {
    return this.db.selectFrom("portico_grants").selectAll().where(unrevoked(filter)).execute();
  }

  /** Returns the grants that this call revoked. */
  revoke(filter: GrantFilter, because: string, now: number, sparingScope?: string): Promise<GrantRow[]> {
    return this.db
      .updateTable("portico_grants")
      .set({ revokedAt: now, revokedBecause: because, expiresAt: now, sweepAt: now })
      .where(unrevoked(filter))
      .$if(sparingScope !== undefined, (query) => query.where(lacksScope(sparingScope ?? "")))
      .returningAll()
      .execute();
  }

  /** One page of the users who hold a grant of this client. */
  async holders(clientId: string, afterSub: string, limit: number): Promise<string[]> {
    const rows = await this.db
      .selectFrom("portico_grants")
      .select("sub")
      .distinct()
      .where("sub", ">", afterSub)
      .where("clientId", "=", clientId)
      .where("revokedAt", "is", null)
      .orderBy("sub")
      .limit(limit)
      .execute();
    return rows.map((row) => row.sub);
  }
}
