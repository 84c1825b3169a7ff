import { ConfigurationError } from "../config/errors.js";
import { createInitialSchema } from "./migrations/001-initial.js";
import { inTransaction, lock, type Sql } from "./sql.js";

/** Append only: a migration's place in this list is its version. */
const migrations: readonly ((sql: Sql) => Promise<void>)[] = [createInitialSchema];

export const schemaVersion = migrations.length;

export async function storedSchemaVersion({ db, dialect, run }: Sql): Promise<number> {
  const found = await run(
    dialect === "sqlite"
      ? "select 1 from sqlite_master where name = 'portico_migrations'"
      : "select 1 where to_regclass('portico_migrations') is not null",
    [],
  );
  if (found.length === 0) return 0;
  const rows = await db.selectFrom("portico_migrations").select("version").execute();
  const version = Math.max(0, ...rows.map((row) => row.version));
  if (version > schemaVersion) {
    throw new ConfigurationError(
      `The database has schema version ${version}, which is newer than this program (version ${schemaVersion}). ` +
        "Upgrade Portico, or restore a backup made by this version.",
    );
  }
  return version;
}

/** Brings the schema up to date in one transaction. Of several processes that start together, one does the work. */
export async function migrate(sql: Sql, version = schemaVersion): Promise<void> {
  if ((await storedSchemaVersion(sql)) >= version) return;
  await inTransaction(sql, async (tx) => {
    await lock(tx, "migrations");
    await tx.db.schema
      .createTable("portico_migrations")
      .ifNotExists()
      .addColumn("version", "integer", (column) => column.primaryKey())
      .execute();
    const applied = await storedSchemaVersion(tx);
    for (const [offset, migration] of migrations.slice(applied, version).entries()) {
      await migration(tx);
      await tx.db
        .insertInto("portico_migrations")
        .values({ version: applied + offset + 1 })
        .execute();
    }
  });
}
