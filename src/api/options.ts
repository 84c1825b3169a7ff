import type { Authenticator, User } from "./authenticator.js";
import type { Controller } from "./controller.js";
import type { OpenApiOptions } from "./openapi/options.js";
import type { ApiError } from "./problem.js";
import type { ProtectedResource } from "./protected-resource.js";
import type { RateLimiter } from "./rate-limit/policies.js";
import type { RateLimitStore } from "./rate-limit/store.js";

/** What was known of a request when it failed. */
export interface FailedCall {
  readonly request: Request;
  /** As in `GET /examples/{exampleId}`; `null` if no route matched. */
  readonly route: string | null;
  readonly address: string;
  readonly user: User | null;
  readonly client: string | null;
}

export interface ApiOptions {
  controllers: readonly Controller[];
  /** Needed unless every route is public. */
  authenticator?: Authenticator;
  /** The path under which everything is served, such as `/api`. */
  basePath?: string;
  openapi?: OpenApiOptions;
  /** Publishes RFC 9728 metadata, and points to it from 401 and 403. */
  protectedResource?: ProtectedResource;
  /** By name. Routes that use the same name share the count. */
  rateLimiters?: Readonly<Record<string, RateLimiter>>;
  /** Default: this process's memory. */
  rateLimitStore?: RateLimitStore;
  /** Addresses or CIDR ranges whose `X-Forwarded-For` is believed. Default: none. */
  trustedProxies?: readonly string[];
  /** The answer to a missing or invalid query parameter. Default: 404. */
  queryErrorStatus?: 400 | 404;
  /** Default: 1 MiB. */
  maxBodyBytes?: number;
  /** Sent with every answer of a route and with every error, such as `cache-control`. */
  headers?: Readonly<Record<string, string>>;
  /** Milliseconds since the epoch, for the limiters. Default: `Date.now`. */
  clock?: () => number;
  /**
   * Gets everything thrown that is not an `ApiError`, and should log it. It may return an `ApiError` to answer with
   * in place of the 500. Default: `console.error`.
   */
  onError?: (error: unknown, call: FailedCall) => unknown;
  /** Gets every answer from 400 to 499. It may return another, such as `refusal.with({ headers })`. */
  onRefusal?: (refusal: ApiError, call: FailedCall) => unknown;
}
