import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { ConfigurationError } from "../config/errors.js";
import type { Settings } from "../config/settings.js";
import { KeyFiles } from "../keys/key-files.js";
import { copyDatabase } from "../store/copy.js";
import { migrate, storedSchemaVersion } from "../store/migrate.js";
import { makeSelfContained, snapshotSqlite } from "../store/sqlite-file.js";
import { sqlitePath, withDatabase } from "../store/store.js";
import { checkKeysFit } from "./key-check.js";
import { withScratchFolder, withSqliteIn } from "./scratch.js";

export const keyFileNames = ["privatePath", "publicPath", "encryptionPath"] as const;

/** Leaves alone what is there already. */
export function copyKeys(from: KeyFiles, to: KeyFiles): void {
  for (const name of keyFileNames.filter((name) => !existsSync(to[name]))) {
    mkdirSync(to.folder, { recursive: true, mode: 0o700 });
    writeFileSync(to[name], readFileSync(from[name]), { mode: 0o600, flush: true });
  }
}

function flush(path: string): void {
  const handle = openSync(path, "r+");
  fsyncSync(handle);
  closeSync(handle);
}

function nothingToSave(where: string): ConfigurationError {
  return new ConfigurationError(`${where} holds no installation. Check PORTICO_DATA_DIR and PORTICO_DATABASE_URL.`);
}

/** Keeps the stored schema version, so that the program which ran on it can read the backup. */
async function copyPostgres(settings: Settings, scratch: string): Promise<void> {
  await withDatabase(settings, async (source) => {
    const version = await storedSchemaVersion(source);
    if (version === 0) throw nothingToSave("The PostgreSQL database");
    await withSqliteIn(scratch, async (target) => {
      await migrate(target, version);
      await copyDatabase(source, target);
    });
  });
}

/**
 * Writes a data folder: `keys/`, and one moment of either database as `portico.db`. That file appears last, so a
 * folder that has it is complete. Gives its size.
 */
export async function backUp(settings: Settings, folder: string): Promise<number> {
  if (!settings.databaseUrl && !existsSync(sqlitePath(settings))) throw nothingToSave(settings.dataDir);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (readdirSync(folder).some((name) => name !== "lost+found")) {
    throw new ConfigurationError(`${folder} is not empty. A backup overwrites nothing: name a new folder.`);
  }
  const saved = sqlitePath({ dataDir: folder });
  await withScratchFolder(async (scratch) => {
    const files = new KeyFiles(settings);
    const copied = new KeyFiles({ dataDir: scratch });
    const database = sqlitePath({ dataDir: scratch });
    files.readPair();
    files.readEncryptionKey();
    // Keys first: a rotation reaches the database before the files, so the snapshot knows whatever they hold.
    copyKeys(files, copied);
    if (settings.databaseUrl) await copyPostgres(settings, scratch);
    else await snapshotSqlite(sqlitePath(settings), database);
    await withSqliteIn(scratch, (sql) => checkKeysFit(sql, files));

    await makeSelfContained(database);
    chmodSync(database, 0o600);
    flush(database);
    renameSync(copied.folder, join(folder, "keys"));
    renameSync(database, saved);
  }, folder);
  return statSync(saved).size;
}
