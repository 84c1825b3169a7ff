import { setImmediate as nextTurn } from "node:timers/promises";
import { USERS_PER_BATCH } from "../../store/user-batches.js";

/** Works through a long list. SQLite never leaves the thread, so a server's requests get their turn between batches. */
export async function inBatches<Item>(
  items: readonly Item[],
  work: (batch: Item[], fractionDone: number) => Promise<void> | void,
): Promise<void> {
  for (let start = 0; start < items.length; start += USERS_PER_BATCH) {
    await work(items.slice(start, start + USERS_PER_BATCH), start / items.length);
    await nextTurn();
  }
}
