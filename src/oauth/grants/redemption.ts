import { duration } from "../../activity/wording.js";
import type { GrantRow } from "../../store/grants.js";
import { words } from "../../store/schema.js";
import type { Explanation, OAuthError } from "../errors.js";
import { admitted, advance, whyRevoked } from "../grant-life.js";
import type { ProtocolParts } from "../parts.js";
import { narrowedResources } from "../resources.js";
import { stillAllowed } from "../scope-rules.js";
import { type TokenResponse, tokensForUser } from "../tokens.js";
import type { TokenRequest } from "./grant.js";

interface Redemption {
  grant: GrantRow;
  nonce?: string;
  refuse(explanation: Explanation): OAuthError;
}

/** Gives an approved grant its first tokens, for an authorization code or a device code. */
export async function redeem(
  parts: ProtocolParts,
  { client, params }: TokenRequest,
  { grant, nonce, refuse }: Redemption,
): Promise<TokenResponse> {
  if (grant.generation === 0) {
    const account = await admitted(parts, client, grant);
    const revoked = whyRevoked(grant);
    if (revoked) throw refuse(revoked);
    const overdue = parts.clock() - grant.expiresAt;
    if (overdue >= 0) throw refuse(whyExpired(overdue));

    const scopes = stillAllowed(client, words(grant.scope));
    const resources = narrowedResources(client, words(grant.resources), params.all("resource"));
    const tokens = await tokensForUser(parts, { client, account, grant, scopes, resources, nonce, generation: 1 });
    if (await advance(parts, client, grant)) return tokens;
  }
  // RFC 6749 §4.1.2: one of the two who hold this code may have stolen it.
  await parts.access.end({ id: grant.id }, "its code was used twice");
  const when = grant.generation === 0 ? "by another request at the same moment" : "before";
  throw refuse({
    cause: `The code had been used ${when}, so the tokens that it gave are now revoked`,
    mend: "The app must exchange a code once. Look for a callback page that is reloaded, or code that runs twice.",
  });
}

export function whyExpired(overdue: number): Explanation {
  return {
    cause: `The code had expired ${duration(overdue)} earlier`,
    mend: "The app must exchange the code at once.",
  };
}
