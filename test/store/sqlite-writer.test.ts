import { execFile } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import Database from "better-sqlite3";
import { expect, it, onTestFinished } from "vitest";
import { UnavailableError } from "../../src/config/errors.js";
import { parseSettings } from "../../src/config/settings.js";
import { openStore, type Store, sqlitePath } from "../../src/store/store.js";
import { addUser } from "./rows.js";

/** Holds the lock for a while, as a commit does on a slow disk. */
const SLOW_WRITE = `
  with recursive n(i) as (values (1) union all select i + 1 from n where i < 200000)
  update tally set n = n + (select count(*) > 0 from n)`;

async function freshStore() {
  const settings = parseSettings({ dataDir: mkdtempSync(join(tmpdir(), "portico-writer-")) });
  const store = await openStore(settings);
  onTestFinished(async () => {
    await store.close();
    rmSync(settings.dataDir, { recursive: true });
  });
  return { store, settings };
}

/** Runs `work` while there is always a write under way and another waiting. */
async function amidWrites(store: Store, work: () => Promise<unknown>) {
  await store.sql.run("create table tally as select 0 as n", []);
  let confirmed = 0;
  let done = false;
  const streams = [1, 2].map(async () => {
    while (!done) await store.sql.run(SLOW_WRITE, []).then(() => confirmed++);
  });
  try {
    await expect.poll(() => confirmed).toBeGreaterThan(2);
    await work();
  } finally {
    done = true;
    await Promise.all(streams);
  }
  expect(await store.sql.run("select n from tally", [])).toEqual([{ n: confirmed }]);
}

it("answers reads while a commit holds the lock", async () => {
  const { store, settings } = await freshStore();
  await addUser(store, { sub: "reader" });
  const probe = new Database(sqlitePath(settings), { timeout: 0 });
  onTestFinished(() => void probe.close());
  const readWhileLocked = async () => {
    expect(() => probe.exec("begin immediate; rollback")).toThrow("database is locked");
    return (await store.users.find("reader"))?.sub;
  };
  await amidWrites(store, () => expect.poll(readWhileLocked).toBe("reader"));
});

it("gives a transaction its turn in an unbroken stream of writes", async () => {
  const { store } = await freshStore();
  await amidWrites(store, () => store.transaction((tx) => addUser(tx, { sub: "patient" })));
  expect(await store.users.find("patient")).toBeDefined();
});

it("leaves the lock to another process between commits", async () => {
  const { store, settings } = await freshStore();
  const other = await openStore(settings);
  await amidWrites(store, async () => {
    for (let visit = 0; visit < 10; visit++) {
      // The stream has the lock again once this is written.
      await addUser(store);
      await addUser(other);
    }
  }).finally(() => other.close());
  expect(await store.sql.run("select count(*) as n from portico_users", [])).toEqual([{ n: 20 }]);
});

it("refuses, and never carries out, what waited too long for a transaction", async () => {
  const { store } = await freshStore();
  await store.transaction(() =>
    Promise.all([
      expect(addUser(store, { sub: "late" })).rejects.toThrow(UnavailableError),
      expect(store.transaction((tx) => addUser(tx, { sub: "late" }))).rejects.toThrow(UnavailableError),
    ]),
  );
  await addUser(store, { sub: "next" });
  expect(await store.sql.run("select sub from portico_users", [])).toEqual([{ sub: "next" }]);
});

it("reports a write whose thread ended as unavailable, and starts another thread", async () => {
  const started = once(process, "worker");
  const { store } = await freshStore();
  await store.sql.run("create table tally as select 0 as n", []);
  const [thread] = await started;
  thread.postMessage = () => thread.terminate();
  await expect(addUser(store, { sub: "again" })).rejects.toThrow(UnavailableError);
  await addUser(store, { sub: "again" });
  expect(await store.users.find("again")).toBeDefined();
});

it("finishes the writes under way when it is closed", async () => {
  const { store, settings } = await freshStore();
  const closing = await openStore(settings);
  await Promise.all([closing.sql.run("create table last as select 7 as n", []), closing.close()]);
  expect(await store.sql.run("select n from last", [])).toEqual([{ n: 7 }]);
});

it("serves other work between transactions that have queued up", async () => {
  const { store } = await freshStore();
  const order = [];
  const transaction = () =>
    store.transaction(async () => {
      order.push("transaction");
      setImmediate(() => order.push("other"));
    });
  await Promise.all([transaction(), transaction()]);
  expect(order.slice(0, 3)).toEqual(["transaction", "other", "transaction"]);
});

/** Makes one write from another process, which closes nothing, with the build in this folder. */
async function writeFrom(folder: string) {
  const { store, settings } = await freshStore();
  const program = `
    const { openStore } = await import(${JSON.stringify(pathToFileURL(join(folder, "dist/store/store.js")))});
    const { sql } = await openStore(${JSON.stringify(settings)});
    sql.run("create table last as select 7 as n", []).then(() => console.log("written"));`;
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", program]);
  return { stdout, stderr, rows: await store.sql.run("select n from last", []) };
}

it("keeps a process alive for its writes and no longer, whatever flags the host has", async () => {
  expect(await writeFrom(resolve())).toEqual({ stdout: "written\n", stderr: "", rows: [{ n: 7 }] });
});

it.each([
  ["missing", rmSync, /on the main thread.*sqlite-writer-thread/],
  ["empty", truncateSync, /on the main thread.*ended at the start/],
])("warns and writes all the same where the thread's file is %s", async (_, damage, warning) => {
  const folder = mkdtempSync(join(tmpdir(), "portico-writer-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dist", "package.json"]) cpSync(name, join(folder, name), { recursive: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  damage(join(folder, "dist/store/sqlite-writer-thread.js"));
  expect(await writeFrom(folder)).toEqual({
    stdout: "written\n",
    stderr: expect.stringMatching(warning),
    rows: [{ n: 7 }],
  });
});
