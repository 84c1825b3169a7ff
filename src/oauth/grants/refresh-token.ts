import { duration } from "../../activity/wording.js";
import { SECOND } from "../../config/clock.js";
import type { GrantRow } from "../../store/grants.js";
import { words } from "../../store/schema.js";
import { type Explanation, invalidGrant, type OAuthError } from "../errors.js";
import { admitted, advance, SIGN_IN_AGAIN, whyRevoked } from "../grant-life.js";
import type { ProtocolParts } from "../parts.js";
import { narrowedResources } from "../resources.js";
import { narrowedScopes } from "../scope-rules.js";
import { REFRESH_TOKEN, type SealedRefresh, tokensForUser } from "../tokens.js";
import { type Grant, requiredParameter } from "./grant.js";

export interface Presented {
  grant: GrantRow;
  generation: number;
}

function refuse(explanation: Explanation): OAuthError {
  return invalidGrant("Invalid or expired refresh token", explanation);
}

/** The grant that a refresh token belongs to, whether or not the token still holds. */
export async function findRefreshed({ sealer, store }: ProtocolParts, token: string): Promise<Presented | undefined> {
  const sealed = sealer.open<SealedRefresh>(REFRESH_TOKEN, token);
  const grant = sealed && (await store.grants.find(sealed[0]));
  return sealed && grant && { grant, generation: sealed[1] };
}

export function unknownRefreshToken({ sealer }: ProtocolParts, token: string): OAuthError {
  const cause = sealer.open(REFRESH_TOKEN, token)
    ? "The token's grant ended more than a day ago, or its client was removed"
    : "This is no refresh token of this server: it was altered or cut short, or comes from another installation";
  return refuse({ cause, mend: SIGN_IN_AGAIN });
}

export function whyEnded(grant: GrantRow, now: number): Explanation | undefined {
  if (grant.revokedAt !== null || now < grant.expiresAt) return whyRevoked(grant);
  return { cause: `The refresh token had expired ${duration(now - grant.expiresAt)} earlier`, mend: SIGN_IN_AGAIN };
}

/** The token that was just replaced still works for a moment, so that a retry or a second tab signs nobody out. */
function isInGrace({ settings, clock }: ProtocolParts, { grant, generation }: Presented): boolean {
  const grace = settings.refreshGraceSeconds * SECOND;
  return grace > 0 && generation === grant.generation - 1 && clock() - grant.rotatedAt < grace;
}

/** RFC 9700 §4.14.2: two parties hold tokens of this grant, and there is no telling which is the thief. */
async function revokeForReuse(parts: ProtocolParts, { grant, generation }: Presented): Promise<never> {
  await parts.access.end({ id: grant.id }, "a replaced refresh token was used again");
  const behind = grant.generation - generation;
  if (behind < 0)
    throw refuse({ cause: "The token is newer than the database, which was restored", mend: SIGN_IN_AGAIN });
  const ago = `${duration(parts.clock() - grant.rotatedAt)} earlier (the grace time is ${parts.settings.refreshGraceSeconds} s)`;
  throw refuse({
    cause: `This token had been replaced ${behind === 1 ? ago : `${behind} refreshes ago`}, so the whole grant is now revoked`,
    mend: "The app must store the new refresh token of every response. If it does, the token may have been stolen.",
  });
}

/** RFC 6749 §6. */
export const refreshTokenGrant: Grant = async (parts, request) => {
  const { client, params, trace } = request;
  const token = requiredParameter(params, "refresh_token");
  const presented = await findRefreshed(parts, token);
  if (!presented) throw unknownRefreshToken(parts, token);
  const { grant } = presented;
  trace.sub = grant.sub;
  if (grant.clientId !== client.identifier) {
    const cause = `The token was issued to ${grant.clientId}, and ${client.identifier} sent it`;
    throw refuse({ cause, mend: "The app must refresh as the client that signed in." });
  }
  const account = await admitted(parts, client, grant);
  const ended = whyEnded(grant, parts.clock());
  if (ended) throw refuse(ended);
  const isCurrent = presented.generation === grant.generation;
  if (!isCurrent && !isInGrace(parts, presented)) return revokeForReuse(parts, presented);

  const scopes = narrowedScopes(client, words(grant.scope), params.get("scope"));
  const resources = narrowedResources(client, words(grant.resources), params.all("resource"));
  const generation = grant.generation + (isCurrent ? 1 : 0);
  // Side by side, so that more writes share a commit. Should signing fail, the grace time covers the retry.
  const [tokens, written] = await Promise.all([
    tokensForUser(parts, { client, account, grant, scopes, resources, generation }),
    !isCurrent || advance(parts, client, grant),
  ]);
  if (written) return tokens;
  // Another request was quicker. What is stored now decides: grace, reuse or revocation.
  return refreshTokenGrant(parts, request);
};
