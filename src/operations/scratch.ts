import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Sql } from "../store/sql.js";
import { withDatabase } from "../store/store.js";

export function withSqliteIn<Result>(dataDir: string, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  return withDatabase({ dataDir, databaseUrl: undefined, databasePoolSize: 0 }, work);
}

/** A folder that only this user can enter, for the length of `work`. */
export async function withScratchFolder<Result>(
  work: (folder: string) => Promise<Result>,
  parent = tmpdir(),
): Promise<Result> {
  const folder = mkdtempSync(join(parent, "portico-unfinished-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
