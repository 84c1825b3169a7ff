import type { Account } from "../accounts/accounts.js";
import { listed } from "../activity/wording.js";
import { denial, needsSecondFactor } from "../clients/admission.js";
import type { Client } from "../clients/client.js";
import { InputError } from "../config/errors.js";
import { type Claims, userClaims } from "./claims.js";
import type { ProtocolParts } from "./parts.js";

export interface Preview {
  admitted: boolean;
  /** Why, or why not. */
  reason: string;
  mend?: string;
  /** They would be asked for a second factor, or led to enrol one. */
  secondFactor: boolean;
  /** All that the client may ask for. */
  scopes: string[];
  /** What userinfo would give for those scopes. The ID token has them too, unless the client is set otherwise. */
  claims: Claims;
  claimsInIdToken: boolean;
}

function whyAdmitted({ identifier, requiredRegions }: Client, { username, regions }: Account): string {
  if (requiredRegions.length === 0) return `${username} is active, and ${identifier} requires no region`;
  const matching = regions.filter(({ id }) => requiredRegions.includes(id)).map(({ id, name }) => `${id} (${name})`);
  return `${username} is active and a member of a required region: ${listed(matching)}`;
}

/** Would this user get in to this client, why, and with which claims? It asks the function that sign-ins ask. */
export async function previewSignIn(parts: ProtocolParts, clientId: string, sub: string): Promise<Preview> {
  const [client, account, policy] = await Promise.all([
    parts.clients.get(clientId),
    parts.accounts.find(sub),
    parts.policy.get(),
  ]);
  if (!account) {
    const name = JSON.stringify(sub.slice(0, 100));
    throw InputError.at("sub", { en: `There is no user ${name}`, de: `Es gibt kein Konto ${name}` }, "not-found");
  }
  const forUsers = client.grantTypes.some((type) => type !== "client_credentials" && type !== "refresh_token");
  const refusal =
    denial(client, { account, amr: ["mfa"] }, policy) ??
    (forUsers
      ? undefined
      : { cause: `${clientId} has no grant type that signs a user in`, mend: "Add authorization_code." });
  const { scopes, claimsInIdToken } = client;
  const claims = refusal || !scopes.includes("openid") ? {} : userClaims(account, scopes, parts.settings);
  return {
    admitted: !refusal,
    reason: refusal?.cause ?? whyAdmitted(client, account),
    mend: refusal?.mend,
    secondFactor: needsSecondFactor(client, account, policy),
    scopes,
    claims: JSON.parse(JSON.stringify(claims)),
    claimsInIdToken,
  };
}
