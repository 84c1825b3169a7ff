import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { copyDatabase } from "../../src/store/copy.js";
import { openStore, type Store } from "../../src/store/store.js";
import { addClient, addGrant, addSession, addUser, event, NOW } from "./rows.js";
import { describeEachStore } from "./stores.js";

describeEachStore("Copying", (db) => {
  it("carries every row over, page after page, and numbers new entries after the old", async () => {
    const source = await openStore({ ...db.settings, dataDir: join(db.settings.dataDir, "a"), databaseUrl: undefined });
    onTestFinished(() => source.close());
    const clients = [await addClient(source), await addClient(source), await addClient(source)];
    const consent = (n: number) => ({ sub: `ü${Math.floor(n / 3)}`, clientId: clients[n % 3].identifier });
    await Promise.all(
      Array.from({ length: 1201 }, (_, n) => source.consents.save({ ...consent(n), scope: "", grantedAt: NOW })),
    );
    await addSession(source, (await addUser(source, { givenName: "Jürgen 🦉" })).sub);
    await addGrant(source);
    await source.events.insert([event(), event()]);

    const tables = await source.sql.run<{ name: string }>("select name from sqlite_master where type = 'table'", []);
    async function contents({ sql }: Store) {
      const own = tables.filter(({ name }) => name.startsWith("portico_"));
      const rows = await Promise.all(own.map(({ name }) => sql.run(`select * from ${name}`, [])));
      return rows.flatMap((table) => table.map((row) => JSON.stringify(row)).sort());
    }
    expect(await copyDatabase(source.sql, db.store.sql)).toBe(1210);
    expect(await contents(db.other)).toEqual(await contents(source));
    await db.store.events.insert([event()]);
    expect((await db.store.events.list({}, 9)).map(({ id }) => id)).toEqual([3, 2, 1]);
    expect(await copyDatabase(source.sql, db.store.sql)).toBeUndefined();
  });
});
