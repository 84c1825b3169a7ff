import type { Authentication, Principal } from "./authenticator.js";
import { HttpStatus } from "./http-status.js";
import { ApiError, type ApiErrorOptions } from "./problem.js";
import type { Route } from "./route.js";

/** A refusal in OAuth's own form (RFC 6750 §3), which is what OAuth clients know how to read. */
class TokenError extends ApiError {
  readonly #code: string;

  constructor(status: number, code: string, description: string, headers: Readonly<Record<string, string>>) {
    super(status, description, { headers: { "content-type": "application/json", ...headers } });
    this.#code = code;
  }

  /** Clients compare this body as a whole, so it takes no further members. */
  override with({ headers }: ApiErrorOptions): ApiError {
    return new TokenError(this.status, this.#code, this.message, { ...this.headers, ...headers });
  }

  override toJSON(): Record<string, unknown> {
    return { error: this.#code, error_description: this.message };
  }
}

function tokenError(
  status: number,
  code: string,
  description: string,
  challenge: Record<string, string | undefined>,
): TokenError {
  const attributes = Object.entries(challenge).flatMap(([name, value]) =>
    value ? `${name}="${value.replace(/[^\x20\x21\x23-\x5B\x5D-\x7E]/g, "")}"` : [],
  );
  return new TokenError(status, code, description, { "www-authenticate": `Bearer ${attributes.join(", ")}`.trim() });
}

/** Not an `ApiError`: it is the operator's to know about, so it takes the way of unexpected errors. */
export class IssuerUnavailable extends Error {
  override readonly name = "IssuerUnavailable";

  constructor(cause: unknown) {
    super("The token issuer cannot be reached", { cause });
  }
}

/** Who is calling: a principal, or nobody where the route allows that. Throws 401. */
export function identify(route: Route, outcome: Authentication, metadataUrl?: string): Principal | undefined {
  if (!("failure" in outcome)) {
    if (!Array.isArray(outcome.scopes) || outcome.user === undefined) {
      throw new TypeError("An authenticator must give `user` (or null) and a list of `scopes`");
    }
    return outcome;
  }
  if (outcome.failure === "issuer_unavailable") throw new IssuerUnavailable(outcome.cause);
  if (outcome.failure === "no_token") {
    if (route.access === "optional") return undefined;
    // RFC 6750 §3.1: the challenge names no error when the request had no credentials.
    throw tokenError(HttpStatus.Unauthorized, "error_access_denied", "OAuth2 authentication required", {
      resource_metadata: metadataUrl,
    });
  }
  throw tokenError(HttpStatus.Unauthorized, "invalid_token", outcome.description, {
    error: "invalid_token",
    error_description: outcome.description,
    resource_metadata: metadataUrl,
  });
}

/** Throws 403 unless the token is good enough for the route. */
export function admit(route: Route, principal: Principal, metadataUrl?: string): void {
  for (const scope of route.scopes) {
    if (!principal.scopes.includes(scope)) {
      throw insufficient(`The token lacks the scope ${scope}`, route.scopes.join(" "), metadataUrl);
    }
  }
  if (route.refusesMachines && !principal.user) {
    throw insufficient("A token without a user can only read", undefined, metadataUrl);
  }
}

function insufficient(description: string, scope: string | undefined, metadataUrl: string | undefined): TokenError {
  return tokenError(HttpStatus.Forbidden, "insufficient_scope", description, {
    error: "insufficient_scope",
    error_description: description,
    scope,
    resource_metadata: metadataUrl,
  });
}
