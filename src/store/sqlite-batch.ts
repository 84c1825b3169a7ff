import type { QueryResult } from "kysely";
import { isBusy, type SqliteConnection, translateSqliteError, whenUnlocked } from "./sqlite-connection.js";

const REST_PER_COMMIT = 8;
const LONGEST_REST_MILLIS = 5;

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
  private restUntil = 0;
  private waiting: Statement[] = [];
  private flushed: Promise<void> = Promise.resolve();

  constructor(
    private readonly connection: SqliteConnection,
    private readonly begin: "begin" | "begin immediate",
  ) {}

  add<Row>(text: string, parameters: readonly unknown[]): Promise<QueryResult<Row>> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ text, parameters, resolve, reject }) > 1) return;
      const rest = this.restUntil - performance.now();
      const due = new Promise((next) => (rest >= 1 ? setTimeout(next, rest) : setImmediate(next)));
      this.flushed = due.then(() => this.flush());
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
      const began = performance.now();
      connection.execute("commit");
      // The thread stands still while the disk flushes. Under load, a short rest lets more writes share the next flush.
      const ended = performance.now();
      const shared = this.begin === "begin immediate" && answers.length > 1;
      if (shared) this.restUntil = ended + Math.min(REST_PER_COMMIT * (ended - began), LONGEST_REST_MILLIS);
      this.waiting = [];
      for (const answer of answers) answer();
    } finally {
      connection.rollBack();
    }
  }
}
