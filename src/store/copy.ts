import { sql } from "kysely";
import { inTransaction, lock, type Sql } from "./sql.js";

interface Table {
  name: string;
  key: string[];
}

type Row = Record<string, unknown>;

/** Few enough that the widest table stays below SQLite's 32,766 parameters. */
const ROWS_PER_STATEMENT = 500;

/** In the order of their creation, which puts each after those that it refers to. */
async function tablesOf(sqlite: Sql): Promise<Table[]> {
  const rows = await sqlite.run<{ name: string; keyColumn: string }>(
    `select t.name, c.name as "keyColumn" from sqlite_master t, pragma_table_info(t.name) c
     where t.type = 'table' and t.name glob 'portico_*' and t.name != 'portico_migrations' and c.pk > 0
     order by t.rowid, c.pk`,
    [],
  );
  return [...new Set(rows.map((row) => row.name))].map((name) => ({
    name,
    key: rows.filter((row) => row.name === name).map((row) => row.keyColumn),
  }));
}

async function copyTable(source: Sql, target: Sql, { name, key }: Table): Promise<number> {
  const table = sql.table(name);
  const order = sql.join(key.map((column) => sql.ref(column)));
  let count = 0;
  let after = sql``;
  for (;;) {
    const page = sql<Row>`select * from ${table} ${after} order by ${order} limit ${ROWS_PER_STATEMENT}`;
    const { rows } = await page.execute(source.db);
    const last = rows.at(-1);
    if (!last) return count;
    const columns = sql.join(Object.keys(last).map((column) => sql.ref(column)));
    const values = sql.join(rows.map((row) => sql`(${sql.join(Object.values(row))})`));
    await sql`insert into ${table} (${columns}) values ${values}`.execute(target.db);
    count += rows.length;
    after = sql`where (${order}) > (${sql.join(key.map((column) => last[column]))})`;
  }
}

/** Whether anyone has put anything into this database, beyond what a first start does. */
export async function holdsData({ db }: Sql): Promise<boolean> {
  for (const table of ["portico_clients", "portico_subs", "portico_regions", "portico_scopes"] as const) {
    if (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst()) return true;
  }
  return false;
}

/**
 * Copies one moment of `source` into `target`, all or nothing. At least one is SQLite, and both have the same
 * schema version. Gives the number of rows, or undefined if `target` holds data, which is then left alone.
 */
export function copyDatabase(source: Sql, target: Sql): Promise<number | undefined> {
  return inTransaction(source, async (from) => {
    if (from.dialect === "postgres") await from.run("set transaction isolation level repeatable read, read only", []);
    return inTransaction(target, async (to) => {
      await lock(to, "registry");
      if (await holdsData(to)) return undefined;
      const tables = await tablesOf(from.dialect === "sqlite" ? from : to);
      for (const { name } of tables) await sql`delete from ${sql.table(name)}`.execute(to.db);
      let count = 0;
      for (const table of tables) count += await copyTable(from, to, table);
      // The nodes that served from the source do not serve from the copy.
      await to.db.deleteFrom("portico_counters").where("id", "like", "node:%").execute();
      if (to.dialect === "postgres") {
        await to.run("select setval(pg_get_serial_sequence('portico_events', 'id'), max(id)) from portico_events", []);
      }
      return count;
    });
  });
}
