import { inTransaction, type Sql } from "./sql.js";

export interface PostgresFacts {
  version: string;
  encoding: string;
  /** False if a commit that was confirmed can be lost in a crash. */
  durable: boolean;
  now: number;
}

export async function postgresFacts(sql: Sql): Promise<PostgresFacts> {
  const [facts] = await sql.run<PostgresFacts>(
    `select split_part(current_setting('server_version'), ' ', 1) as version,
       current_setting('server_encoding') as encoding,
       current_setting('fsync') = 'on' and current_setting('synchronous_commit') != 'off' as durable,
       (extract(epoch from clock_timestamp()) * 1000)::bigint as now`,
    [],
  );
  return facts as PostgresFacts;
}

/** Rejects if the database cannot be written. Changes nothing. */
export async function tryWrite(sql: Sql): Promise<void> {
  await inTransaction(sql, ({ db }) =>
    db
      .updateTable("portico_migrations")
      .set((row) => ({ version: row.ref("version") }))
      .execute(),
  );
}
