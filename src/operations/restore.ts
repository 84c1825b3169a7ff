import { existsSync, readFileSync } from "node:fs";
import { ConfigurationError } from "../config/errors.js";
import type { Settings } from "../config/settings.js";
import { KeyFiles } from "../keys/key-files.js";
import { anyNodeServing } from "../keys/presence.js";
import { copyDatabase, holdsData } from "../store/copy.js";
import { migrate } from "../store/migrate.js";
import type { Sql } from "../store/sql.js";
import { isSqliteInUse, snapshotSqlite } from "../store/sqlite-file.js";
import { Store, sqlitePath, withDatabase } from "../store/store.js";
import { copyKeys, keyFileNames } from "./backup.js";
import { checkKeysFit } from "./key-check.js";
import { withScratchFolder, withSqliteIn } from "./scratch.js";

async function refuseIfInUse(path: string): Promise<void> {
  if (existsSync(path) && (await isSqliteInUse(path))) {
    throw new ConfigurationError(`${path} is in use. Stop Portico first.`);
  }
}

function refuseOtherKeys(wanted: KeyFiles, present: KeyFiles): void {
  for (const name of keyFileNames) {
    if (!existsSync(present[name]) || readFileSync(present[name]).equals(readFileSync(wanted[name]))) continue;
    throw new ConfigurationError(
      `${present[name]} differs from the backup's, and a restore overwrites nothing. ` +
        "Move the data folder away, or set PORTICO_DATA_DIR to a new one.",
    );
  }
}

function notEmpty(settings: Settings): ConfigurationError {
  return new ConfigurationError(
    settings.databaseUrl
      ? "The PostgreSQL database already holds users, clients, regions or scopes. Set PORTICO_DATABASE_URL to a new one."
      : `${sqlitePath(settings)} already holds users, clients, regions or scopes. Move the data folder away first.`,
  );
}

function fill(settings: Settings, source: Sql, files: KeyFiles): Promise<number> {
  return withDatabase(settings, async (target) => {
    await migrate(target);
    if (await holdsData(target)) throw notEmpty(settings);
    if (await anyNodeServing(new Store(target), Date.now())) {
      throw new ConfigurationError("A node is serving from the PostgreSQL database. Stop every node first.");
    }
    copyKeys(files, new KeyFiles(settings));
    const rows = await copyDatabase(source, target);
    if (rows === undefined) throw notEmpty(settings);
    return rows;
  });
}

/** Fills an empty installation from a backup or another data folder, which it only reads. Gives the number of rows. */
export async function restore(settings: Settings, dataDir: string): Promise<number> {
  const path = sqlitePath({ dataDir });
  if (!existsSync(path)) throw new ConfigurationError(`${path} does not exist, so there is nothing to read from.`);
  if (!settings.databaseUrl) await refuseIfInUse(sqlitePath(settings));
  const files = new KeyFiles({ dataDir });
  return withScratchFolder(async (scratch) => {
    await snapshotSqlite(path, sqlitePath({ dataDir: scratch }));
    return withSqliteIn(scratch, async (source) => {
      await migrate(source);
      await checkKeysFit(source, files);
      refuseOtherKeys(files, new KeyFiles(settings));
      return fill(settings, source, files);
    });
  });
}

export async function copyToPostgres(settings: Settings): Promise<number> {
  if (!settings.databaseUrl) throw new ConfigurationError("Set PORTICO_DATABASE_URL to the database to copy into.");
  // Whatever a running server wrote after the copy would be lost, revocations included.
  await refuseIfInUse(sqlitePath(settings));
  return restore(settings, settings.dataDir);
}
