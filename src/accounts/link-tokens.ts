import { duration } from "../activity/wording.js";
import { randomToken, sha256 } from "../keys/secrets.js";
import type { LinkPurpose, LinkRow } from "../store/links.js";
import type { Store } from "../store/store.js";

export const linkPaths: Record<LinkPurpose, string> = {
  setup: "/setup",
  invitation: "/invitation",
  reset: "/password/reset",
  email: "/account/email/confirm",
};

/** A link that is unknown, spent or old. The message is the cause, for the activity log alone. */
export class DeadLinkError extends Error {
  constructor(
    readonly purpose: LinkPurpose,
    cause: string,
    readonly sub?: string,
  ) {
    super(cause);
  }
}

export interface NewLink {
  url: string;
  tokenHash: string;
  lifetime: number;
}

export async function issueLink(
  tx: Store,
  { issuer, now }: { issuer: string; now: number },
  { purpose, lifetime, sub, email }: { purpose: LinkPurpose; lifetime: number; sub?: string; email?: string },
): Promise<NewLink> {
  const token = randomToken();
  const tokenHash = sha256(token);
  await tx.links.insert({ tokenHash, purpose, sub: sub ?? null, email: email ?? null, expiresAt: now + lifetime });
  return { url: `${issuer}${linkPaths[purpose]}?token=${token}`, tokenHash, lifetime };
}

function unknown(purpose: LinkPurpose): DeadLinkError {
  const cause =
    "The link is unknown: it was used, replaced by a newer one or cut short, or the password or address has changed since";
  return new DeadLinkError(purpose, cause);
}

/** Looks without spending: mail scanners open every link. */
export async function liveLink(store: Store, purpose: LinkPurpose, token: string, now: number): Promise<LinkRow> {
  const link = await store.links.find(sha256(token));
  if (link?.purpose !== purpose) throw unknown(purpose);
  if (link.expiresAt > now) return link;
  throw new DeadLinkError(
    purpose,
    `The link had expired ${duration(now - link.expiresAt)} earlier`,
    link.sub ?? undefined,
  );
}

/** Succeeds for one caller, and is undone if the transaction fails. */
export async function spendLink(tx: Store, purpose: LinkPurpose, token: string, now: number): Promise<LinkRow> {
  const link = await liveLink(tx, purpose, token, now);
  if (!(await tx.links.spend(link.tokenHash, now))) throw unknown(purpose);
  return link;
}
