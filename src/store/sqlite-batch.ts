import { setImmediate as nextTurn } from "node:timers/promises";
import type { QueryResult } from "kysely";
import type { Outcome, Statement } from "./sqlite-connection.js";
import { errorOf, translateSqliteError } from "./sqlite-errors.js";

interface Waiting {
  statement: Statement;
  resolve(result: QueryResult<never>): void;
  reject(error: unknown): void;
}

/**
 * Gathers statements to be run in one transaction. Writes then share one wait for the disk, and reads one taking of the
 * file's locks. It begins after each was asked for, so a read misses no earlier change.
 */
export class SqliteBatch {
  private readonly waiting: Waiting[] = [];
  private draining: Promise<void> | undefined;

  constructor(private readonly run: (statements: Statement[]) => Promise<Outcome[]>) {}

  add<Row>(statement: Statement): Promise<QueryResult<Row>> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ statement, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async settled(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) {
      await nextTurn();
      const batch = this.waiting.splice(0);
      try {
        const outcomes = await this.run(batch.map(({ statement }) => statement));
        for (const [index, outcome] of outcomes.entries()) {
          if ("rows" in outcome) batch[index]?.resolve(outcome);
          else batch[index]?.reject(translateSqliteError(errorOf(outcome)));
        }
      } catch (error) {
        // Those that came meanwhile would wait out the same lock once more.
        for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject(error);
      }
    }
    this.draining = undefined;
  }
}
