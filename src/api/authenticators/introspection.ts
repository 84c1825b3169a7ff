import { type Authenticator, bearerAuthenticator, invalidToken, issuerUnavailable } from "../authenticator.js";
import { type Claims, checkIssuerOptions, type IssuerOptions, principalOf } from "./claims.js";
import { askIssuer, endpointFinder } from "./discovery.js";

export interface IntrospectionOptions extends IssuerOptions {
  /** The confidential client as which this API asks. */
  clientId: string;
  clientSecret: string;
  /** Default: the `introspection_endpoint` in the issuer's metadata. */
  introspectionEndpoint?: string;
}

// An issuer would refuse a much longer one as too large, which would look like an outage.
const MAX_TOKEN_LENGTH = 8192;

/** Asks the issuer about every token (RFC 7662). That costs a request each time, and sees a revocation at once. */
export function introspectionAuthenticator(options: IntrospectionOptions): Authenticator {
  checkIssuerOptions(options);
  const { issuer, audience, clientId, clientSecret, clock = () => Date.now() } = options;
  if (!clientId || !clientSecret) throw new Error("Introspection needs a `clientId` and a `clientSecret`");
  const findEndpoint = endpointFinder("introspection_endpoint", options.introspectionEndpoint, options);
  // RFC 6749 §2.3.1: each part is encoded before they are joined.
  const credentials = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);

  return bearerAuthenticator(async (token) => {
    if (token.length > MAX_TOKEN_LENGTH) return invalidToken();
    let claims: Claims;
    try {
      claims = await askIssuer(await findEndpoint(), options, {
        method: "POST",
        headers: { authorization: `Basic ${credentials}`, accept: "application/json" },
        body: new URLSearchParams({ token, token_type_hint: "access_token" }),
      });
    } catch (cause) {
      return issuerUnavailable(cause);
    }
    if (typeof claims.active !== "boolean") return issuerUnavailable(new Error("The answer has no `active`"));
    if (!claims.active || (typeof claims.exp === "number" && claims.exp * 1000 <= clock())) return invalidToken();
    const isOurs = (claims.iss ?? issuer) === issuer && [claims.aud].flat().includes(audience);
    if (!isOurs || !isAccessToken(claims)) return invalidToken("The token is not an access token for this API");
    return principalOf(claims, options);
  });
}

/** A refresh token is "active" too, and the hint does not bind the issuer (RFC 7662 §2.1). */
function isAccessToken({ token_type: type, token_use: use }: Claims): boolean {
  return /^(?:bearer|access_token)$/i.test(String(type)) && use !== "refresh_token";
}
