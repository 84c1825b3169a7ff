import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe } from "vitest";
import { parseSettings, type Settings } from "../../src/config/settings.js";
import { openStore, type Store } from "../../src/store/store.js";
import { databases, databaseUrlFor } from "../support/postgres.js";

interface Stores {
  settings: Settings;
  store: Store;
  /** The same database as another process sees it. */
  other: Store;
  /** Makes 40 attempts at once, half of them through each store. */
  race<Result>(attempt: (store: Store, index: number) => Promise<Result>): Promise<Result[]>;
}

export function describeEachStore(name: string, define: (stores: Stores) => void) {
  for (const { database, options } of databases) {
    describe(`${name} on ${database}`, options, () => {
      const stores = {
        race: (attempt) =>
          Promise.all(
            Array.from({ length: 40 }, (_, index) => attempt(index % 2 ? stores.store : stores.other, index)),
          ),
      } as Stores;
      beforeAll(async () => {
        const dataDir = mkdtempSync(join(tmpdir(), "portico-store-"));
        stores.settings = parseSettings({ dataDir, databaseUrl: await databaseUrlFor(database), databasePoolSize: 4 });
        [stores.store, stores.other] = await Promise.all([openStore(stores.settings), openStore(stores.settings)]);
      });
      afterAll(async () => {
        await Promise.all([stores.store.close(), stores.other.close()]);
        rmSync(stores.settings.dataDir, { recursive: true });
      });
      define(stores);
    });
  }
}
