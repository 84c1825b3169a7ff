import { registeredResource } from "../clients/addresses.js";
import { denial } from "../clients/admission.js";
import type { Client } from "../clients/client.js";
import { epochSeconds } from "../config/clock.js";
import { words } from "../store/schema.js";
import { audiencesOf, inspectAccessToken } from "./access-tokens.js";
import type { ClientAuthentication } from "./client-auth/client-authentication.js";
import { type Explanation, grantTypeNotAllowed, invalidClient, logRefusal, OAuthError, type Trace } from "./errors.js";
import { requiredParameter } from "./grants/grant.js";
import { findRefreshed, type Presented, whyEnded } from "./grants/refresh-token.js";
import { type JsonHandler, json } from "./json-endpoint.js";
import type { ProtocolParts } from "./parts.js";
import { stillAllowed } from "./scope-rules.js";

type Finding = { facts: object } | { fault: Explanation };

async function aboutRefreshToken(
  parts: ProtocolParts,
  client: Client,
  { grant, generation }: Presented,
): Promise<Finding> {
  const { sub, clientId } = grant;
  if (clientId !== client.identifier) {
    return {
      fault: { cause: `It is a refresh token of ${clientId}`, mend: "The app must send its access token to the API." },
    };
  }
  if (!client.grantTypes.includes("refresh_token")) {
    return { fault: grantTypeNotAllowed(clientId, "refresh_token", client.grantTypes).explanation };
  }
  if (generation !== grant.generation) {
    return { fault: { cause: "The refresh token had been replaced", mend: "The app must use the newest one." } };
  }
  const account = await parts.accounts.find(sub);
  const fault =
    denial(client, { account, amr: words(grant.amr) }, await parts.policy.get()) ?? whyEnded(grant, parts.clock());
  if (fault) return { fault };
  const scope = stillAllowed(client, words(grant.scope)).join(" ");
  const times = { iat: epochSeconds(grant.rotatedAt), exp: epochSeconds(grant.expiresAt) };
  return { facts: { iss: parts.settings.issuer, sub, client_id: clientId, scope, ...times } };
}

async function aboutAccessToken(
  parts: ProtocolParts,
  client: Client,
  presented: string,
  trace: Trace,
): Promise<Finding> {
  const token = await inspectAccessToken(parts, presented, trace);
  if ("fault" in token) return token;
  const { claims, scopes } = token;
  const audiences = audiencesOf(claims);
  const serves = (audience: string): boolean => registeredResource(audience, client.resources) !== undefined;
  if (claims.client_id !== client.identifier && !audiences.some(serves)) {
    const cause = `The token was issued to ${claims.client_id} for ${audiences.join(" and ")}, which ${client.identifier} does not serve`;
    return {
      fault: { cause, mend: "Give both clients the API's address as a resource, and have the app ask for it." },
    };
  }
  return { facts: { ...claims, scope: scopes.join(" "), token_type: "Bearer" } };
}

/** RFC 7662. The token's form tells its kind, so `token_type_hint` is not needed. */
export function introspectionEndpoint(parts: ProtocolParts, authentication: ClientAuthentication): JsonHandler {
  return async (c, trace) => {
    const { client, params } = await authentication.ofRequest(c, trace);
    if (!client.confidential) {
      const cause = "RFC 7662 lets only clients that authenticate introspect, and this one is public";
      throw invalidClient({ cause, mend: "Register a confidential client for the API." });
    }
    const token = requiredParameter(params, "token");
    const refreshed = await findRefreshed(parts, token);
    const finding = await (refreshed
      ? aboutRefreshToken(parts, client, refreshed)
      : aboutAccessToken(parts, client, token, trace));
    if ("facts" in finding) return json({ active: true, ...finding.facts });
    // §2.2: the caller learns nothing more, not even a reference.
    logRefusal(
      parts,
      c,
      new OAuthError("inactive_token", "Introspection found a token inactive", finding.fault),
      trace,
    );
    return json({ active: false });
  };
}
