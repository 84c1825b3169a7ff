import { LRUCache } from "lru-cache";
import type { RateLimitStore } from "./store.js";

/** Counts in this process. Beyond `maxKeys` (default 100,000), the key that has been quiet longest is forgotten. */
export function memoryRateLimitStore({ maxKeys = 100_000 }: { maxKeys?: number } = {}): RateLimitStore {
  // With `max` the cache would allocate all its slots at once.
  const states = new LRUCache<string, string>({ maxSize: maxKeys, sizeCalculation: () => 1 });
  return {
    update(key, change) {
      const { state, result } = change(states.get(key));
      states.set(key, state);
      return result;
    },
  };
}
