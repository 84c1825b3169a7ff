import type { Schema } from "./schema.js";
import { compiledOnce, type Db, Gateway } from "./sql.js";

export type SessionRow = Schema["portico_sessions"];

const selectSid = (db: Db, sid: string) => db.selectFrom("portico_sessions").select("sid").where("sid", "=", sid);

const selectLive = compiledOnce((db, { tokenHash, now }: { tokenHash: string; now: number }) =>
  db
    .selectFrom("portico_sessions")
    .select(["sid", "sub", "authTime", "amr"])
    .select(({ or, exists, selectFrom }) =>
      or([
        exists(
          selectFrom("portico_passkeys as key").select("key.sub").whereRef("key.sub", "=", "portico_sessions.sub"),
        ),
        exists(
          selectFrom("portico_totp_seeds as seed").select("seed.sub").whereRef("seed.sub", "=", "portico_sessions.sub"),
        ),
      ]).as("userHasFactor"),
    )
    .where("tokenHash", "=", tokenHash)
    .where("expiresAt", ">", now),
);

const selectAwaitingWriters = {
  sqlite: compiledOnce((db, { sid }: { sid: string }) => selectSid(db, sid)),
  postgres: compiledOnce((db, { sid }: { sid: string }) => selectSid(db, sid).forShare()),
};

const insert = compiledOnce((db, row: SessionRow) => db.insertInto("portico_sessions").values(row));

export class SessionGateway extends Gateway {
  async findLive(tokenHash: string, now: number): Promise<Awaited<ReturnType<typeof selectLive>>[number] | undefined> {
    return (await selectLive(this.sql, { tokenHash, now }))[0];
  }

  /** Waits for a deletion that is under way, which cannot see, and so cannot end, a grant stored after it looked. */
  async stillExists(sid: string): Promise<boolean> {
    return (await selectAwaitingWriters[this.sql.dialect](this.sql, { sid })).length > 0;
  }

  liveOfUser(sub: string, now: number): Promise<SessionRow[]> {
    return this.db
      .selectFrom("portico_sessions")
      .selectAll()
      .where("sub", "=", sub)
      .where("expiresAt", ">", now)
      .orderBy("authTime", "desc")
      .execute();
  }

  async insert(row: SessionRow): Promise<void> {
    await insert(this.sql, row);
  }

  /** False if the session has ended. */
  async renew(sid: string, changes: Partial<SessionRow>): Promise<boolean> {
    const query = this.db.updateTable("portico_sessions").set(changes).where("sid", "=", sid);
    return (await query.executeTakeFirstOrThrow()).numUpdatedRows > 0n;
  }

  async delete(sub: string, sid: string): Promise<void> {
    await this.db.deleteFrom("portico_sessions").where("sub", "=", sub).where("sid", "=", sid).execute();
  }

  async deleteOfUser(sub: string, sparingSid = ""): Promise<void> {
    await this.db.deleteFrom("portico_sessions").where("sub", "=", sub).where("sid", "!=", sparingSid).execute();
  }
}
