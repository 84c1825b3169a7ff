import { hash, randomUUID } from "node:crypto";
import type { Account } from "../accounts/accounts.js";
import type { Client } from "../clients/client.js";
import { epochSeconds } from "../config/clock.js";
import type { GrantRow } from "../store/grants.js";
import { words } from "../store/schema.js";
import { userClaims } from "./claims.js";
import type { ProtocolParts } from "./parts.js";

export interface TokenResponse {
  access_token: string;
  token_type: "Bearer";
  expires_in: number;
  scope: string;
  id_token?: string;
  refresh_token?: string;
}

/** RFC 9068 §2.2. */
export interface AccessClaims {
  iss: string;
  sub: string;
  aud: string | string[];
  client_id: string;
  iat: number;
  exp: number;
  jti: string;
  scope?: string;
  /** These three only with a user. */
  grant_id?: string;
  auth_time?: number;
  amr?: string[];
}

export interface Reach {
  scopes: readonly string[];
  resources: string[];
}

export interface UserTokenRequest extends Reach {
  client: Client;
  account: Account;
  grant: GrantRow;
  /** Of the refresh token. */
  generation: number;
  nonce?: string;
}

/** What a refresh token holds. Issued tokens outlive upgrades, so this form stays. */
export type SealedRefresh = [grantId: string, generation: number];
export const REFRESH_TOKEN = "refresh token";

async function withAccessToken(
  { settings, clock, signer }: ProtocolParts,
  client: Client,
  { scopes, resources }: Reach,
  subject: Pick<AccessClaims, "sub" | "grant_id" | "auth_time" | "amr">,
): Promise<TokenResponse> {
  const iat = epochSeconds(clock());
  const scope = scopes.join(" ");
  const claims: AccessClaims = {
    iss: settings.issuer,
    aud: resources.length > 1 ? resources : (resources[0] ?? settings.issuer),
    client_id: client.identifier,
    iat,
    exp: iat + settings.accessTokenLifetimeSeconds,
    jti: randomUUID(),
    scope: scope || undefined,
    ...subject,
  };
  const access_token = await signer.sign("access", client.accessTokenAlg, claims);
  return { access_token, token_type: "Bearer", expires_in: settings.accessTokenLifetimeSeconds, scope };
}

/** OpenID Connect Core §2. */
function idToken(parts: ProtocolParts, request: UserTokenRequest, accessToken: string): Promise<string> {
  const { settings, clock, signer } = parts;
  const { client, account, grant, scopes, nonce } = request;
  const iat = epochSeconds(clock());
  return signer.sign("id", "RS256", {
    iss: settings.issuer,
    aud: client.identifier,
    iat,
    exp: iat + settings.idTokenLifetimeSeconds,
    auth_time: epochSeconds(grant.authTime),
    amr: grant.amr ? words(grant.amr) : undefined,
    sid: grant.sid ?? undefined,
    nonce,
    at_hash: hash("sha256", accessToken, "buffer").toString("base64url", 0, 16),
    ...(client.claimsInIdToken ? userClaims(account, scopes, settings) : { sub: grant.sub }),
  });
}

export function tokensForClient(parts: ProtocolParts, client: Client, reach: Reach): Promise<TokenResponse> {
  return withAccessToken(parts, client, reach, { sub: `client:${client.identifier}` });
}

/** Writes nothing. The caller hands them out only once its own write has succeeded. */
export async function tokensForUser(parts: ProtocolParts, request: UserTokenRequest): Promise<TokenResponse> {
  const { client, grant, scopes, generation } = request;
  const response = await withAccessToken(parts, client, request, {
    sub: grant.sub,
    grant_id: grant.id,
    auth_time: epochSeconds(grant.authTime),
    amr: grant.amr ? words(grant.amr) : undefined,
  });
  if (scopes.includes("openid")) response.id_token = await idToken(parts, request, response.access_token);
  if (client.grantTypes.includes("refresh_token")) {
    response.refresh_token = parts.sealer.seal(REFRESH_TOKEN, [grant.id, generation] satisfies SealedRefresh);
  }
  return response;
}
