import type { RateLimitChange } from "./store.js";

/** A limiter's policy and figures. */
export type RateLimiter =
  /** Holds `limit` tokens and starts full. `refill` tokens (default 1) come back every `intervalSeconds`. */
  | { policy: "token_bucket"; limit: number; intervalSeconds: number; refill?: number }
  /** `limit` requests in a window that opens with the first of them. */
  | { policy: "fixed_window"; limit: number; intervalSeconds: number }
  /** The same, but the previous window still counts for the share of it that lies within the last interval. */
  | { policy: "sliding_window"; limit: number; intervalSeconds: number };

/** Counts one request. The result is the milliseconds to wait: 0 lets it pass. A refused request costs nothing. */
export type Policy = (state: string | undefined, now: number) => RateLimitChange<number>;

export function policyOf(limiter: RateLimiter): Policy {
  const { limit, intervalSeconds } = limiter;
  const interval = Math.round(intervalSeconds * 1000);
  requirePositiveInteger("limit", limit);
  if (!(interval >= 1 && Number.isFinite(interval))) throw new Error("`intervalSeconds` must be a positive number");
  switch (limiter.policy) {
    case "token_bucket":
      requirePositiveInteger("refill", limiter.refill ?? 1);
      return tokenBucket(limit, interval, limiter.refill ?? 1);
    case "fixed_window":
      return fixedWindow(limit, interval);
    case "sliding_window":
      return slidingWindow(limit, interval);
    default:
      throw new Error("`policy` must be token_bucket, fixed_window or sliding_window");
  }
}

function requirePositiveInteger(name: string, value: number): void {
  if (!Number.isSafeInteger(value) || value < 1) throw new Error(`\`${name}\` must be a positive integer`);
}

function numbersIn(state: string | undefined): (number | undefined)[] {
  return state?.split(",").map(Number) ?? [];
}

/** Another node's clock may be a little ahead, so this is never negative. */
function intervalsSince(start: number, now: number, interval: number): number {
  return Math.max(0, Math.floor((now - start) / interval));
}

function tokenBucket(limit: number, interval: number, refill: number): Policy {
  return (state, now) => {
    const [since = now, left = limit] = numbersIn(state);
    const refills = intervalsSince(since, now, interval);
    const available = Math.min(limit, left + refills * refill);
    // The part of an interval that has already passed is kept, or a steady caller would lose tokens.
    const refilledAt = available === limit ? now : since + refills * interval;
    const tokens = Math.max(0, available - 1);
    return {
      state: `${refilledAt},${tokens}`,
      expiresAt: refilledAt + Math.ceil((limit - tokens) / refill) * interval,
      result: available >= 1 ? 0 : refilledAt + interval - now,
    };
  };
}

function fixedWindow(limit: number, interval: number): Policy {
  return (state, now) => {
    const [opened = now, counted = 0] = numbersIn(state);
    const [start, hits] = now < opened + interval ? [opened, counted] : [now, 0];
    const passes = hits < limit;
    return {
      state: `${start},${passes ? hits + 1 : hits}`,
      expiresAt: start + interval,
      result: passes ? 0 : start + interval - now,
    };
  };
}

function slidingWindow(limit: number, interval: number): Policy {
  /** How far into a window the one before it has faded enough to leave room for one more. */
  const roomAt = (previous: number, hits: number): number =>
    previous + hits < limit ? 0 : Math.ceil((interval * (previous + hits + 1 - limit)) / previous);

  return (state, now) => {
    let [start = now, hits = 0, previous = 0] = numbersIn(state);
    const passed = intervalsSince(start, now, interval);
    if (passed === 1) [start, hits, previous] = [start + interval, 0, hits];
    else if (passed > 1) [start, hits, previous] = [now, 0, 0];
    const opensAt = hits < limit ? roomAt(previous, hits) : interval + roomAt(hits, 0);
    const wait = Math.max(0, opensAt - Math.max(0, now - start));
    return { state: `${start},${wait ? hits : hits + 1},${previous}`, expiresAt: start + 2 * interval, result: wait };
  };
}
