import { createHash } from "node:crypto";
import { addressBucket } from "../client-address.js";
import { HttpStatus } from "../http-status.js";
import { ApiError } from "../problem.js";
import { blaming } from "../route.js";
import { memoryRateLimitStore } from "./memory-store.js";
import { policyOf, type RateLimiter } from "./policies.js";
import type { RateLimitStore } from "./store.js";

/** Counts a request, and throws 429 if it is one too many. */
export type Limiter = (address: string, key: string | number | undefined) => void | Promise<void>;

export function createLimiters(
  settings: Readonly<Record<string, RateLimiter>>,
  sharedStore: RateLimitStore | undefined,
  clock: () => number,
): Map<string, Limiter> {
  const limiters = new Map<string, Limiter>();
  for (const [name, setting] of Object.entries(settings)) {
    const policy = blaming(`The limiter "${name}"`, () => policyOf(setting));
    // One store each, so that a flood of keys at one limiter cannot push out the counts of another.
    const store = sharedStore ?? memoryRateLimitStore();
    limiters.set(name, (address, key) => {
      const now = Math.floor(clock());
      const id = storable(`${name} ${setting.policy} ${addressBucket(address)}${key === undefined ? "" : ` ${key}`}`);
      const wait = store.update(id, (state) => policy(state, now));
      return typeof wait === "number" ? enforce(wait) : Promise.resolve(wait).then(enforce);
    });
  }
  return limiters;
}

/** The caller chooses the key, so it may be long, or hold what a database refuses. */
function storable(key: string): string {
  return /^[\x20-\x7E]{1,160}$/.test(key) ? key : createHash("sha256").update(key).digest("base64url");
}

function enforce(waitMilliseconds: number): void {
  if (waitMilliseconds === 0) return;
  const retryAfter = Math.ceil(waitMilliseconds / 1000);
  throw new ApiError(HttpStatus.TooManyRequests, `Too many requests. Try again in ${retryAfter} s`, { retryAfter });
}
