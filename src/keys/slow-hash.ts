import { availableParallelism } from "node:os";
import { UnavailableError } from "../config/errors.js";

/** OWASP's minimum for argon2id, which is the library's default algorithm. */
export const argon2Parameters = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

let library: Promise<typeof import("@node-rs/argon2")> | undefined;

/** Loaded at the first password. Even a repeated `import()` is slow enough to show in each login. */
function argon2(): Promise<typeof import("@node-rs/argon2")> {
  library ??= import("@node-rs/argon2");
  return library;
}

export async function argon2Hash(secret: string): Promise<string> {
  return (await argon2()).hash(secret, argon2Parameters);
}

export async function argon2Matches(hash: string, secret: string): Promise<boolean> {
  return (await argon2()).verify(hash, secret);
}

/** Hashing shares Node's thread pool with signing, so it never gets all of the threads. */
export function hashingThreads(): number {
  const pool = Number(process.env.UV_THREADPOOL_SIZE) || 4;
  return Math.max(1, Math.min(availableParallelism(), pool - 2));
}

/** Runs a few slow hashes at once, lets some more wait, and refuses the rest at once. */
export class HashQueue {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly slots = hashingThreads(),
    private readonly mostWaiting = 64 * slots,
  ) {}

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.running < this.slots) this.running++;
    else if (this.waiting.length < this.mostWaiting) await new Promise<void>((start) => this.waiting.push(start));
    else throw new UnavailableError("Too many passwords are waiting to be checked");
    try {
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}
