import { excerpt } from "../activity/wording.js";
import { type Client, DEVICE_GRANT_URN, type GrantType } from "../clients/client.js";
import { type Params, readForm } from "../http/params.js";
import { activeClient } from "./active-client.js";
import type { ClientAuthentication } from "./client-auth/client-authentication.js";
import { type Credentials, provesNothing, readCredentials } from "./client-auth/credentials.js";
import { grantTypeNotAllowed, invalidClient, invalidRequest, OAuthError, type Trace } from "./errors.js";
import { authorizationCodeGrant } from "./grants/authorization-code.js";
import { clientCredentialsGrant } from "./grants/client-credentials.js";
import { deviceCodeGrant } from "./grants/device-code.js";
import { type Grant, requiredParameter } from "./grants/grant.js";
import { passwordGrant } from "./grants/password.js";
import { findRefreshed, refreshTokenGrant, unknownRefreshToken } from "./grants/refresh-token.js";
import { type JsonHandler, json } from "./json-endpoint.js";
import type { ProtocolParts } from "./parts.js";

/** By the value of `grant_type`. */
export const grants = new Map<string, { type: GrantType; grant: Grant }>([
  ["authorization_code", { type: "authorization_code", grant: authorizationCodeGrant }],
  ["refresh_token", { type: "refresh_token", grant: refreshTokenGrant }],
  ["client_credentials", { type: "client_credentials", grant: clientCredentialsGrant }],
  ["password", { type: "password", grant: passwordGrant }],
  [DEVICE_GRANT_URN, { type: "device_code", grant: deviceCodeGrant }],
]);

function chosenGrant(params: Params): { type: GrantType; grant: Grant } {
  const name = params.get("grant_type");
  if (name === undefined) {
    const mend = "The app must send its parameters as a form in the body, not in the URL or as JSON.";
    throw invalidRequest("The parameter grant_type is missing", { mend });
  }
  const chosen = grants.get(name);
  if (chosen) return chosen;
  const mend = `The app must use one of: ${[...grants.keys()].join(", ")}.`;
  throw new OAuthError("unsupported_grant_type", `Unsupported grant_type: ${excerpt(name, 60)}`, { mend });
}

/** A refresh may come with nothing but its token, which names the client. */
async function unauthenticatedRefresher(
  parts: ProtocolParts,
  { clientId }: Credentials,
  params: Params,
  trace: Trace,
): Promise<Client> {
  const token = requiredParameter(params, "refresh_token");
  const identifier = clientId ?? (await findRefreshed(parts, token))?.grant.clientId;
  if (identifier === undefined) throw unknownRefreshToken(parts, token);
  const client = await activeClient(parts, identifier, trace);
  if (!client.confidential || client.allowUnauthenticatedRefresh) return client;
  throw invalidClient({
    cause: `The app refreshed without credentials, and ${identifier} is a confidential client`,
    mend: "If the app cannot send its secret when it refreshes, allow the client unauthenticated refresh.",
  });
}

/** RFC 6749 §3.2: the steps that all grants share. */
export function tokenEndpoint(parts: ProtocolParts, authentication: ClientAuthentication): JsonHandler {
  return async (c, trace) => {
    const params = (await readForm(c)).refuseRepeats("resource");
    const { type, grant } = chosenGrant(params);
    const credentials = readCredentials(c.req.header("authorization"), params);
    const client = await (type === "refresh_token" && provesNothing(credentials)
      ? unauthenticatedRefresher(parts, credentials, params, trace)
      : authentication.check(c, credentials, trace));
    if (!client.grantTypes.includes(type)) throw grantTypeNotAllowed(client.identifier, type, client.grantTypes);
    return json(await grant(parts, { c, client, params, trace }));
  };
}
