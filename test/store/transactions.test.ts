import { join } from "node:path";
import { expect, it } from "vitest";
import { schemaVersion } from "../../src/store/migrate.js";
import { openStore, withDatabase } from "../../src/store/store.js";
import { freshDatabaseUrl } from "../support/postgres.js";
import { addUser } from "./rows.js";
import { describeEachStore } from "./stores.js";

describeEachStore("Transactions", (db) => {
  it("undoes all of a transaction that throws, nested ones too", async () => {
    const work = db.store.transaction(async (tx) => {
      await addUser(tx, { sub: "outer" });
      await tx.transaction((inner) => addUser(inner, { sub: "inner" }));
      throw new Error("changed my mind");
    });
    await expect(work).rejects.toThrow("changed my mind");
    expect([await db.store.users.find("outer"), await db.store.users.find("inner")]).toEqual([undefined, undefined]);
  });

  it("hides unfinished work from other requests", async () => {
    await db.store.transaction(async (tx) => {
      await addUser(tx, { sub: "pending" });
      expect(await tx.users.find("pending")).toBeDefined();
      expect(await db.store.users.find("pending")).toBeUndefined();
    });
    expect(await db.other.users.find("pending")).toBeDefined();
  });

  it("keeps a write that arrives while a transaction is being undone", async () => {
    let write: Promise<unknown> | undefined;
    const work = db.store.transaction(async () => {
      write = addUser(db.store, { sub: "bystander" });
      await new Promise(setImmediate);
      throw new Error("undo");
    });
    await expect(work).rejects.toThrow("undo");
    await write;
    expect(await db.other.users.find("bystander")).toBeDefined();
  });

  it("fails only the faulty one among writes that arrive together", async () => {
    await addUser(db.store, { sub: "b" });
    const results = await Promise.allSettled(["a", "b", "c"].map((sub) => addUser(db.store, { sub })));
    expect(results.map((result) => result.status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
    expect(await db.other.users.find("c")).toBeDefined();
  });

  it("fails only the faulty one among reads that arrive together", async () => {
    const reads = ["select 1 as n", "select n from nowhere", "select 3 as n"].map((text) => db.store.sql.run(text, []));
    expect(await Promise.allSettled(reads)).toMatchObject([
      { value: [{ n: 1 }] },
      { status: "rejected" },
      { value: [{ n: 3 }] },
    ]);
  });

  it("never reports success for a transaction whose work was lost", async () => {
    const succeeded = await db.store
      .transaction(async (tx) => {
        await addUser(tx, { sub: "twice" });
        await addUser(tx, { sub: "twice" }).catch(() => "ignored");
        return true;
      })
      .catch(() => false);
    expect((await db.other.users.find("twice")) !== undefined).toBe(succeeded);
  });

  it("migrates once when several processes start together", async () => {
    const settings = {
      ...db.settings,
      dataDir: join(db.settings.dataDir, "together"),
      databaseUrl: db.settings.databaseUrl && (await freshDatabaseUrl()),
    };
    const stores = await Promise.all(Array.from({ length: 5 }, () => openStore(settings)));
    expect(await stores[0].sql.db.selectFrom("portico_migrations").selectAll().execute()).toHaveLength(schemaVersion);
    await Promise.all(stores.map((store) => store.close()));
  });

  it("closes a connection that has run only precompiled queries", async () => {
    const closed = await withDatabase(db.settings, async (sql) => sql);
    await expect(closed.run("select 2", [])).rejects.toThrow(/not open|after calling end/);
  });

  it("refuses a database that is newer than the program", async () => {
    await db.store.sql.db.insertInto("portico_migrations").values({ version: 999 }).execute();
    await expect(openStore(db.settings)).rejects.toThrow(/version 999, which is newer than this program/);
  });
});
