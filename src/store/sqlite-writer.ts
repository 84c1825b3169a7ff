import { Worker } from "node:worker_threads";
import { messageOf, UnavailableError } from "../config/errors.js";
import type { Outcome, Statement } from "./sqlite-connection.js";
import { errorOf } from "./sqlite-errors.js";
import type { WriterAnswer, WriterRequest } from "./sqlite-writer-thread.js";

/** A thread needs JavaScript, so the sources use the build's file too. */
const THREAD_FILE = new URL("../../dist/store/sqlite-writer-thread.js", import.meta.url);

/** Commits on a thread of its own, so that requests are served while the disk flushes. It starts at the first write. */
export class SqliteWriter {
  private thread: Worker | undefined;
  private pending: { resolve(answer: WriterAnswer): void; reject(error: Error): void } | undefined;
  private closed = false;

  constructor(private readonly path: string) {}

  /** One at a time. */
  async commit(statements: Statement[]): Promise<Outcome[]> {
    if (this.closed) throw new TypeError("The database connection is not open");
    this.thread ??= this.start();
    const { thread } = this;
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
    const { thread } = this;
    if (!thread) return;
    thread.ref();
    thread.postMessage("close" satisfies WriterRequest);
    await new Promise((ended) => thread.once("exit", ended));
  }

  private start(): Worker {
    const thread = new Worker(THREAD_FILE, {
      workerData: this.path,
      // A host's flags and preloaded modules are not meant for this thread, and some would stop it.
      execArgv: [],
      env: {},
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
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
