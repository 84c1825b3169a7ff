import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type BetterSqlite from "better-sqlite3";
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import { ConfigurationError, messageOf } from "../config/errors.js";
import type { Schema } from "./schema.js";
import { firstQuery, type Sql } from "./sql.js";
import { SqliteBatch } from "./sqlite-batch.js";
import { type Outcome, SqliteConnection, type Statement } from "./sqlite-connection.js";
import { busy, translateSqliteError } from "./sqlite-errors.js";
import { WriteTurns, whenUnlocked } from "./sqlite-locks.js";
import { SqliteWriter } from "./sqlite-writer.js";

/** What Kysely holds for the length of one query or one transaction. */
class Lease implements DatabaseConnection {
  transaction: SqliteConnection | undefined;

  constructor(private readonly driver: SqliteDriver) {}

  async executeQuery<Row>({ sql, parameters }: Pick<CompiledQuery, "sql" | "parameters">): Promise<QueryResult<Row>> {
    if (!this.transaction) return this.driver.execute(sql, parameters);
    try {
      // Had SQLite rolled back by itself, this statement would commit alone.
      if (!this.transaction.native.inTransaction) throw busy();
      return this.transaction.execute(sql, parameters);
    } catch (error) {
      throw translateSqliteError(error);
    }
  }

  streamQuery(): never {
    throw new Error("Portico pages through results and does not stream them");
  }
}

/** Transactions have a connection of their own: they await, and other requests must not read their unfinished work. */
class SqliteDriver implements Driver {
  private readonly turns = new WriteTurns();
  private readonly reads = new SqliteBatch((statements) => this.read(statements));
  private readonly writes = new SqliteBatch((statements) => this.write(statements));

  constructor(
    private readonly reader: SqliteConnection,
    private readonly transactions: SqliteConnection,
    private readonly writer: SqliteWriter,
  ) {}

  execute<Row>(text: string, parameters: readonly unknown[]): Promise<QueryResult<Row>> {
    return (text.startsWith("select") ? this.reads : this.writes).add({ text, parameters });
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Lease> {
    return new Lease(this);
  }

  async beginTransaction(lease: Lease): Promise<void> {
    await whenUnlocked(async (deadline) => {
      await this.turns.take(deadline);
      try {
        this.transactions.execute("begin immediate");
      } catch (error) {
        this.turns.pass();
        throw error;
      }
    });
    lease.transaction = this.transactions;
  }

  async commitTransaction(lease: Lease): Promise<void> {
    await lease.executeQuery({ sql: "commit", parameters: [] });
  }

  async rollbackTransaction(lease: Lease): Promise<void> {
    lease.transaction?.rollBack();
  }

  async releaseConnection(lease: Lease): Promise<void> {
    if (lease.transaction) this.turns.pass();
    lease.transaction = undefined;
  }

  async destroy(): Promise<void> {
    await Promise.all([this.reads.settled(), this.writes.settled()]);
    await this.writer.close();
    this.transactions.native.close();
    this.reader.native.close();
  }

  private read(statements: Statement[]): Promise<Outcome[]> {
    return whenUnlocked(() => this.reader.executeTogether("begin", statements));
  }

  private write(statements: Statement[]): Promise<Outcome[]> {
    return whenUnlocked(async (deadline) => {
      await this.turns.take(deadline);
      return this.writer.commit(statements).finally(() => this.turns.pass());
    });
  }
}

export async function loadSqliteBinary(): Promise<typeof BetterSqlite> {
  try {
    const { default: Database } = await import("better-sqlite3");
    new Database(":memory:").close();
    return Database;
  } catch (error) {
    throw new ConfigurationError(
      `The SQLite binary of better-sqlite3 is missing, or was built for another Node (${messageOf(error).split("\n")[0]}).\n` +
        'Run "npm rebuild better-sqlite3" in the folder where Portico is installed. If npm skips install scripts, run ' +
        '"npm install-scripts approve better-sqlite3" first. Without a prebuilt binary it needs python3, make and a ' +
        "C++ compiler. PostgreSQL (PORTICO_DATABASE_URL) needs none of this.",
    );
  }
}

export async function openSqlite(path: string): Promise<Sql> {
  const Database = await loadSqliteBinary();
  let driver: SqliteDriver;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Only when it is new: closing any handle of an open database drops this process's locks on it.
    if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
    const connect = (): Promise<SqliteConnection> => whenUnlocked(() => new SqliteConnection(Database, path));
    const [reader, transactions] = [await connect(), await connect()];
    driver = new SqliteDriver(reader, transactions, new SqliteWriter(resolve(path), transactions));
  } catch (error) {
    throw new ConfigurationError(
      `${path} cannot be opened (${messageOf(error)}). Check PORTICO_DATA_DIR and its owner.`,
    );
  }
  const db = new Kysely<Schema>({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
  await firstQuery(db);
  return {
    dialect: "sqlite",
    db,
    run: async <Row>(text: string, parameters: readonly unknown[]) =>
      (await driver.execute<Row>(text, parameters)).rows,
  };
}
