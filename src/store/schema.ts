import type { Generated } from "kysely";

/** Neither database's boolean: SQLite has none. */
export type Flag = 0 | 1;

export function flag(value: boolean): Flag {
  return value ? 1 : 0;
}

/**
 * Times are milliseconds since the epoch, and lists of words (`scope`, `amr`, `resources`) are joined by spaces.
 * The protocol's tables name a user by `sub` alone, with no foreign key: the user may live in a host's database.
 */
export interface Schema {
  portico_migrations: { version: number };
  portico_meta: { name: string; value: string };

  // The protocol
  portico_clients: {
    identifier: string;
    /** JSON, so that a new client setting needs a default and no migration. */
    settings: string;
    secretHash: string | null;
    previousSecretHash: string | null;
    secretReplacedAt: number | null;
    previousSecretExpiresAt: number | null;
    createdAt: number;
  };
  portico_scopes: { name: string; description: string };
  portico_keys: {
    kid: string;
    alg: "RS256" | "ES256";
    /** SPKI, in PEM. */
    publicKey: string;
    sealedPrivateKey: string;
    createdAt: number;
    signsFrom: number;
    /** Set once a successor exists: when the last token that this key signs has expired. */
    trustedUntil: number | null;
    endedBy: "revocation" | "replacement" | null;
  };
  portico_grants: {
    id: string;
    clientId: string;
    sub: string;
    sid: string | null;
    scope: string;
    resources: string;
    authTime: number;
    amr: string;
    /** 0 until the code is spent, then the generation of the current refresh token. */
    generation: number;
    createdAt: number;
    rotatedAt: number;
    expiresAt: number;
    /** When the sweeper next looks. It is indexed in place of `expiresAt`, so a refresh updates no index. */
    sweepAt: number;
    revokedAt: number | null;
    revokedBecause: string | null;
  };
  portico_consents: { sub: string; clientId: string; scope: string; grantedAt: number };
  portico_device_codes: {
    deviceCodeHash: string;
    userCodeHash: string;
    clientId: string;
    scope: string;
    resources: string;
    decision: "approved" | "denied" | "not-admitted" | null;
    grantId: string | null;
    intervalSeconds: number;
    polledAt: number;
    expiresAt: number;
  };
  /** What must not be accepted again before it expires: revoked access tokens, used assertions and challenges. */
  portico_spent: { id: string; expiresAt: number };
  portico_counters: { id: string; count: number; expiresAt: number };
  portico_rate_limits: { id: string; state: string; expiresAt: number };
  portico_outbox: {
    id: string;
    kind: string;
    sealedPayload: string;
    attempts: number;
    dueAt: number;
    createdAt: number;
    giveUpAt: number;
  };
  portico_events: {
    id: Generated<number>;
    at: number;
    category: "admin" | "account" | "sign-in" | "refusal" | "delivery";
    action: string;
    actor: string | null;
    sub: string | null;
    clientId: string | null;
    address: string | null;
    reference: string | null;
    summary: string;
    cause: string | null;
    mend: string | null;
  };

  // The built-in accounts
  /** Every `sub` ever given out. */
  portico_subs: { sub: string };
  portico_users: {
    sub: string;
    username: string;
    email: string | null;
    emailVerified: Flag;
    givenName: string | null;
    familyName: string | null;
    picture: string | null;
    locale: string | null;
    active: Flag;
    admin: Flag;
    passwordHash: string | null;
    /** Counts changes of the password, but not upgrades of its hash. */
    passwordVersion: number;
    createdAt: number;
    // Case-folded forms, for login and search.
    usernameKey: string;
    emailKey: string | null;
    nameKey: string | null;
    familyNameKey: string | null;
  };
  portico_regions: { id: number; name: string };
  portico_memberships: { sub: string; regionId: number; ambassador: Flag };
  portico_sessions: {
    sid: string;
    tokenHash: string;
    sub: string;
    authTime: number;
    amr: string;
    address: string;
    userAgent: string;
    createdAt: number;
    expiresAt: number;
  };
  portico_links: {
    tokenHash: string;
    purpose: "setup" | "invitation" | "reset" | "email";
    sub: string | null;
    /** The address that an `email` link confirms. */
    email: string | null;
    expiresAt: number;
  };
  portico_passkeys: {
    credentialId: string;
    sub: string;
    name: string;
    userHandle: string;
    publicKey: string;
    counter: number;
    transports: string;
    createdAt: number;
    usedAt: number | null;
  };
  portico_totp_seeds: { sub: string; sealedSeed: string; lastStep: number; createdAt: number };
  portico_recovery_codes: { sub: string; codeHash: string };
}

export function words(joined: string): string[] {
  return joined === "" ? [] : joined.split(" ");
}
