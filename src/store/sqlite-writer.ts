import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf, UnavailableError } from "../config/errors.js";
import type { Outcome, SqliteConnection, Statement } from "./sqlite-connection.js";
import { errorOf } from "./sqlite-errors.js";
import type { WriterAnswer, WriterRequest } from "./sqlite-writer-thread.js";

/** A thread needs JavaScript, so the sources use the build's file too. */
const THREAD_FILE = "../../dist/store/sqlite-writer-thread.js";

/** Commits on a thread of its own, so that requests are served while the disk flushes. It starts at the first write. */
export class SqliteWriter {
  private thread: Promise<Worker | undefined> | undefined;
  private pending: { resolve(answer: WriterAnswer): void; reject(error: Error): void } | undefined;
  private closed = false;

  /** `fallback` serves where no thread can be loaded, as under some bundlers and module loaders. */
  constructor(
    private readonly path: string,
    private readonly fallback: SqliteConnection,
  ) {}

  /** One at a time. */
  async commit(statements: Statement[]): Promise<Outcome[]> {
    if (this.closed) throw new TypeError("The database connection is not open");
    this.thread ??= this.start().catch((error: unknown) => {
      process.emitWarning(`Portico writes to SQLite on the main thread, which is slower: ${messageOf(error)}`);
      return undefined;
    });
    const thread = await this.thread;
    if (!thread) return this.fallback.executeTogether("begin immediate", statements);
    // Only a commit under way keeps the process alive.
    thread.ref();
    const answer = await new Promise<WriterAnswer>((resolve, reject) => {
      this.pending = { resolve, reject };
      thread.postMessage(statements satisfies WriterRequest);
    }).finally(() => thread.unref());
    if (Array.isArray(answer)) return answer;
    throw errorOf(answer);
  }

  async close(): Promise<void> {
    this.closed = true;
    const thread = await this.thread;
    if (!thread) return;
    thread.ref();
    thread.postMessage("close" satisfies WriterRequest);
    await new Promise((ended) => thread.once("exit", ended));
  }

  private async start(): Promise<Worker> {
    const thread = new Worker(new URL(THREAD_FILE, import.meta.url), {
      workerData: this.path,
      // A host's flags and preloaded modules are not meant for this thread, and some would stop it.
      execArgv: [],
      env: {},
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    // Its first message says that it has loaded.
    const ended = once(thread, "exit").then(() => Promise.reject(new Error("its thread ended at the start")));
    await Promise.race([once(thread, "message"), ended]);
    let cause: unknown = "it was ended";
    return thread
      .on("message", (answer: WriterAnswer) => this.pending?.resolve(answer))
      .on("error", (error) => {
        cause = error;
      })
      .on("exit", () => {
        // The next write starts another.
        this.thread = undefined;
        this.pending?.reject(new UnavailableError(`SQLite's writing thread stopped: ${messageOf(cause)}`, { cause }));
      });
  }
}
