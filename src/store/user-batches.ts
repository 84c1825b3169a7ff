import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type { MembershipRow } from "./regions.js";
import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";
import type { UserRow } from "./users.js";

/** No batch is longer than this. */
export const USERS_PER_BATCH = 500;

/** In KiB. An import touches every part of each index, and a small cache would write each page many times. */
const SQLITE_IMPORT_CACHE = 131_072;

/** Users by the hundred, for import and export. */
export class UserBatchGateway extends Gateway {
  with(column: "sub" | "usernameKey" | "emailKey", values: readonly string[]): Promise<UserRow[]> {
    return this.among("portico_users", column, values);
  }

  /** Those of the subs that are or ever were someone's. */
  async reservedSubs(subs: readonly string[]): Promise<string[]> {
    return (await this.among("portico_subs", "sub", subs)).map(({ sub }) => sub);
  }

  membershipsOf(subs: readonly string[]): Promise<MembershipRow[]> {
    return this.among("portico_memberships", "sub", subs);
  }

  after(sub: string): Promise<UserRow[]> {
    const users = this.db.selectFrom("portico_users").selectAll();
    return users.where("sub", ">", sub).orderBy("sub").limit(USERS_PER_BATCH).execute();
  }

  async insertUsers(rows: readonly UserRow[]): Promise<void> {
    await this.insert("portico_subs", ["sub"], rows);
    await this.insert("portico_users", Object.keys(rows[0] ?? {}) as (keyof UserRow)[], rows);
  }

  insertMemberships(rows: readonly MembershipRow[]): Promise<void> {
    return this.insert("portico_memberships", ["sub", "regionId", "ambassador"], rows);
  }

  /** Inside a transaction, around the inserts of `count` users. It shortens the time for which SQLite is locked. */
  async inBulk(count: number, inserts: () => Promise<void>): Promise<void> {
    if (this.sql.dialect !== "sqlite" || count <= USERS_PER_BATCH) return inserts();
    const { rows } = await sql<{ cache_size: number }>`pragma cache_size`.execute(this.db);
    await this.sql.run(`pragma cache_size = -${SQLITE_IMPORT_CACHE}`, []);
    try {
      const indexes = (await this.hasMoreThan(2 * count)) ? [] : await this.sqliteIndexes();
      // Building an index anew takes a fifth of the time of growing it. Readers keep the old one until the commit.
      for (const { name } of indexes) await sql`drop index ${sql.id(name)}`.execute(this.db);
      await inserts();
      for (const { definition } of indexes) {
        await this.sql.run(definition, []);
        await nextTurn();
      }
    } finally {
      await this.sql.run(`pragma cache_size = ${Number(rows[0]?.cache_size)}`, []);
    }
  }

  private async hasMoreThan(count: number): Promise<boolean> {
    return (await this.db.selectFrom("portico_subs").select("sub").limit(1).offset(count).execute()).length > 0;
  }

  private sqliteIndexes(): Promise<{ name: string; definition: string }[]> {
    return this.sql.run(
      "select name, sql as definition from sqlite_master " +
        "where type = 'index' and sql is not null and tbl_name in ('portico_users', 'portico_memberships')",
      [],
    );
  }

  /** One parameter holds the list, so that one prepared statement serves every length. */
  private async among<Table extends keyof Schema>(
    table: Table,
    column: keyof Schema[Table] & string,
    values: readonly string[],
  ): Promise<Schema[Table][]> {
    if (values.length === 0) return [];
    return this.sql.dialect === "sqlite"
      ? this.sql.run(`select * from ${table} where "${column}" in (select value from json_each(?))`, [
          JSON.stringify(values),
        ])
      : this.sql.run(`select * from ${table} where "${column}" = any($1)`, [values]);
  }

  /** Written by hand: the query builder takes longer over a batch than the database does, and the lock is held. */
  private async insert<Row>(table: keyof Schema, columns: (keyof Row & string)[], rows: readonly Row[]): Promise<void> {
    const names = columns.map((column) => `"${column}"`).join(",");
    const into = `into ${table} (${names})`;
    if (this.sql.dialect === "postgres") {
      const json = JSON.stringify(rows, columns);
      await this.sql.run(`insert ${into} select ${names} from json_populate_recordset(null::${table}, $1)`, [json]);
      return;
    }
    const values: unknown[] = [];
    for (const row of rows) for (const column of columns) values.push(row[column]);
    const tuple = `(${columns.map(() => "?").join(",")})`;
    // Without "or fail", SQLite copies each page that it touches, to be able to undo this one statement.
    await this.sql.run(`insert or fail ${into} values ${Array(rows.length).fill(tuple).join(",")}`, values);
  }
}
