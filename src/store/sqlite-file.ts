import type BetterSqlite from "better-sqlite3";
import { ConfigurationError, messageOf } from "../config/errors.js";
import { loadSqliteBinary } from "./sqlite.js";

// What commands do to a database file as a whole. Each blocks its thread, so none belongs in a serving process.

async function withFile<Result>(
  path: string,
  timeout: number,
  work: (database: BetterSqlite.Database) => Result,
): Promise<Result> {
  const Database = await loadSqliteBinary();
  let database: BetterSqlite.Database | undefined;
  try {
    database = new Database(path, { fileMustExist: true, timeout });
    return work(database);
  } catch (error) {
    throw new ConfigurationError(`${path}: ${messageOf(error)}`, { cause: error });
  } finally {
    database?.close();
  }
}

/** Writes one moment of the database to a new file, without holding up its writers. */
export async function snapshotSqlite(path: string, target: string): Promise<void> {
  await withFile(path, 5000, (database) => database.prepare("vacuum into ?").run(target));
}

/** What SQLite finds wrong with the file's structure, if anything. */
export async function sqliteDamage(path: string): Promise<string | undefined> {
  const verdict = await withFile(path, 5000, (database) => database.pragma("quick_check(1)", { simple: true }));
  return verdict === "ok" ? undefined : String(verdict);
}

/** Whether any connection, such as a server's, has the file open. */
export function isSqliteInUse(path: string): Promise<boolean> {
  return withFile(path, 0, (database) => {
    try {
      database.exec("pragma locking_mode = exclusive; begin exclusive; commit");
      return false;
    } catch (error) {
      if ((error as { code?: string }).code === "SQLITE_BUSY") return true;
      throw error;
    }
  });
}

/** Ends write-ahead logging, which even a reader needs a writable folder for. */
export async function makeSelfContained(path: string): Promise<void> {
  await withFile(path, 5000, (database) => database.pragma("journal_mode = delete"));
}
