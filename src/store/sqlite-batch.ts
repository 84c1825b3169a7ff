import type { QueryResult } from "kysely";
import { isBusy, type SqliteConnection, translateSqliteError, whenUnlocked } from "./sqlite-connection.js";

interface Statement {
  text: string;
  parameters: readonly unknown[];
  resolve(result: QueryResult<never>): void;
  reject(error: unknown): void;
}

/**
 * Runs the statements of one turn of the event loop in one transaction. Writes then share one wait for the disk, and
 * reads one taking of the file's locks. It begins after each was asked for, so a read misses no earlier change.
 */
export class SqliteBatch {
  private waiting: Statement[] = [];
  private flushed: Promise<void> = Promise.resolve();

  constructor(
    private readonly connection: SqliteConnection,
    private readonly begin: "begin" | "begin immediate",
  ) {}

  add<Row>(text: string, parameters: readonly unknown[]): Promise<QueryResult<Row>> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ text, parameters, resolve, reject }) > 1) return;
      this.flushed = new Promise((next) => setImmediate(next)).then(() => this.flush());
    });
  }

  settled(): Promise<void> {
    return this.flushed;
  }

  private async flush(): Promise<void> {
    try {
      await whenUnlocked(() => this.runWaiting());
    } catch (error) {
      for (const statement of this.waiting.splice(0)) statement.reject(error);
    }
  }

  /** Synchronous from begin to commit, so no reader on this connection sees what is not yet durable. */
  private runWaiting(): void {
    const { connection } = this;
    connection.execute(this.begin);
    try {
      const answers = this.waiting.map((statement) => {
        try {
          const result = connection.execute<never>(statement.text, statement.parameters);
          return () => statement.resolve(result);
        } catch (error) {
          // A statement that failed alone was undone alone.
          if (isBusy(error) || !connection.native.inTransaction) throw error;
          return () => statement.reject(translateSqliteError(error));
        }
      });
      connection.execute("commit");
      this.waiting = [];
      for (const answer of answers) answer();
    } finally {
      connection.rollBack();
    }
  }
}
