/** The person on whose behalf a request is made. */
export interface User {
  /** The token's `sub`. */
  readonly id: string;
}

/** Who is calling, and what they were granted. */
export interface Principal {
  /** `null` when a client acts for itself (client credentials). Such a caller only reads, unless a route says otherwise. */
  readonly user: User | null;
  /** The OAuth client's identifier; `null` when there is none, as with a cookie session. */
  readonly client: string | null;
  readonly scopes: readonly string[];
  /** Whatever else the issuer said about the token. */
  readonly claims?: Readonly<Record<string, unknown>>;
}

/** Why an authenticator names no caller: 401, 401 `invalid_token`, and 503. */
export type AuthenticationFailure =
  | { readonly failure: "no_token" }
  | { readonly failure: "invalid_token"; readonly description: string }
  | { readonly failure: "issuer_unavailable"; readonly cause: unknown };

export type Authentication = Principal | AuthenticationFailure;

/**
 * Tells who sent a request. It must not read the body. An `ApiError` that it throws is the answer; anything else is an
 * error of the server, not a 401.
 */
export type Authenticator = (request: Request) => Authentication | Promise<Authentication>;

/** The request carries no credentials. */
export function noToken(): AuthenticationFailure {
  return { failure: "no_token" };
}

/** The request carries credentials that are no good. The caller sees the description. */
export function invalidToken(description = "The access token is invalid or has expired"): AuthenticationFailure {
  return { failure: "invalid_token", description };
}

/** Nobody can tell right now whether the credentials are good. The cause is reported, and not shown to the caller. */
export function issuerUnavailable(cause?: unknown): AuthenticationFailure {
  return { failure: "issuer_unavailable", cause };
}

// RFC 6750 §2.1. The scheme's letter case is free (RFC 9110 §11.1).
const BEARER_SCHEME = /^bearer(?: |$)/i;
const BEARER_CREDENTIALS = /^bearer +([\w.~+/-]+=*)$/i;

/** The token in an `Authorization` header, or why there is none. Another scheme counts as no token. */
export function bearerToken(authorization: string | null | undefined): string | AuthenticationFailure {
  if (!authorization || !BEARER_SCHEME.test(authorization)) return noToken();
  return BEARER_CREDENTIALS.exec(authorization)?.[1] ?? invalidToken("The Authorization header is malformed");
}

/** An authenticator for `Authorization: Bearer`, from a function that judges the token. */
export function bearerAuthenticator(
  verify: (token: string) => Authentication | Promise<Authentication>,
): Authenticator {
  return (request) => {
    const token = bearerToken(request.headers.get("authorization"));
    return typeof token === "string" ? verify(token) : token;
  };
}
