import type { Account } from "../accounts/accounts.js";
import { duration } from "../activity/wording.js";
import { denial } from "../clients/admission.js";
import type { Client } from "../clients/client.js";
import { epochSeconds, SECOND } from "../config/clock.js";
import { words } from "../store/schema.js";
import type { Explanation, Trace } from "./errors.js";
import { SIGN_IN_AGAIN, whyRevoked } from "./grant-life.js";
import type { ProtocolParts } from "./parts.js";
import { stillAllowed } from "./scope-rules.js";
import type { AccessClaims } from "./tokens.js";

export interface LiveAccessToken {
  claims: AccessClaims;
  client: Client;
  /** Undefined when the client acts for itself. */
  account?: Account;
  /** Those of its scopes that the client still has. */
  scopes: string[];
}

export type Inspection = LiveAccessToken | { fault: Explanation };

export function revocationId({ jti }: AccessClaims): string {
  return `access:${jti}`;
}

function fault(cause: string, mend: string): Inspection {
  return { fault: { cause, mend } };
}

const GET_ANOTHER = "The app must get a new access token.";
const revokedByClient = fault("The app revoked this access token", GET_ANOTHER);

async function ofMachine({ store }: ProtocolParts, token: LiveAccessToken): Promise<Inspection> {
  const { claims, client } = token;
  if (!client.active) return fault(`The client ${client.identifier} is deactivated`, "Activate the client.");
  if (!client.grantTypes.includes("client_credentials") || claims.iat < epochSeconds(client.createdAt)) {
    return fault(`The client ${client.identifier} has since lost that grant type, or was registered anew`, GET_ANOTHER);
  }
  return (await store.spent.has(revocationId(claims))) ? revokedByClient : token;
}

async function ofUser(parts: ProtocolParts, token: LiveAccessToken, grantId: string): Promise<Inspection> {
  const { claims, client } = token;
  const [standing, account, policy] = await Promise.all([
    parts.store.grants.standing(grantId, revocationId(claims)),
    parts.accounts.find(claims.sub),
    parts.policy.get(),
  ]);
  if (!standing) return fault("The token's grant no longer exists", SIGN_IN_AGAIN);
  const refusal = denial(client, { account, amr: claims.amr ?? [] }, policy) ?? whyRevoked(standing);
  if (refusal) return { fault: refusal };
  return standing.spent === null ? { ...token, account } : revokedByClient;
}

/** Whether an access token holds now. Userinfo, introspection and the in-process authenticator all ask here. */
export async function inspectAccessToken(parts: ProtocolParts, token: string, trace: Trace = {}): Promise<Inspection> {
  const verified = await parts.signer.verify<AccessClaims>("access", token);
  if ("fault" in verified)
    return fault(verified.fault, "The app must send the access_token of the token response, whole.");
  const { claims } = verified;
  trace.clientId ??= claims.client_id;
  if (claims.grant_id !== undefined) trace.sub = claims.sub;

  const overdue = parts.clock() - claims.exp * SECOND;
  if (overdue >= 0) return fault(`The access token had expired ${duration(overdue)} earlier`, GET_ANOTHER);
  if (claims.iss !== parts.settings.issuer)
    return fault(`It was issued while the issuer was ${claims.iss}`, GET_ANOTHER);
  const client = await parts.clients.find(claims.client_id);
  if (!client) return fault(`The client ${claims.client_id} was removed`, "Register the client again.");

  const live = { claims, client, scopes: stillAllowed(client, words(claims.scope ?? "")) };
  return claims.grant_id === undefined ? ofMachine(parts, live) : ofUser(parts, live, claims.grant_id);
}

export function audiencesOf({ aud }: AccessClaims): string[] {
  return typeof aud === "string" ? [aud] : aud;
}
