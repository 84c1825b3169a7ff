import { randomUUID } from "node:crypto";
import type { ClientRow } from "../../src/store/clients.js";
import type { NewEventRow } from "../../src/store/events.js";
import type { GrantRow } from "../../src/store/grants.js";
import type { SessionRow } from "../../src/store/sessions.js";
import type { Store } from "../../src/store/store.js";
import type { UserRow } from "../../src/store/users.js";

/** Too large for a 32-bit column, as every real time is. */
export const NOW = 1_800_000_000_000;

export async function addClient(store: Store) {
  const row: ClientRow = {
    identifier: randomUUID(),
    settings: "{}",
    secretHash: null,
    previousSecretHash: null,
    secretReplacedAt: null,
    previousSecretExpiresAt: null,
    createdAt: NOW,
  };
  await store.clients.insert(row);
  return row;
}

export async function addGrant(store: Store, values: Partial<GrantRow> = {}) {
  const row: GrantRow = {
    id: randomUUID(),
    clientId: values.clientId ?? (await addClient(store)).identifier,
    sub: randomUUID(),
    sid: null,
    scope: "openid",
    resources: "",
    authTime: NOW,
    amr: "pwd",
    generation: 0,
    createdAt: NOW,
    rotatedAt: NOW,
    expiresAt: NOW + 1000,
    sweepAt: NOW + 1000,
    revokedAt: null,
    revokedBecause: null,
    ...values,
  };
  await store.grants.insert(row);
  return row;
}

export async function addUser(store: Store, values: Partial<UserRow> = {}) {
  const sub = values.sub ?? randomUUID();
  const row: UserRow = {
    sub,
    username: sub,
    email: null,
    emailVerified: 0,
    givenName: null,
    familyName: null,
    picture: null,
    locale: null,
    active: 1,
    admin: 0,
    passwordHash: null,
    passwordVersion: 0,
    createdAt: NOW,
    usernameKey: sub,
    emailKey: null,
    nameKey: null,
    familyNameKey: null,
    ...values,
  };
  await store.users.insert(row);
  return row;
}

export async function addSession(store: Store, sub: string, values: Partial<SessionRow> = {}) {
  const row: SessionRow = {
    sid: randomUUID(),
    tokenHash: randomUUID(),
    sub,
    authTime: NOW,
    amr: "pwd",
    address: "127.0.0.1",
    userAgent: "test",
    createdAt: NOW,
    expiresAt: NOW + 1000,
    ...values,
  };
  await store.sessions.insert(row);
  return row;
}

export function event(values: Partial<NewEventRow> = {}): NewEventRow {
  const absent = { actor: null, sub: null, clientId: null, address: null, reference: null, cause: null, mend: null };
  return { at: NOW, category: "admin", action: "test", summary: "Something happened", ...absent, ...values };
}
