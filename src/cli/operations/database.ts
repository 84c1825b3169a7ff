import { join, resolve } from "node:path";
import type { Command } from "commander";
import { backUp } from "../../operations/backup.js";
import { copyToPostgres, restore } from "../../operations/restore.js";
import { migrate, schemaVersion, storedSchemaVersion } from "../../store/migrate.js";
import { sqlitePath, withDatabase } from "../../store/store.js";
import { print } from "../output.js";
import { loadSettings } from "../settings.js";

export async function migrateCommand(command: Command): Promise<void> {
  const from = await withDatabase(loadSettings(), async (sql) => {
    const before = await storedSchemaVersion(sql);
    await migrate(sql);
    return before;
  });
  print(command, { from, to: schemaVersion }, [
    from === schemaVersion
      ? `The database is up to date, at schema version ${schemaVersion}.`
      : `Migrated the database from schema version ${from} to ${schemaVersion}.`,
  ]);
}

export async function backupCommand(command: Command, given: string | undefined): Promise<void> {
  const settings = loadSettings();
  const now = new Date().toISOString().replace(/[:.]/g, "-");
  const folder = given === undefined ? join(settings.dataDir, "backups", now) : resolve(given);
  const bytes = await backUp(settings, folder);
  print(command, { folder, bytes }, [
    `Saved the database and the keys in ${folder}`,
    "Whoever can read that folder can sign in as anyone. Keep it safe, and keep a copy on another machine.",
  ]);
}

export async function restoreCommand(command: Command, folder: string): Promise<void> {
  const rows = await restore(loadSettings(), resolve(folder));
  print(command, { rows }, [
    `Restored the keys and ${rows} rows.`,
    "Whatever was revoked, disabled or changed after the backup was made is as it was before.",
  ]);
}

export async function copyCommand(command: Command): Promise<void> {
  const settings = loadSettings();
  const rows = await copyToPostgres(settings);
  print(command, { rows }, [
    `Copied ${rows} rows into PostgreSQL. Start Portico with PORTICO_DATABASE_URL set and the same keys/.`,
    `${sqlitePath(settings)} is no longer needed.`,
  ]);
}
