import { setTimeout as pause } from "node:timers/promises";
import type BetterSqlite from "better-sqlite3";
import type { QueryResult } from "kysely";
import { UnavailableError } from "../config/errors.js";
import { concurrentChange } from "./sql.js";

const LOCK_WAIT_MILLIS = 3000;
const CACHED_STATEMENTS = 300;

function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

export function translateSqliteError(error: unknown): unknown {
  if (/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|FOREIGNKEY)/.test(codeOf(error))) return concurrentChange();
  if (!/^SQLITE_(BUSY|LOCKED|READONLY|IOERR|FULL|CANTOPEN|PROTOCOL|NOMEM|PERM)/.test(codeOf(error))) return error;
  return new UnavailableError(`The SQLite database is unavailable: ${(error as Error).message}`, { cause: error });
}

export function isBusy(error: unknown): boolean {
  return codeOf(error).startsWith("SQLITE_BUSY");
}

export function busy(): Error {
  return Object.assign(new Error("database is locked"), { code: "SQLITE_BUSY" });
}

/** Waits for a lock on timers. SQLite's own busy handler would sleep on the thread that serves every request. */
export async function whenUnlocked<Result>(attempt: () => Result): Promise<Result> {
  let deadline: number | undefined;
  for (let wait = 1; ; wait = Math.min(wait + 1, 10)) {
    try {
      return attempt();
    } catch (error) {
      deadline ??= performance.now() + LOCK_WAIT_MILLIS;
      if (!isBusy(error) || performance.now() > deadline) throw translateSqliteError(error);
    }
    await pause(wait);
  }
}

/** One SQLite connection and its prepared statements. */
export class SqliteConnection {
  private readonly statements = new Map<string, BetterSqlite.Statement>();

  constructor(readonly native: BetterSqlite.Database) {}

  prepare(text: string): BetterSqlite.Statement {
    let statement = this.statements.get(text);
    if (!statement) {
      if (this.statements.size >= CACHED_STATEMENTS) this.statements.clear();
      statement = this.native.prepare(text);
      this.statements.set(text, statement);
    }
    return statement;
  }

  execute<Row>(text: string, parameters: readonly unknown[] = []): QueryResult<Row> {
    const statement = this.prepare(text);
    if (statement.reader) return { rows: statement.all(parameters) as Row[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  }

  /** After an I/O error SQLite may have rolled back by itself. */
  rollBack(): void {
    if (this.native.inTransaction) this.execute("rollback");
  }
}
