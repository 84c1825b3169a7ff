import type { Client } from "../clients/client.js";
import { SECOND } from "../config/clock.js";
import { revocationId } from "./access-tokens.js";
import type { ClientAuthentication } from "./client-auth/client-authentication.js";
import { OAuthError } from "./errors.js";
import { requiredParameter } from "./grants/grant.js";
import { findRefreshed } from "./grants/refresh-token.js";
import { type JsonHandler, json } from "./json-endpoint.js";
import type { ProtocolParts } from "./parts.js";
import type { AccessClaims } from "./tokens.js";

function refuseForeign({ identifier }: Client, owner: string): void {
  if (owner === identifier) return;
  throw new OAuthError("unauthorized_client", "The token was issued to another client", {
    cause: `The token was issued to ${owner}, and ${identifier} asked to revoke it`,
    mend: "An app can revoke only its own tokens.",
  });
}

/** RFC 7009. A refresh token takes its whole grant with it. An unknown token is no error (§2.2). */
export function revocationEndpoint(parts: ProtocolParts, authentication: ClientAuthentication): JsonHandler {
  const { store, signer, clock } = parts;
  return async (c, trace) => {
    const { client, params } = await authentication.ofRequest(c, trace);
    const token = requiredParameter(params, "token");
    const refreshed = await findRefreshed(parts, token);
    if (refreshed) {
      refuseForeign(client, refreshed.grant.clientId);
      await store.grants.revoke({ id: refreshed.grant.id }, "the app revoked it", clock());
      return json({});
    }
    const access = await signer.verify<AccessClaims>("access", token);
    if ("claims" in access && access.claims.exp * SECOND > clock()) {
      refuseForeign(client, access.claims.client_id);
      await store.spent.spend(revocationId(access.claims), access.claims.exp * SECOND);
    }
    return json({});
  };
}
