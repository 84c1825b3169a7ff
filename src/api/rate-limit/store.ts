/** What a limiter makes of one key's state. */
export interface RateLimitChange<T> {
  /** A short string that means something only to the limiter. */
  state: string;
  /** Milliseconds since the epoch. From then on the store may forget the key; it does no harm to keep it. */
  expiresAt: number;
  result: T;
}

/** Where limiters keep their counts. Nodes that share a store share the limits. */
export interface RateLimitStore {
  /**
   * Replaces the state of `key` atomically, and gives the `result` of the change that took effect.
   * `change` is pure, so a store may call it again after losing a race. Keys have at most 255 characters.
   */
  update<T>(key: string, change: (state: string | undefined) => RateLimitChange<T>): Promise<T> | T;
}
