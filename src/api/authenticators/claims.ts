import { type Authentication, invalidToken } from "../authenticator.js";

export type Claims = Readonly<Record<string, unknown>>;

/** What the authenticators for an issuer elsewhere have in common. */
export interface IssuerOptions {
  /** The issuer's identifier, exactly as it stands in `iss`. */
  issuer: string;
  /** This API's identifier. A token must have it in `aud`. */
  audience: string;
  /** Tells a client-credentials token from a user's. Default: `sub` is `client_id`, bare or as `client:<id>`. */
  isMachine?: (claims: Claims) => boolean;
  /** How long to wait for the issuer. Default: 5. */
  timeoutSeconds?: number;
  /** Milliseconds since the epoch. Default: `Date.now`. */
  clock?: () => number;
}

export function checkIssuerOptions({ issuer, audience }: IssuerOptions): void {
  // An unset environment variable must not switch a check off.
  if (typeof issuer !== "string" || !issuer) throw new Error("An authenticator needs the `issuer` of its tokens");
  if (typeof audience !== "string" || !audience) throw new Error("An authenticator needs the `audience` of its tokens");
}

/** The caller named by claims that are known to be the issuer's. */
export function principalOf(claims: Claims, { isMachine = namesTheClient }: IssuerOptions): Authentication {
  const { sub, client_id: client, scope, cnf } = claims;
  // RFC 9449 §7.2: a token bound to a key is not to be taken as a bearer token.
  if (cnf !== undefined) return invalidToken("The access token is bound to a key, which this API cannot check");
  const hasUser = typeof sub === "string" && sub !== "" && !isMachine(claims);
  return {
    user: hasUser ? { id: sub } : null,
    client: typeof client === "string" ? client : null,
    scopes: typeof scope === "string" ? scope.split(" ").filter(Boolean) : [],
    claims,
  };
}

/** RFC 9068 §2.2: without a resource owner, `sub` names the client. Portico adds a prefix that no user's can have. */
function namesTheClient({ sub, client_id: client }: Claims): boolean {
  return sub === client || sub === `client:${client}`;
}
