import { setTimeout as pause } from "node:timers/promises";
import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { addressBucket } from "../api/client-address.js";
import { HOUR, SECOND } from "../config/clock.js";
import { InputError } from "../config/errors.js";
import { parseInput } from "../config/input.js";
import { argon2Hash, type HashQueue } from "../keys/slow-hash.js";
import type { Mailer } from "../mail/mailer.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";
import { issueLink, liveLink, type NewLink, spendLink } from "./link-tokens.js";
import { newPassword } from "./passwords.js";
import type { Visitor } from "./self-service.js";
import type { PasswordProof } from "./sessions.js";
import { type User, userOf, verifiedAddress } from "./user-fields.js";
import { requireUser, type UserRecords, userNamed } from "./user-records.js";

export type PasswordPurpose = "invitation" | "reset";

export interface IssuedLink {
  /** For the administrator to pass on. Null when it was mailed. */
  url: string | null;
  mailedTo: string | null;
  expiresAt: number;
}

interface Throttled {
  retryAfterSeconds: number;
  reference: string;
}

const REQUESTS_PER_ADDRESS = 20;
const MAILS_PER_ACCOUNT = 3;
/** Far more than it takes to queue a mail, so the answer's timing does not tell whether one was queued. */
const ANSWER_AFTER_MILLIS = 400;

const choice = z.strictObject({ password: newPassword });

/** Links with which someone chooses a password: invitations and resets. */
export class PasswordLinks {
  constructor(private readonly parts: Parts & { records: UserRecords; hashQueue: HashQueue; mailer: Mailer }) {}

  invite(actor: Actor, sub: string, { mail = true } = {}): Promise<IssuedLink> {
    return this.issueFor(actor, sub, "invitation", mail);
  }

  reset(actor: Actor, sub: string, { mail = true } = {}): Promise<IssuedLink> {
    return this.issueFor(actor, sub, "reset", mail);
  }

  /** "I forgot my password". The answer depends on the caller's address alone, and never on the name. */
  async requestReset(name: string, visitor: Visitor): Promise<Throttled | undefined> {
    const { address } = visitor;
    const { store, clock, activity } = this.parts;
    const now = clock();
    const { count, expiresAt } = await store.counters.increment(
      `reset address ${addressBucket(address)}`,
      now,
      now + HOUR,
    );
    if (count > REQUESTS_PER_ADDRESS) {
      const reference = activity.refusal({
        action: "too_many_attempts",
        summary: "A request for a reset link was throttled",
        cause: `This address has asked ${REQUESTS_PER_ADDRESS} times within an hour`,
        mend: "Issue a reset link as an administrator. If everyone seems to come from one address, set PORTICO_TRUSTED_PROXIES.",
        address,
      });
      return { retryAfterSeconds: Math.ceil((expiresAt - now) / SECOND), reference };
    }
    await Promise.all([pause(ANSWER_AFTER_MILLIS), this.mailReset(name, visitor)]);
    return undefined;
  }

  /** Whose link this is. It is not spent. */
  async holder(purpose: PasswordPurpose, token: string): Promise<User> {
    const link = await liveLink(this.parts.store, purpose, token, this.parts.clock());
    return userOf(await requireUser(this.parts.store, link.sub ?? ""));
  }

  /** Spends the link. It signs no one in: the account may have a second factor. */
  async choosePassword(
    purpose: PasswordPurpose,
    token: string,
    input: unknown,
    { address, language }: Visitor,
  ): Promise<PasswordProof> {
    const { records, hashQueue, mailer, activity, clock } = this.parts;
    await this.holder(purpose, token);
    const { password } = parseInput(choice, input);
    const passwordHash = await hashQueue.run(() => argon2Hash(password));
    return records.change(async (tx) => {
      const link = await spendLink(tx, purpose, token, clock());
      const before = await requireUser(tx, link.sub ?? "");
      const user = await records.update(tx, before, { passwordHash });
      const { sub, passwordVersion } = user;
      if (before.passwordHash !== null) await mailer.notify(tx, "passwordChanged", user, language);
      const [action, summary] =
        purpose === "reset"
          ? ["password.reset", "Reset the password"]
          : ["invitation.accepted", "Accepted the invitation"];
      await activity.record({ category: "account", action, actor: { id: sub, address }, sub, summary }, tx);
      return { sub, passwordVersion };
    });
  }

  private issueFor(actor: Actor, sub: string, purpose: PasswordPurpose, mail: boolean): Promise<IssuedLink> {
    const { records, mailer, activity, clock } = this.parts;
    return records.change(async (tx) => {
      const user = await requireUser(tx, sub);
      if (!user.active) {
        const message = { en: `${user.username} is deactivated`, de: `${user.username} ist deaktiviert` };
        throw InputError.at("", message, "conflict");
      }
      // A link that went astray is ended by issuing another.
      for (const earlier of ["invitation", "reset"] as const) await tx.links.deleteOfUser(sub, earlier);
      const link = await this.issue(tx, sub, purpose);
      const to = mail && mailer.available ? verifiedAddress(user) : undefined;
      if (to) await mailer.queue(tx, { kind: purpose, to, user, link });
      const what = purpose === "reset" ? "a reset link" : "an invitation";
      const summary = `Issued ${what} for ${user.username}, ${to ? `by mail to ${to}` : "to be passed on"}`;
      await activity.record({ category: "admin", action: `${purpose}.issued`, actor, sub, summary }, tx);
      return { url: to ? null : link.url, mailedTo: to ?? null, expiresAt: clock() + link.lifetime };
    });
  }

  private mailReset(name: string, { address, language }: Visitor): Promise<void> {
    const { records, mailer, activity, settings, clock } = this.parts;
    const withheld = (cause: string, user?: UserRow): void =>
      void activity.refusal({
        action: "reset_withheld",
        summary: "No reset mail was sent",
        cause,
        sub: user?.sub,
        address,
      });

    return records.change(async (tx) => {
      const user = await userNamed(tx, name);
      if (!user) return withheld("No account has this user name or address");
      const to = verifiedAddress(user);
      if (!user.active) return withheld(`${user.username} is deactivated`, user);
      if (!to) return withheld(`${user.username} has no verified address`, user);
      // Earlier links stay valid and outlive the window, so a stranger who uses up the mails takes nothing from the owner.
      const windowEnd = clock() + Math.min(HOUR, settings.resetLifetimeSeconds * SECOND);
      const { count } = await tx.counters.increment(
        `reset account ${user.sub} ${user.passwordVersion}`,
        clock(),
        windowEnd,
      );
      if (count > MAILS_PER_ACCOUNT) return withheld(`${user.username} was just sent ${MAILS_PER_ACCOUNT}`, user);
      await mailer.queue(tx, { kind: "reset", to, user, language, link: await this.issue(tx, user.sub, "reset") });
      const summary = `A reset link was requested for ${user.username}`;
      await activity.record({ category: "account", action: "reset.requested", sub: user.sub, address, summary }, tx);
    });
  }

  private issue(tx: Store, sub: string, purpose: PasswordPurpose): Promise<NewLink> {
    const { settings, clock } = this.parts;
    const seconds = purpose === "reset" ? settings.resetLifetimeSeconds : settings.invitationLifetimeSeconds;
    return issueLink(tx, { issuer: settings.issuer, now: clock() }, { purpose, sub, lifetime: seconds * SECOND });
  }
}
