// The writer's thread loads this file too, so it imports nothing but types.
import type BetterSqlite from "better-sqlite3";
import type { QueryResult } from "kysely";

const CACHED_STATEMENTS = 300;

export interface Statement {
  text: string;
  parameters: readonly unknown[];
}

/** An error as plain data, since one that passes between threads loses its code. */
export interface Fault {
  code: string;
  message: string;
}

export type Outcome = QueryResult<never> | Fault;

export function faultOf(error: unknown): Fault {
  const { code, message } = error as Partial<Fault>;
  return { code: String(code), message: String(message) };
}

export function isBusy(error: unknown): boolean {
  return faultOf(error).code.startsWith("SQLITE_BUSY");
}

/** One SQLite connection and its prepared statements. It never waits for a lock. */
export class SqliteConnection {
  readonly native: BetterSqlite.Database;
  private readonly statements = new Map<string, BetterSqlite.Statement>();

  constructor(Database: typeof BetterSqlite, path: string) {
    this.native = new Database(path, { timeout: 0, fileMustExist: true });
    try {
      this.native.exec(`
        pragma journal_mode = wal;
        pragma synchronous = full;
        pragma foreign_keys = on;
        pragma journal_size_limit = 16777216;
        pragma cache_size = -16384`);
    } catch (error) {
      this.native.close();
      throw error;
    }
  }

  execute<Row>(text: string, parameters: readonly unknown[] = []): QueryResult<Row> {
    const statement = this.prepare(text);
    if (statement.reader) return { rows: statement.all(parameters) as Row[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  }

  /** One transaction, in which each statement can fail alone. If it throws, none has taken effect. */
  executeTogether(begin: "begin" | "begin immediate", statements: readonly Statement[]): Outcome[] {
    this.execute(begin);
    try {
      const outcomes = statements.map(({ text, parameters }): Outcome => {
        try {
          return this.execute(text, parameters);
        } catch (error) {
          if (isBusy(error) || !this.native.inTransaction) throw error;
          return faultOf(error);
        }
      });
      this.execute("commit");
      return outcomes;
    } finally {
      this.rollBack();
    }
  }

  /** After an I/O error SQLite may have rolled back by itself. */
  rollBack(): void {
    if (this.native.inTransaction) this.execute("rollback");
  }

  private prepare(text: string): BetterSqlite.Statement {
    let statement = this.statements.get(text);
    if (!statement) {
      if (this.statements.size >= CACHED_STATEMENTS) this.statements.clear();
      statement = this.native.prepare(text);
      this.statements.set(text, statement);
    }
    return statement;
  }
}
