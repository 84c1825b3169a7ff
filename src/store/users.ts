import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type { Schema } from "./schema.js";
import { compiledOnce, type Db, Gateway } from "./sql.js";

export type UserRow = Schema["portico_users"];

export const searchColumns = ["usernameKey", "emailKey", "nameKey", "familyNameKey"] as const;
export type SearchColumn = (typeof searchColumns)[number];

const selectBySub = compiledOnce((db, { sub }: { sub: string }) =>
  db.selectFrom("portico_users").selectAll().where("sub", "=", sub),
);

const selectByLogin = compiledOnce((db, { key }: { key: string }) =>
  db
    .selectFrom("portico_users")
    .selectAll()
    .where((row) => row.or([row("usernameKey", "=", key), row("emailKey", "=", key)])),
);

const selectStanding = (db: Db, sub: string) =>
  db.selectFrom("portico_users").select(["active", "passwordVersion"]).where("sub", "=", sub);

const selectAwaitingWriters = {
  sqlite: compiledOnce((db, { sub }: { sub: string }) => selectStanding(db, sub)),
  postgres: compiledOnce((db, { sub }: { sub: string }) => selectStanding(db, sub).forShare()),
};

const selectProfile = compiledOnce((db, { sub }: { sub: string }) =>
  db
    .selectFrom("portico_users as user")
    .leftJoin("portico_memberships as membership", "membership.sub", "user.sub")
    .leftJoin("portico_regions as region", "region.id", "membership.regionId")
    .select(["username", "email", "emailVerified", "givenName", "familyName", "picture", "locale", "active", "admin"])
    .select(["regionId", "region.name as regionName", "ambassador"])
    .where("user.sub", "=", sub),
);

export type ProfileRow = Awaited<ReturnType<typeof selectProfile>>[number];

const PAST_EVERY_CHARACTER = "\u{10ffff}";
const SLICE = 2000;

export class UserGateway extends Gateway {
  async find(sub: string): Promise<UserRow | undefined> {
    return (await selectBySub(this.sql, { sub }))[0];
  }

  /** Those whose user name or email has this key. */
  withLoginKey(key: string): Promise<UserRow[]> {
    return selectByLogin(this.sql, { key });
  }

  /** One row for each of the user's regions, or one with no region. */
  profile(sub: string): Promise<ProfileRow[]> {
    return selectProfile(this.sql, { sub });
  }

  /**
   * Whether the user is active and has not changed the password since this version. It waits for a change that is
   * under way, which cannot see, and so cannot end, a session or grant that was stored after it looked.
   */
  async stillHasPassword(sub: string, passwordVersion: number): Promise<boolean> {
    const [row] = await selectAwaitingWriters[this.sql.dialect](this.sql, { sub });
    return row?.active === 1 && row.passwordVersion === passwordVersion;
  }

  async anySubGivenOut(): Promise<boolean> {
    return (await this.db.selectFrom("portico_subs").select("sub").limit(1).executeTakeFirst()) !== undefined;
  }

  /** False if this `sub` is or ever was someone's. */
  async reserveSub(sub: string): Promise<boolean> {
    const inserted = await this.db
      .insertInto("portico_subs")
      .values({ sub })
      .onConflict((conflict) => conflict.doNothing())
      .returning("sub")
      .execute();
    return inserted.length > 0;
  }

  async insert(row: UserRow): Promise<void> {
    await this.db.insertInto("portico_users").values(row).execute();
  }

  async update(sub: string, changes: Partial<UserRow>): Promise<void> {
    await this.db.updateTable("portico_users").set(changes).where("sub", "=", sub).execute();
  }

  /** Does nothing if the password was changed meanwhile. */
  async upgradeHash(sub: string, from: string, passwordHash: string): Promise<void> {
    await this.db
      .updateTable("portico_users")
      .set({ passwordHash })
      .where("sub", "=", sub)
      .where("passwordHash", "=", from)
      .execute();
  }

  async delete(sub: string): Promise<void> {
    await this.db.deleteFrom("portico_users").where("sub", "=", sub).execute();
  }

  async hasActiveAdminBesides(sub: string): Promise<boolean> {
    const row = await this.db
      .selectFrom("portico_users")
      .select("sub")
      .where("admin", "=", sql.lit(1))
      .where("active", "=", 1)
      .where("sub", "!=", sub)
      .limit(1)
      .executeTakeFirst();
    return row !== undefined;
  }

  /**
   * In the order of `column`'s index, leaving out users whom an earlier search column matches too. Those may be a
   * million, and SQLite's reads never leave the thread, so the index is read in slices with other requests in between.
   */
  async withPrefix(column: SearchColumn, prefix: string, after: [string, string], limit: number): Promise<UserRow[]> {
    const end = prefix + PAST_EVERY_CHARACTER;
    const earlierColumns = searchColumns.slice(0, searchColumns.indexOf(column));
    const found: UserRow[] = [];
    for (let [key, sub] = [after[0] || prefix, after[1]]; ; await nextTurn()) {
      const onward = this.db
        .selectFrom("portico_users")
        // SQLite uses a sparse index only when told this.
        .where(column, "is not", null)
        .where((row) => row(row.refTuple(column, "sub"), ">", row.tuple(key, sub)))
        .orderBy(column)
        .orderBy("sub");
      const rest = onward.where(column, "<", end);
      const last =
        earlierColumns.length > 0 &&
        (await rest
          .select([column, "sub"])
          .limit(1)
          .offset(SLICE - 1)
          .executeTakeFirst());
      let slice = last
        ? onward.where((row) => row(row.refTuple(column, "sub"), "<=", row.tuple(last[column], last.sub)))
        : rest;
      for (const earlier of earlierColumns) {
        slice = slice.where((row) => row.or([row(earlier, "is", null), row.not(row.between(earlier, prefix, end))]));
      }
      found.push(
        ...(await slice
          .selectAll()
          .limit(limit - found.length)
          .execute()),
      );
      if (!last || found.length === limit) return found;
      [key, sub] = [last[column] ?? end, last.sub];
    }
  }
}
