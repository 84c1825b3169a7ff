import type * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { changedFields, definedOnly, parseInput } from "../config/input.js";
import { argon2Hash, type HashQueue } from "../keys/slow-hash.js";
import type { Parts } from "../parts.js";
import { flag } from "../store/schema.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";
import { isSub } from "./subs.js";
import { newUserSchema, type User, userChangesSchema, userOf } from "./user-fields.js";
import { noSuchUser, requireUser, type UserRecords, type UserRowChanges, userNamed } from "./user-records.js";
import { searchUsers, type UserPage, type UserSearch } from "./user-search.js";

function rowChanges(before: UserRow, changes: Omit<z.output<typeof userChangesSchema>, "password">): UserRowChanges {
  const { email = before.email, active, admin } = changes;
  const verified = changes.emailVerified ?? (email !== before.email || before.emailVerified === 1);
  return definedOnly({
    ...changes,
    emailVerified: flag(email !== null && verified),
    active: active === undefined ? undefined : flag(active),
    admin: admin === undefined ? undefined : flag(admin),
  });
}

function inWords(field: string, user: UserRow): string {
  if (field === "admin") return user.admin ? "made an administrator" : "no longer an administrator";
  if (field === "active") return user.active ? "activated" : "deactivated";
  return field === "passwordHash" ? "password" : field;
}

/** What administrators do with users: from the command line, the pages or the API. */
export class Users {
  constructor(private readonly parts: Parts & { records: UserRecords; hashQueue: HashQueue }) {}

  async find(sub: string): Promise<User | undefined> {
    const row = isSub(sub) ? await this.parts.store.users.find(sub) : undefined;
    return row && userOf(row);
  }

  async get(sub: string): Promise<User> {
    return userOf(await requireUser(this.parts.store, sub));
  }

  /** By user name or address, as the login form finds one. */
  async named(name: string): Promise<User> {
    const row = await userNamed(this.parts.store, name);
    if (!row) throw noSuchUser(name);
    return userOf(row);
  }

  search(search: UserSearch = {}): Promise<UserPage> {
    return searchUsers(this.parts.store, search);
  }

  async add(actor: Actor, input: unknown): Promise<User> {
    const { password, ...user } = parseInput(newUserSchema, input);
    const passwordHash = (await this.hashOf(password)) ?? null;
    return this.parts.records.change(async (tx) => {
      const row = await this.parts.records.insert(tx, user, passwordHash);
      const summary = `Added the ${row.admin ? "administrator" : "user"} ${row.username}`;
      await this.record(tx, { action: "user.added", actor, sub: row.sub, summary });
      return userOf(row);
    });
  }

  /** `check` sees the user as they are under the lock, and may throw. */
  async update(actor: Actor, sub: string, input: unknown, check?: (current: User) => void): Promise<User> {
    const { password, ...fields } = parseInput(userChangesSchema, input);
    const passwordHash = await this.hashOf(password);
    return this.parts.records.change(async (tx) => {
      const before = await requireUser(tx, sub);
      check?.(userOf(before));
      const changes = { ...rowChanges(before, fields), ...definedOnly({ passwordHash }) };
      const changed = changedFields(before, changes);
      if (changed.length === 0) return userOf(before);
      const after = await this.parts.records.update(tx, before, changes);
      const summary = `Changed the user ${before.username}: ${changed.map((name) => inWords(name, after)).join(", ")}`;
      await this.record(tx, { action: "user.updated", actor, sub, summary });
      return userOf(after);
    });
  }

  remove(actor: Actor, sub: string): Promise<void> {
    return this.parts.records.change(async (tx) => {
      const user = await requireUser(tx, sub);
      await this.parts.records.delete(tx, user);
      await this.record(tx, { action: "user.removed", actor, sub, summary: `Removed the user ${user.username}` });
    });
  }

  /** Signs the user out of every browser and every app. */
  endSessions(actor: Actor, sub: string): Promise<void> {
    return this.parts.store.transaction(async (tx) => {
      const { username } = await requireUser(tx, sub);
      await this.parts.records.signOutEverywhere(tx, sub, "an administrator ended the user's sessions");
      await this.record(tx, { action: "user.signed-out", actor, sub, summary: `Ended the sessions of ${username}` });
    });
  }

  private async hashOf(password: string | undefined): Promise<string | undefined> {
    return password === undefined ? undefined : this.parts.hashQueue.run(() => argon2Hash(password));
  }

  private record(tx: Store, entry: { action: string; actor: Actor; sub: string; summary: string }): Promise<void> {
    return this.parts.activity.record({ category: "admin", ...entry }, tx);
  }
}
