import { excerpt } from "../activity/wording.js";
import type { Access } from "../clients/access.js";
import { InputError, type Problem } from "../config/errors.js";
import { changedFields, unprintable } from "../config/input.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";
import { isSub, subCandidates } from "./subs.js";
import type { Throttle } from "./throttle.js";
import { loginKey, type NewUser, newUserRow, searchKeys, USERS_LOCK } from "./user-fields.js";

export function noSuchUser(name: string): InputError {
  const message = { en: `There is no user "${excerpt(name)}"`, de: `Es gibt kein Konto „${excerpt(name)}“` };
  return InputError.at("", message, "not-found");
}

export async function requireUser(store: Store, sub: string): Promise<UserRow> {
  const user = isSub(sub) ? await store.users.find(sub) : undefined;
  if (!user) throw noSuchUser(sub);
  return user;
}

/** By user name or address, in any letter case. */
export async function userNamed(store: Store, typed: string): Promise<UserRow | undefined> {
  const key = loginKey(typed);
  return unprintable.test(key) ? undefined : (await store.users.withLoginKey(key))[0];
}

/** The login form takes a user name or an address, so neither may be another user's name or address. */
async function refuseTakenNames(tx: Store, user: UserRow): Promise<void> {
  const isTaken = async (key: string | null): Promise<boolean> =>
    key !== null && (await tx.users.withLoginKey(key)).some(({ sub }) => sub !== user.sub);
  const problems: Problem[] = [];
  if (await isTaken(user.usernameKey)) {
    const message = { en: "This user name is taken", de: "Dieser Benutzername ist bereits vergeben" };
    problems.push({ field: "username", message });
  }
  if (await isTaken(user.emailKey)) {
    const message = { en: "Another account has this address", de: "Diese Adresse gehört zu einem anderen Konto" };
    problems.push({ field: "email", message });
  }
  if (problems.length > 0) throw new InputError(problems, "conflict");
}

async function refuseLosingLastAdmin(tx: Store, user: UserRow, field: string): Promise<void> {
  if (!user.admin || !user.active || (await tx.users.hasActiveAdminBesides(user.sub))) return;
  const message = {
    en: `${user.username} is the last administrator. Make someone else an administrator first.`,
    de: `${user.username} ist das letzte Konto mit Administrationsrechten. Bitte diese zuerst jemand anderem geben.`,
  };
  throw InputError.at(field, message, "conflict");
}

async function reserveSub(tx: Store, { sub, username }: NewUser): Promise<string> {
  for (const candidate of sub ? [sub] : subCandidates(username)) {
    if (await tx.users.reserveSub(candidate)) return candidate;
  }
  const message = {
    en: `The sub "${sub}" is or was someone's, and is never given out again`,
    de: `Die Kennung „${sub}“ ist oder war vergeben und wird nie erneut verwendet`,
  };
  throw InputError.at("sub", message, "conflict");
}

export type UserRowChanges = Partial<Omit<UserRow, "sub" | "passwordVersion" | "createdAt" | `${string}Key`>>;

/** Every write to a user, with the rules that it must keep and all that follows from it, whoever asks for it. */
export class UserRecords {
  constructor(private readonly parts: Parts & { access: Access; throttle: Throttle }) {}

  /** The transaction that the other methods need. */
  change<Result>(work: (tx: Store) => Promise<Result>): Promise<Result> {
    return this.parts.store.exclusively(USERS_LOCK, work);
  }

  async insert(tx: Store, user: NewUser, passwordHash: string | null): Promise<UserRow> {
    const row = newUserRow(user, { sub: await reserveSub(tx, user), passwordHash, createdAt: this.parts.clock() });
    await refuseTakenNames(tx, row);
    await tx.users.insert(row);
    await this.closeSetUp(tx, row);
    return row;
  }

  /** A new password ends every session and grant, but for those of `sparingSid`. */
  async update(tx: Store, before: UserRow, changes: UserRowChanges, sparingSid?: string): Promise<UserRow> {
    const changed = changedFields(before, changes);
    const newPassword = changed.includes("passwordHash");
    const newAddress = changed.includes("email");
    const deactivated = changed.includes("active") && !changes.active;
    const merged = { ...before, ...changes };
    const after = { ...merged, ...searchKeys(merged), passwordVersion: before.passwordVersion + (newPassword ? 1 : 0) };

    if (!after.admin || !after.active) await refuseLosingLastAdmin(tx, before, after.admin ? "active" : "admin");
    if (newAddress || changed.includes("username")) await refuseTakenNames(tx, after);
    // Only what changed: a login may have upgraded the hash meanwhile.
    await tx.users.update(before.sub, { ...changes, ...searchKeys(after), passwordVersion: after.passwordVersion });
    await this.closeSetUp(tx, after);

    const distrusted = changed.includes("emailVerified") && !changes.emailVerified;
    if (newPassword || newAddress || distrusted || deactivated) await tx.links.deleteOfUser(before.sub);
    if (newPassword) await this.parts.throttle.clear(tx, after);
    if (deactivated) await this.signOutEverywhere(tx, before.sub, "the user was deactivated");
    else if (newPassword) await this.signOutEverywhere(tx, before.sub, "the user's password was changed", sparingSid);
    return after;
  }

  async delete(tx: Store, user: UserRow): Promise<void> {
    await refuseLosingLastAdmin(tx, user, "");
    await tx.users.delete(user.sub);
    await this.parts.access.forget({ sub: user.sub }, "the user was deleted", tx);
  }

  async signOutEverywhere(tx: Store, sub: string, because: string, sparingSid?: string): Promise<void> {
    const { access } = this.parts;
    // Sessions first: a grant that is stored from here on finds its session gone.
    await tx.sessions.deleteOfUser(sub, sparingSid);
    await (sparingSid ? access.endOthers({ sub, sid: sparingSid }, because, tx) : access.end({ sub }, because, tx));
  }

  private async closeSetUp(tx: Store, user: UserRow): Promise<void> {
    if (user.admin) await tx.meta.setOnce("setUpAt", String(this.parts.clock()));
  }
}
