import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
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
import { busy, SqliteConnection, translateSqliteError, whenUnlocked } from "./sqlite-connection.js";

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
  private readonly reads: SqliteBatch;
  private readonly writes: SqliteBatch;
  private transactionLease: Lease | undefined;

  constructor(
    private readonly main: SqliteConnection,
    private readonly transactions: SqliteConnection,
  ) {
    this.reads = new SqliteBatch(main, "begin");
    this.writes = new SqliteBatch(main, "begin immediate");
  }

  execute<Row>(text: string, parameters: readonly unknown[]): Promise<QueryResult<Row>> {
    return (text.startsWith("select") ? this.reads : this.writes).add(text, parameters);
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Lease> {
    return new Lease(this);
  }

  async beginTransaction(lease: Lease): Promise<void> {
    await whenUnlocked(() => {
      if (this.transactionLease) throw busy();
      this.transactions.execute("begin immediate");
      this.transactionLease = lease;
      lease.transaction = this.transactions;
    });
  }

  async commitTransaction(lease: Lease): Promise<void> {
    await lease.executeQuery({ sql: "commit", parameters: [] });
  }

  async rollbackTransaction(lease: Lease): Promise<void> {
    lease.transaction?.rollBack();
  }

  async releaseConnection(lease: Lease): Promise<void> {
    if (this.transactionLease === lease) this.transactionLease = undefined;
  }

  async destroy(): Promise<void> {
    await Promise.all([this.reads.settled(), this.writes.settled()]);
    this.transactions.native.close();
    this.main.native.close();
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

async function connect(Database: typeof BetterSqlite, path: string): Promise<SqliteConnection> {
  const native = new Database(path, { timeout: 0 });
  await whenUnlocked(() =>
    native.exec(`
      pragma journal_mode = wal;
      pragma synchronous = full;
      pragma foreign_keys = on;
      pragma journal_size_limit = 16777216;
      pragma cache_size = -16384`),
  );
  return new SqliteConnection(native);
}

export async function openSqlite(path: string): Promise<Sql> {
  const Database = await loadSqliteBinary();
  let driver: SqliteDriver;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Only when it is new: closing any handle of an open database drops this process's locks on it.
    if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
    driver = new SqliteDriver(await connect(Database, path), await connect(Database, path));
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
