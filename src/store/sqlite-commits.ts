import type { QueryResult } from "kysely";
import { type SqliteConnection, translateSqliteError, whenUnlocked } from "./sqlite-connection.js";

interface Write {
  text: string;
  parameters: readonly unknown[];
  resolve(result: QueryResult<never>): void;
  reject(error: unknown): void;
}

/** Lets single-statement writes that arrive together share one commit, and so one wait for the disk. */
export class SharedCommits {
  private waiting: Write[] = [];
  private flushed: Promise<void> = Promise.resolve();

  constructor(private readonly connection: SqliteConnection) {}

  write<Row>(text: string, parameters: readonly unknown[]): Promise<QueryResult<Row>> {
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
      await whenUnlocked(() => this.commitWaiting());
    } catch (error) {
      for (const write of this.waiting.splice(0)) write.reject(error);
    }
  }

  /** Synchronous from begin to commit, so no reader on this connection sees what is not yet durable. */
  private commitWaiting(): void {
    const { connection } = this;
    connection.execute("begin immediate");
    try {
      const answers = this.waiting.map((write) => {
        try {
          const result = connection.execute<never>(write.text, write.parameters);
          return () => write.resolve(result);
        } catch (error) {
          // A statement that failed alone was undone alone.
          if (!connection.native.inTransaction) throw error;
          return () => write.reject(translateSqliteError(error));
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
