// Runs on a thread of its own: see sqlite-writer.ts.
import { parentPort, workerData } from "node:worker_threads";
import Database from "better-sqlite3";
import { type Fault, faultOf, type Outcome, SqliteConnection, type Statement } from "./sqlite-connection.js";

export type WriterRequest = Statement[] | "close";
export type WriterAnswer = Outcome[] | Fault;

/** SQLite has no queue for its lock. On a slow disk, commits without a gap would keep other processes out. */
const REST = { shareOfCommit: 1 / 8, maxMillis: 10 };

const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
let connection: SqliteConnection | undefined;
let restUntil = 0;

function commit(statements: Statement[]): WriterAnswer {
  const rest = restUntil - performance.now();
  if (rest > 0) Atomics.wait(neverSignalled, 0, 0, rest);
  const began = performance.now();
  try {
    connection ??= new SqliteConnection(Database, workerData as string);
    return connection.executeTogether("begin immediate", statements);
  } catch (error) {
    return faultOf(error);
  } finally {
    const ended = performance.now();
    restUntil = ended + Math.min((ended - began) * REST.shareOfCommit, REST.maxMillis);
  }
}

parentPort?.on("message", (request: WriterRequest) => {
  if (request !== "close") return parentPort?.postMessage(commit(request));
  connection?.native.close();
  parentPort?.close();
});
// The library looks for its binary only when a database is opened.
new Database(":memory:").close();
parentPort?.postMessage("loaded");
