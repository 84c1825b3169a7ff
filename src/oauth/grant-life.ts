import type { Account, Session } from "../accounts/accounts.js";
import { listed, moment } from "../activity/wording.js";
import { denial } from "../clients/admission.js";
import type { Client } from "../clients/client.js";
import { SECOND } from "../config/clock.js";
import { randomToken } from "../keys/secrets.js";
import type { GrantRow } from "../store/grants.js";
import { words } from "../store/schema.js";
import { denied, type Explanation } from "./errors.js";
import type { ProtocolParts } from "./parts.js";
import type { Reach } from "./tokens.js";

export const SIGN_IN_AGAIN = "The app must send the user through a new sign-in.";

export interface Approved extends Reach {
  client: Client;
  /** The password grant has no browser session, and so no `sid`. */
  login: Omit<Session, "sid"> & { sid: string | null };
}

/** At generation 0: approved, with no token issued yet. */
export function newGrant({ client, login, scopes, resources }: Approved, now: number, expiresAt: number): GrantRow {
  return {
    id: randomToken(16),
    clientId: client.identifier,
    sub: login.sub,
    sid: login.sid,
    scope: scopes.join(" "),
    resources: resources.join(" "),
    authTime: login.authTime,
    amr: login.amr.join(" "),
    generation: 0,
    createdAt: now,
    rotatedAt: now,
    expiresAt,
    sweepAt: expiresAt,
    revokedAt: null,
    revokedBecause: null,
  };
}

/** False if the session ended while the grant was stored. Its end may have missed the grant, which must not be used. */
export async function storeInSession(parts: ProtocolParts, grant: GrantRow, session: Session): Promise<boolean> {
  await parts.store.grants.insert(grant);
  return (await parts.accounts.stillSignedIn?.(session)) ?? true;
}

/** When a grant ends that has just given tokens. */
export function expiryAfterIssue({ settings }: ProtocolParts, client: Client, now: number): number {
  if (client.grantTypes.includes("refresh_token")) return now + settings.refreshTokenLifetimeSeconds * SECOND;
  // It is by its grant that a sign-out finds the app to tell.
  const toldFor = client.backchannelLogoutUri ? settings.sessionLifetimeSeconds : 0;
  return now + Math.max(settings.accessTokenLifetimeSeconds, toldFor) * SECOND;
}

/** Spends the grant's code or current refresh token. True for exactly one caller. */
export function advance(parts: ProtocolParts, client: Client, { id, generation }: GrantRow): Promise<boolean> {
  const now = parts.clock();
  return parts.store.grants.rotate({ id, generation, rotatedAt: now, expiresAt: expiryAfterIssue(parts, client, now) });
}

/** The grant's user, if they may still use the client. */
export async function admitted(parts: ProtocolParts, client: Client, grant: GrantRow): Promise<Account> {
  const account = await parts.accounts.find(grant.sub);
  const refusal = denial(client, { account, amr: words(grant.amr) }, await parts.policy.get());
  if (refusal) throw denied("invalid_grant", refusal);
  return account as Account;
}

export function whyRevoked(grant: Pick<GrantRow, "revokedAt" | "revokedBecause">): Explanation | undefined {
  if (grant.revokedAt === null) return undefined;
  const cause = `The grant was revoked on ${moment(grant.revokedAt)} because ${grant.revokedBecause}`;
  return { cause, mend: SIGN_IN_AGAIN };
}

export function noteSignIn({ activity }: ProtocolParts, grant: GrantRow, how: string, address: string): void {
  const { sub, clientId, scope } = grant;
  const summary = `Signed in to ${clientId} by ${how}; scopes: ${listed(words(scope))}`;
  activity.note({ category: "sign-in", action: "authorized", actor: { id: sub, address }, sub, clientId, summary });
}
