import { setTimeout as pause } from "node:timers/promises";
import { isBusy } from "./sqlite-connection.js";
import { busy, translateSqliteError } from "./sqlite-errors.js";

const LOCK_WAIT_MILLIS = 3000;

/** Waits for another process's lock on timers. SQLite's own busy handler would put the whole thread to sleep. */
export async function whenUnlocked<Result>(attempt: (deadline: number) => Result | Promise<Result>): Promise<Result> {
  const deadline = performance.now() + LOCK_WAIT_MILLIS;
  for (let wait = 1; ; wait = Math.min(wait + 1, 10)) {
    try {
      return await attempt(deadline);
    } catch (error) {
      if (!isBusy(error) || performance.now() > deadline) throw translateSqliteError(error);
    }
    await pause(wait);
  }
}

/** Lets this process's writers go in the order in which they came. Left to retry, a transaction could starve. */
export class WriteTurns {
  private taken = false;
  private readonly waiting = new Set<() => void>();

  async take(deadline: number): Promise<void> {
    if (!this.taken) {
      this.taken = true;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const begin = (): void => {
        clearTimeout(timer);
        // Or a queue of transactions would run to its end before any request is served.
        setImmediate(resolve);
      };
      const timer = setTimeout(
        () => {
          this.waiting.delete(begin);
          reject(busy());
        },
        Math.max(1, deadline - performance.now()),
      );
      this.waiting.add(begin);
    });
  }

  pass(): void {
    const [next] = this.waiting;
    this.taken = next !== undefined;
    if (!next) return;
    this.waiting.delete(next);
    next();
  }
}
