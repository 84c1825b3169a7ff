import type { JWTVerifyGetKey } from "jose";
import { type Authenticator, bearerAuthenticator, invalidToken, issuerUnavailable } from "../authenticator.js";
import { type Claims, checkIssuerOptions, type IssuerOptions, principalOf } from "./claims.js";
import { endpointFinder, timeoutOf } from "./discovery.js";

export interface JwksOptions extends IssuerOptions {
  /** Default: the `jwks_uri` in the issuer's metadata. */
  jwksUri?: string;
  /** How far the issuer's clock may differ from ours. Default: 0. */
  clockToleranceSeconds?: number;
}

const ALGORITHMS = ["RS", "PS", "ES"]
  .flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`))
  .concat("EdDSA", "Ed25519");
// An unknown `kid` fetches the keys anew, but no more often than this: anyone can make one up.
const REFETCH_COOLDOWN_MS = 1000;
const KEYS_MAX_AGE_MS = 10 * 60 * 1000;

class KeysUnavailable extends Error {}

/** Verifies RFC 9068 access tokens with the issuer's published keys. A revoked token passes until it expires. */
export function jwksAuthenticator(options: JwksOptions): Authenticator {
  checkIssuerOptions(options);
  const { issuer, audience, clockToleranceSeconds, clock = () => Date.now() } = options;
  const findKeys = endpointFinder("jwks_uri", options.jwksUri, options);
  let jose: typeof import("jose");
  let keys: JWTVerifyGetKey | undefined;

  const keyFor: JWTVerifyGetKey = async (header, token) => {
    try {
      const url = await findKeys();
      keys ??= jose.createRemoteJWKSet(url, {
        timeoutDuration: timeoutOf(options),
        cooldownDuration: REFETCH_COOLDOWN_MS,
        cacheMaxAge: KEYS_MAX_AGE_MS,
      });
      return await keys(header, token);
    } catch (cause) {
      const { JWKSNoMatchingKey, JWKSMultipleMatchingKeys } = jose.errors;
      if (cause instanceof JWKSNoMatchingKey || cause instanceof JWKSMultipleMatchingKeys) throw cause;
      throw new KeysUnavailable("The issuer's keys could not be fetched", { cause });
    }
  };

  return bearerAuthenticator(async (token) => {
    jose ??= await import("jose");
    let claims: Claims;
    try {
      // RFC 9068 §4. The type is what keeps an ID token out.
      const verified = await jose.jwtVerify(token, keyFor, {
        typ: "at+jwt",
        issuer,
        audience,
        algorithms: ALGORITHMS,
        requiredClaims: ["exp"],
        clockTolerance: clockToleranceSeconds,
        currentDate: new Date(clock()),
      });
      claims = verified.payload;
    } catch (error) {
      if (error instanceof KeysUnavailable) return issuerUnavailable(error.cause);
      if (error instanceof jose.errors.JWTExpired) return invalidToken("The access token has expired");
      if (!(error instanceof jose.errors.JWTClaimValidationFailed)) return invalidToken("The access token is invalid");
      return invalidToken(`The token is not an access token for this API: its ${error.claim} does not fit`);
    }
    return principalOf(claims, options);
  });
}
