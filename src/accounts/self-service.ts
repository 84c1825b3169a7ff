import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import type { Access } from "../clients/access.js";
import { DAY, HOUR, SECOND } from "../config/clock.js";
import { InputError } from "../config/errors.js";
import { changedFields, definedOnly, parseInput } from "../config/input.js";
import type { Language } from "../config/language.js";
import { argon2Hash, type HashQueue } from "../keys/slow-hash.js";
import type { Mailer } from "../mail/mailer.js";
import type { Parts } from "../parts.js";
import { concurrentChange } from "../store/sql.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";
import type { Session } from "./accounts.js";
import { DeadLinkError, issueLink, liveLink, spendLink } from "./link-tokens.js";
import type { PasswordLogin } from "./password-login.js";
import { newPassword } from "./passwords.js";
import type { Sessions } from "./sessions.js";
import { tooManyAttempts } from "./throttle.js";
import { emailAddress, profileSchema } from "./user-fields.js";
import { requireUser, type UserRecords } from "./user-records.js";

/** Where a request comes from, and the language of its browser. */
export interface Visitor {
  address: string;
  language?: Language;
}

/** A visitor who is signed in. */
export type Caller = Pick<Session, "sub" | "sid"> & Visitor;

const CONFIRMATIONS_PER_HOUR = 5;

const passwordChange = z.strictObject({ currentPassword: z.string(), password: newPassword });
const emailChange = z.strictObject({ currentPassword: z.string(), email: emailAddress });

function actorOf({ sub, address }: Caller): Actor {
  return { id: sub, address };
}

/** What members do with their own account. */
export class SelfService {
  constructor(
    private readonly parts: Parts & {
      records: UserRecords;
      hashQueue: HashQueue;
      login: PasswordLogin;
      mailer: Mailer;
      access: Access;
      sessions: Sessions;
    },
  ) {}

  async updateProfile(caller: Caller, input: unknown): Promise<void> {
    const changes = definedOnly(parseInput(profileSchema, input));
    await this.parts.records.change(async (tx) => {
      const user = await requireUser(tx, caller.sub);
      const changed = changedFields<UserRow>(user, changes);
      if (changed.length === 0) return;
      await this.parts.records.update(tx, user, changes);
      await this.record(tx, caller, "profile.updated", `Changed the profile: ${changed.join(", ")}`);
    });
  }

  /** Ends every other session. Returns the new version of the password. */
  async changePassword(caller: Caller, input: unknown): Promise<number> {
    const { records, hashQueue, mailer } = this.parts;
    const { currentPassword, password } = parseInput(passwordChange, input);
    const confirmed = await this.confirm(caller, currentPassword);
    const passwordHash = await hashQueue.run(() => argon2Hash(password));
    return this.whileUnchanged(confirmed, async (tx, before) => {
      const user = await records.update(tx, before, { passwordHash }, caller.sid);
      await mailer.notify(tx, "passwordChanged", user, caller.language);
      await this.record(tx, caller, "password.changed", "Changed the password");
      return user.passwordVersion;
    });
  }

  /** Whether another account has the address is not looked at here: only the mailbox's owner gets to learn that. */
  async requestEmailChange(caller: Caller, input: unknown): Promise<void> {
    const { mailer, settings, clock } = this.parts;
    if (!mailer.available) {
      throw InputError.at("", {
        en: "This server sends no mail, so only an administrator can change your address",
        de: "Dieser Server versendet keine E-Mails, daher kann nur die Administration deine Adresse ändern",
      });
    }
    const { currentPassword, email } = parseInput(emailChange, input);
    await this.whileUnchanged(await this.confirm(caller, currentPassword), async (tx, user) => {
      const now = clock();
      const { count, expiresAt } = await tx.counters.increment(`email change ${user.sub}`, now, now + HOUR);
      if (count > CONFIRMATIONS_PER_HOUR) throw InputError.at("", tooManyAttempts((expiresAt - now) / SECOND));
      await tx.links.deleteOfUser(user.sub, "email");
      const link = await issueLink(
        tx,
        { issuer: settings.issuer, now },
        { purpose: "email", sub: user.sub, email, lifetime: DAY },
      );
      await mailer.queue(tx, { kind: "email", to: email, user, link, language: caller.language });
      await this.record(tx, caller, "email.requested", `Asked to change the address to ${email}`);
    });
  }

  /** The address that this link would confirm. It is not spent. */
  async addressToConfirm(caller: Caller, token: string, store: Store = this.parts.store): Promise<string> {
    const { sub, email } = await liveLink(store, "email", token, this.parts.clock());
    // Or one careless click would give a stranger's account this address, and apps that link by address would trust it.
    if (sub === caller.sub && email !== null) return email;
    throw new DeadLinkError("email", `The link is for ${sub}, and was opened by ${caller.sub}`, caller.sub);
  }

  confirmEmail(caller: Caller, token: string): Promise<void> {
    const { records, mailer, clock } = this.parts;
    return records.change(async (tx) => {
      const email = await this.addressToConfirm(caller, token, tx);
      await spendLink(tx, "email", token, clock());
      const user = await requireUser(tx, caller.sub);
      await records.update(tx, user, { email, emailVerified: 1 });
      if (user.email !== email) await mailer.notify(tx, "emailChanged", user, caller.language);
      await this.record(tx, caller, "email.changed", `Changed the address from ${user.email ?? "none"} to ${email}`);
    });
  }

  async withdraw(caller: Caller, clientId: string): Promise<void> {
    const { access } = this.parts;
    // Only what the page can have listed, so that a made-up form leaves no entry in the log.
    const apps = await access.appsOf(caller.sub);
    if (apps.some(({ client }) => client.identifier === clientId))
      await access.withdraw(actorOf(caller), caller.sub, clientId);
  }

  /** All but the caller's own, or `only` one of them. */
  endOtherSessions(caller: Caller, only?: string): Promise<void> {
    return this.parts.sessions.end(
      actorOf(caller),
      caller.sub,
      ({ sid }) => sid !== caller.sid && sid === (only ?? sid),
    );
  }

  private async confirm({ sub, address }: Caller, password: string): Promise<UserRow> {
    const result = await this.parts.login.confirm(await requireUser(this.parts.store, sub), password);
    if (result.outcome === "accepted") return result.user;
    const { cause, mend } = result;
    const summary = "The current password was not confirmed";
    const reference = this.parts.activity.refusal({
      action: "invalid_credentials",
      summary,
      cause,
      mend,
      sub,
      address,
    });
    const { en, de } =
      result.outcome === "throttled"
        ? tooManyAttempts(result.retryAfterSeconds)
        : { en: "This is not your current password.", de: "Das ist nicht dein aktuelles Passwort." };
    throw InputError.at("currentPassword", { en: `${en} Reference: ${reference}`, de: `${de} Referenz: ${reference}` });
  }

  /** A reset that came between the check of the password and the change wins. */
  private whileUnchanged<Result>(
    confirmed: UserRow,
    work: (tx: Store, user: UserRow) => Promise<Result>,
  ): Promise<Result> {
    return this.parts.records.change(async (tx) => {
      const user = await requireUser(tx, confirmed.sub);
      if (!user.active || user.passwordVersion !== confirmed.passwordVersion) throw concurrentChange();
      return work(tx, user);
    });
  }

  private record(tx: Store, caller: Caller, action: string, summary: string): Promise<void> {
    return this.parts.activity.record(
      { category: "account", action, actor: actorOf(caller), sub: caller.sub, summary },
      tx,
    );
  }
}
